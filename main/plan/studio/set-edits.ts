/** Edits of a speaker set. Whatever they change, every other speaker stays on its output. */
import { layoutOf } from '../../../dsp/core/layout-text.ts';
import { type Layout, type Speaker, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import type { Device } from '../../api/schemas/engine.ts';
import type { Route } from '../../api/schemas/monitor.ts';
import type { SpeakerSet } from '../../api/schemas/studio.ts';
import { defaultOutputs, routeOf, usedOutputs } from './route.ts';
import { layoutOfSet, roomSpeaker, routeOfSet, withRoute } from './speaker-set.ts';

export type DeviceKind = Pick<Device, 'hostApi' | 'outputs'>;

/** Counted from 0. On a device that is too small they run past its last output. */
function usualOutputs(layout: Layout, { hostApi, outputs }: DeviceKind): number[] {
  return defaultOutputs(layout, hostApi, Math.max(outputs, layout.speakers.length));
}

export const usualRoute = (layout: Layout, device: DeviceKind): Route => routeOf(usualOutputs(layout, device));

/** Speakers that the set has keep everything. A new one gets its usual output if that is free, or else the first free one. */
export function withSpeakers<Set extends SpeakerSet>(set: Set, wanted: readonly Speaker[], device: DeviceKind): Set {
  const columns = wanted.map(({ name }) => set.speakers.findIndex((speaker) => speaker.name === name));
  const kept = routeOfSet(set).map((row) => columns.map((column) => row[column] ?? 0));
  const taken = new Set(usedOutputs(kept));
  const usual = usualOutputs(layoutOf(wanted), device);
  const speakers = wanted.map((speaker, index) => {
    if (columns[index] >= 0) return set.speakers[columns[index]];
    let output = taken.has(usual[index]) ? 0 : usual[index];
    while (taken.has(output)) output++;
    taken.add(output);
    while (kept.length <= output) kept.push(wanted.map(() => 0));
    kept[output][index] = 1;
    return roomSpeaker(speaker, output + 1);
  });
  return withRoute({ ...set, speakers }, kept);
}

/** As `withSpeakers`, but a room at standard angles takes the layout's: Ls stands at 90° in 7.1, and at 110° in 5.1. */
export function withLayout<Set extends SpeakerSet>(set: Set, layout: Layout, device: DeviceKind): Set {
  const resized = withSpeakers(set, layout.speakers, device);
  const { name } = layoutOfSet(set);
  if (!STANDARD_LAYOUTS.some((standard) => standard.name === name)) return resized;
  const speakers = resized.speakers.map((speaker, index) => {
    const { azimuthDeg, elevationDeg } = layout.speakers[index];
    return { ...speaker, azimuthDeg, elevationDeg };
  });
  return { ...resized, speakers };
}

/** Moves one column of a route to `output`, from 1. Whatever played there takes the output that this one left. */
export function repatched(route: Route, column: number, output: number): Route {
  const width = route[0]?.length ?? column + 1;
  const from = route.findIndex((row) => row[column] !== 0);
  const rows = Array.from({ length: Math.max(route.length, output) }, (_, row) =>
    Array.from({ length: width }, (__, other) => (other === column ? 0 : (route[row]?.[other] ?? 0))),
  );
  if (from >= 0) [rows[from], rows[output - 1]] = [rows[output - 1], rows[from]];
  rows[output - 1][column] = 1;
  return rows;
}
