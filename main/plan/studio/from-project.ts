/** Version 1 projects held the monitor's alignment and headphones. These make a speaker set and a profile of them. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { isLfe, type Layout, type Speaker, usualSpeaker } from '../../../dsp/core/layouts.ts';
import type { PerSpeaker } from '../../../dsp/core/params.ts';
import { resolveValues } from '../../../dsp/core/plan.ts';
import type { SpeakersValues } from '../../../dsp/stages/speakers/declaration.ts';
import type { ProjectMonitor } from '../../api/schemas/monitor.ts';
import type { HeadphoneProfile, SpeakerSet } from '../../api/schemas/studio.ts';
import { type DeviceKind, withSpeakers } from './set-edits.ts';

const LFE_BOOST_DB = 10;
const LOWEST_TRIM_DB = -24;

/** `null` for an alignment that the monitor refused, and so never used. */
function alignmentOf({ speakers }: ProjectMonitor): SpeakersValues | null {
  try {
    return resolveValues({ type: 'speakers', params: speakers }) as SpeakersValues;
  } catch (error) {
    if (error instanceof PeriphonError) return null;
    throw error;
  }
}

/**
 * The project's alignment on the speakers and outputs of `room`, with any speakers that it names and the room lacks.
 * `layout` is the project's own: it gives the meaning of channel numbers, and may hold distances.
 */
export function speakerSetOfProject(
  monitor: ProjectMonitor,
  layout: Layout,
  room: SpeakerSet,
  device: DeviceKind,
): SpeakerSet | null {
  const values = alignmentOf(monitor);
  const hasDistances = layout.speakers.some(({ distanceM }) => distanceM !== undefined);
  if (!values || (Object.keys(monitor.speakers).length === 0 && !hasDistances)) return null;
  const { trimDb, delayMs, distanceM, polarity, bassHz, lfeBoost, lfeGainDb } = values;
  const named = [trimDb, delayMs, distanceM, polarity].flatMap(Object.keys).concat(bassHz === null ? [] : ['LFE']);
  const all = [...room.speakers, ...layout.speakers, ...named.flatMap((name) => usualSpeaker(name) ?? [])];
  const wanted = all
    .filter((speaker, index) => all.findIndex(({ name }) => name === speaker.name) === index)
    .map(({ name, azimuthDeg, elevationDeg }): Speaker => ({ name, azimuthDeg, elevationDeg }));
  const set = withSpeakers(room, wanted, device);
  // An amplifier that adds the 10 dB raises all that the subwoofer plays, which is the same as a lower trim.
  const subwooferDb = bassHz !== null && lfeGainDb === null && lfeBoost === 'amplifier' ? -LFE_BOOST_DB : 0;
  const speakers = set.speakers.map((speaker) => {
    const channel = layout.speakers.findIndex(({ name }) => name === speaker.name);
    const given = (each: PerSpeaker): number | undefined => {
      const byKey = new Map(Object.entries(each));
      return byKey.get(speaker.name) ?? byKey.get(`${channel + 1}`);
    };
    return {
      ...speaker,
      trimDb: Math.max(LOWEST_TRIM_DB, (given(trimDb) ?? 0) + (isLfe(speaker) ? subwooferDb : 0)),
      delayMs: given(delayMs) ?? 0,
      distanceM: given(distanceM) ?? layout.speakers[channel]?.distanceM ?? null,
      polarity: (given(polarity) ?? 1) < 0 ? (-1 as const) : (1 as const),
    };
  });
  return { ...set, speakers, bassHz, lfeGainDb: lfeGainDb ?? (bassHz === null ? 0 : LFE_BOOST_DB) };
}

/** The project's HRTF, room and EQ, or `null` if it has none of its own. */
export function headphonesOfProject({
  binaural,
  eqFile,
}: ProjectMonitor): Pick<HeadphoneProfile, 'binaural' | 'eqFile'> | null {
  return Object.keys(binaural).length > 0 || eqFile !== '' ? { binaural, eqFile } : null;
}
