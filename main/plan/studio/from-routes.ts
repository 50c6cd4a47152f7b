/** Speaker sets from routes that were kept for each device and layout. */
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { layoutLabel } from '../../../dsp/core/layouts.ts';
import type { OutputSettings, Route } from '../../api/schemas/monitor.ts';
import {
  MAX_SETUPS,
  type SpeakerSet,
  type StoredSpeakerSet,
  type Studio,
  speakerSetSchema,
  studioSchema,
} from '../../api/schemas/studio.ts';
import { freeName, outputsOfColumn, routeOfSet, speakerSetOf } from './speaker-set.ts';

/** None for a route that the engine could never have used. */
function setOfRoute(deviceId: string, layoutText: string, route: Route): SpeakerSet[] {
  try {
    const layout = parseLayout(layoutText);
    if (route.some((row) => row.length !== layout.speakers.length)) return [];
    const name = `${layoutLabel(layout)} on ${deviceId.replace(/^[^/]*\//, '')}`.slice(0, 190);
    return [speakerSetSchema.parse({ ...speakerSetOf(name, layout, route), deviceId })];
  } catch {
    return [];
  }
}

function patchOf(set: SpeakerSet, name: string): string {
  const route = routeOfSet(set);
  const column = set.speakers.findIndex((speaker) => speaker.name === name);
  return JSON.stringify(outputsOfColumn(route, column).map((output) => [output, route[output - 1][column]]));
}

/** Largest first. A route that a larger one already holds, speaker for speaker, describes the same room. */
function setsOfDevice(deviceId: string, routes: Readonly<Record<string, Route>>): SpeakerSet[] {
  const sets = Object.entries(routes)
    .flatMap(([layoutText, route]) => setOfRoute(deviceId, layoutText, route))
    .sort((a, b) => b.speakers.length - a.speakers.length);
  const holds = (larger: SpeakerSet, set: SpeakerSet): boolean =>
    set.speakers.every(({ name }) => patchOf(larger, name) === patchOf(set, name));
  return sets.filter((set, index) => !sets.slice(0, index).some((larger) => holds(larger, set)));
}

/**
 * A set is chosen only where the routes describe one surround room on the device in use. Otherwise the routes go on
 * working as before, until the user chooses a set.
 */
export function studioFromRoutes({ deviceId, routes }: OutputSettings): Studio {
  const speakerSets: StoredSpeakerSet[] = [];
  for (const set of Object.entries(routes).flatMap(([id, own]) => setsOfDevice(id, own))) {
    if (speakerSets.length < MAX_SETUPS)
      speakerSets.push({ ...set, id: `route-${speakerSets.length + 1}`, name: freeName(set.name, speakerSets) });
  }
  // Only ALSA's default device can be known without listing the devices.
  const inUse = deviceId ?? 'ALSA/default';
  const own = speakerSets.filter((set) => set.deviceId === inUse);
  const stereo = Object.hasOwn(routes, inUse) ? routes[inUse]['2.0'] : undefined;
  const studio = studioSchema.parse({});
  const [profile] = studio.headphoneProfiles;
  return {
    ...studio,
    speakerSets,
    speakerSetId: own.length === 1 && own[0].speakers.length > 2 ? own[0].id : null,
    headphoneProfiles: [
      stereo?.every((row) => row.length === 2) ? { ...profile, deviceId: inUse, route: stereo } : profile,
    ],
  };
}
