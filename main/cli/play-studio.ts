/** The speaker set or headphone profile that `play` uses. */
import { existsSync } from 'node:fs';
import { suggest, UsageError } from '../../dsp/core/errors.ts';
import type { Device } from '../api/schemas/engine.ts';
import type { MonitorSettings } from '../api/schemas/monitor.ts';
import type { Settings } from '../api/schemas/project.ts';
import type { HeadphoneProfile, SpeakerSet, Studio } from '../api/schemas/studio.ts';
import { readDocument } from '../files/documents/document.ts';
import { SPEAKER_SET_FORMAT } from '../files/documents/formats.ts';
import { activeProfile, activeSpeakerSet, headphoneSettings } from '../plan/studio/active.ts';
import { outputsOfColumn, routeOfSet, withoutId } from '../plan/studio/speaker-set.ts';
import type { PlayOptions } from './play.ts';

const NO_SET = 'none';

export interface PlayStudio {
  /** The device of a set or profile that was named. */
  readonly deviceId: string | null;
  /** The monitor's settings on the device that plays. */
  monitorOn(device: Device): Partial<MonitorSettings>;
}

function named<Item extends { name: string }>(items: readonly Item[], typed: string): Item | undefined {
  return (
    items.find(({ name }) => name === typed) ?? items.find(({ name }) => name.toLowerCase() === typed.toLowerCase())
  );
}

async function readSpeakerSet(typed: string, { speakerSets }: Studio): Promise<SpeakerSet | null> {
  const saved = named(speakerSets, typed);
  if (saved) return withoutId(saved);
  if (typed === NO_SET) return null;
  if (existsSync(typed) || /[/\\]|\.json$/i.test(typed)) return readDocument(typed, SPEAKER_SET_FORMAT);
  const names = speakerSets.map(({ name }) => name);
  const fix = names.length > 0 ? suggest(typed, names) : 'Make one in the window, or name a speaker set file.';
  throw new UsageError(`There is no speaker set "${typed}". ${fix}`);
}

function profileNamed(typed: string, { headphoneProfiles }: Studio): HeadphoneProfile {
  const profile = named(headphoneProfiles, typed);
  if (profile) return profile;
  const names = headphoneProfiles.map(({ name }) => name);
  throw new UsageError(`There is no headphone profile "${typed}". ${suggest(typed, names)}`);
}

function checkFits(set: SpeakerSet, device: Device): void {
  const route = routeOfSet(set);
  for (const [column, { name }] of set.speakers.entries()) {
    const output = outputsOfColumn(route, column).find((used) => used > device.outputs);
    if (output === undefined) continue;
    throw new UsageError(
      `"${set.name}" has ${name} on output ${output}, but "${device.name}" has outputs 1 to ${device.outputs}; change the set, or choose another --device.`,
    );
  }
}

/** The window's choice counts unless a flag replaces it, and only on the device that it is wired to. */
export async function readPlayStudio(options: PlayOptions, { studio, output }: Settings): Promise<PlayStudio> {
  const { speakerSet: setName, headphoneProfile: profileName } = options;
  const onHeadphones = Boolean(options.headphones) || profileName !== undefined;
  const hasRoute = options.route !== undefined;
  const isWiredTo = ({ deviceId }: SpeakerSet | HeadphoneProfile, device: Device): boolean => {
    const wiredId = deviceId ?? output.deviceId;
    return wiredId === null ? options.device === undefined || device.isDefaultOutput : wiredId === device.id;
  };
  if (setName !== undefined) {
    const speakerSet = await readSpeakerSet(setName, studio);
    if (speakerSet && (hasRoute || onHeadphones)) {
      throw new UsageError(
        `--speaker-set and ${hasRoute ? '--route' : '--headphones'} both say where to play; leave one out.`,
      );
    }
    if (speakerSet) {
      return {
        deviceId: speakerSet.deviceId ?? (named(studio.speakerSets, setName) ? output.deviceId : null),
        monitorOn(device): Partial<MonitorSettings> {
          checkFits(speakerSet, device);
          return { speakerSet };
        },
      };
    }
  }
  if (onHeadphones) {
    const isNamed = profileName !== undefined;
    const profile = isNamed ? profileNamed(profileName, studio) : activeProfile(studio);
    return {
      deviceId: isNamed ? (profile.deviceId ?? output.deviceId) : null,
      monitorOn: (device) => ({
        ...headphoneSettings(profile),
        ...((hasRoute || !(isNamed || isWiredTo(profile, device))) && { headphoneRoute: null }),
        ...(options.volume === undefined && profile.volumeDb !== null && { volumeDb: profile.volumeDb }),
        output: 'headphones',
      }),
    };
  }
  const set = setName === undefined && !hasRoute ? activeSpeakerSet(studio) : null;
  return {
    deviceId: null,
    monitorOn: (device) => (set && isWiredTo(set, device) ? { speakerSet: withoutId(set) } : {}),
  };
}
