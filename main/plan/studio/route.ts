/** Which output of a device each speaker plays on. */
import { counterpartOf } from '../../../dsp/core/fold-down.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { Route } from '../../api/schemas/monitor.ts';
import { type ChannelOrder, inOrder } from '../../files/audio/channel-order.ts';

const ALSA_ORDER = ['L', 'R', 'Lb', 'Rb', 'C', 'LFE', 'Ls', 'Rs'];
const WAV_ORDER = ['L', 'R', 'C', 'LFE', 'Lb', 'Rb', 'Ls', 'Rs'];
const SMALLER_LAYOUTS = ['7.1.4', '5.1.4', '7.1', '5.1', '5.0'];

/** The output, from 0, of each speaker. The device has at least as many outputs as the layout has speakers. */
export function defaultOutputs(layout: Layout, hostApi: string, outputCount: number): number[] {
  const names = layout.speakers.map(({ name }) => name);
  const isAlsa = hostApi === 'ALSA';
  // A single pair of surrounds takes the place of the backs.
  const asBack: Record<string, string> = names.includes('Lb') || names.includes('Rb') ? {} : { Ls: 'Lb', Rs: 'Rb' };
  const places = names.map((name) =>
    (isAlsa ? ALSA_ORDER : WAV_ORDER).indexOf(Object.hasOwn(asBack, name) ? asBack[name] : name),
  );
  if (places.some((place) => place >= outputCount)) return names.map((_, index) => index);
  const unplaced = places.filter((place) => place < 0).length;
  const free = Array.from({ length: outputCount }, (_, output) => output).filter((output) => !places.includes(output));
  // ALSA's first eight outputs have fixed meanings, so heights go after them where there is room.
  const firstSpare = unplaced === names.length ? 0 : Math.max(isAlsa ? ALSA_ORDER.length : 0, Math.max(...places) + 1);
  const later = free.filter((output) => output >= firstSpare);
  const spare = later.length >= unplaced ? later : free.slice(-unplaced);
  return places.map((place) => (place >= 0 ? place : (spare.shift() as number)));
}

/** The output, from 0, of each speaker, for a room that is wired in this order from its first output. */
export function outputsInOrder(order: ChannelOrder, layout: Layout): number[] {
  const places = inOrder(order, layout).order;
  return places.map((_, place) => places.indexOf(place));
}

/** A route that sends each channel to one output, counted from 0. */
export function routeOf(outputs: readonly number[]): Route {
  return Array.from({ length: Math.max(...outputs) + 1 }, (_, row) => outputs.map((output) => Number(output === row)));
}

/** The outputs that a route feeds. */
export function usedOutputs(route: Route): number[] {
  return route.flatMap((row, output) => (row.some((gain) => gain !== 0) ? [output] : []));
}

/** The largest layout that keeps this one's speakers and fits a device with too few outputs. */
export function layoutWithin(layout: Layout, outputCount: number): Layout {
  const fitting = [...SMALLER_LAYOUTS, 'quad']
    .map(parseLayout)
    .find(
      (smaller) =>
        smaller.speakers.length <= outputCount &&
        smaller.speakers.every((speaker) => counterpartOf(speaker, smaller, layout)),
    );
  return fitting ?? parseLayout(outputCount > 1 ? '2.0' : '1.0');
}
