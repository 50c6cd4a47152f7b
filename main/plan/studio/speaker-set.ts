/** A speaker set as a layout and a route, and back. */
import { layoutOf } from '../../../dsp/core/layout-text.ts';
import type { Layout, Speaker } from '../../../dsp/core/layouts.ts';
import { wrapDeg } from '../../../dsp/core/units.ts';
import type { Route } from '../../api/schemas/monitor.ts';
import type { RoomSpeaker, SpeakerSet, StoredSpeakerSet } from '../../api/schemas/studio.ts';

/** Directions only: distances go to the alignment, so that they never make a layout custom. */
export function layoutOfSet({ speakers }: Pick<SpeakerSet, 'speakers'>): Layout {
  return layoutOf(
    speakers.map(({ name, azimuthDeg, elevationDeg }) => ({ name, azimuthDeg: wrapDeg(azimuthDeg), elevationDeg })),
  );
}

export function routeOfSet({ speakers, route }: SpeakerSet): Route {
  const rowCount = Math.max(...speakers.map(({ output }) => output));
  return (
    route ?? Array.from({ length: rowCount }, (_, row) => speakers.map(({ output }) => Number(output === row + 1)))
  );
}

/** The outputs, from 1, that one column of a route feeds. */
export function outputsOfColumn(route: Route, column: number): number[] {
  return route.flatMap((row, index) => (row[column] ? [index + 1] : []));
}

/** The set with this patch. It keeps the matrix only if one output for each speaker cannot say the same. */
export function withRoute<Set extends SpeakerSet>(set: Set, route: Route): Set {
  const fed = set.speakers.map((_, column) => outputsOfColumn(route, column));
  const speakers = set.speakers.map((speaker, column) => ({ ...speaker, output: fed[column][0] ?? speaker.output }));
  const isPlain =
    fed.every((outputs, column) => outputs.length === 1 && route[outputs[0] - 1][column] === 1) &&
    new Set(fed.flat()).size === fed.length;
  return { ...set, speakers, route: isPlain ? null : route };
}

export function roomSpeaker({ name, azimuthDeg, elevationDeg, distanceM }: Speaker, output: number): RoomSpeaker {
  return { name, azimuthDeg, elevationDeg, output, trimDb: 0, distanceM: distanceM ?? null, delayMs: 0, polarity: 1 };
}

/** A set that plays this layout through this route, with no alignment. */
export function speakerSetOf(name: string, layout: Layout, route: Route): SpeakerSet {
  const speakers = layout.speakers.map((speaker, index) => roomSpeaker(speaker, index + 1));
  return withRoute({ name, deviceId: null, bassHz: null, lfeGainDb: 0, speakers, route: null }, route);
}

/** `wanted`, with a number after it if it is taken. */
export function freeName(wanted: string, taken: readonly { readonly name: string }[]): string {
  const stem = wanted.slice(0, 190);
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem} ${count}`;
    if (taken.every((other) => other.name.toLowerCase() !== name.toLowerCase())) return name;
  }
}

/** As a file or the engine takes it. */
export function withoutId({ id: _id, ...set }: StoredSpeakerSet): SpeakerSet {
  return set;
}
