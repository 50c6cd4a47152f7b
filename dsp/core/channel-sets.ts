/**
 * Layouts whose channels are not speaker feeds: an Ambisonic sound field, or a recorder's tracks. Their channels all
 * stand straight ahead, so code that knows only speakers weighs them alike and finds no LFE.
 */
import { UsageError } from './errors.ts';
import type { Layout } from './layouts.ts';
import { MAX_AMBISONIC_ORDER, MAX_TRACKS } from './limits.ts';

const MAX_NAME_LENGTH = 16;

function layoutOfChannels(name: string, kind: Layout['kind'], names: readonly string[]): Layout {
  return { name, kind, speakers: names.map((each) => ({ name: each, azimuthDeg: 0, elevationDeg: 0 })) };
}

/** `ambix1` to `ambix7`: ACN order and SN3D weights. Readers convert FuMa and N3D to it. */
export function ambisonicLayout(order: number): Layout {
  const names = Array.from({ length: (order + 1) ** 2 }, (_, acn) => `ACN${acn}`);
  return layoutOfChannels(`ambix${order}`, 'ambisonic', names);
}

/** The order that has this many channels, if one within the limit does. */
export function ambisonicOrderFor(channelCount: number): number | null {
  const order = Math.sqrt(channelCount) - 1;
  return Number.isInteger(order) && order >= 1 && order <= MAX_AMBISONIC_ORDER ? order : null;
}

/** `null` for a layout that is not Ambisonic. */
export function ambisonicOrderOf(layout: Layout): number | null {
  return layout.kind === 'ambisonic' ? ambisonicOrderFor(layout.speakers.length) : null;
}

/** `tracks:Boom+Lav1`. The names become unique single words, because they also name files and matrix columns. */
export function tracksLayout(labels: readonly string[]): Layout {
  const names: string[] = [];
  for (const [index, label] of labels.entries()) {
    const words = label.match(/[\p{L}\p{N}-]+/gu) ?? [];
    let name = [...words.join('_')].slice(0, MAX_NAME_LENGTH).join('');
    if (!/^\p{L}/u.test(name) || /^LFE\d?$/.test(name)) name = `T${index + 1}`;
    while (names.some((other) => other.toLowerCase() === name.toLowerCase())) name += `_${index + 1}`;
    names.push(name);
  }
  const isUnnamed = names.every((name, index) => name === `T${index + 1}`);
  return layoutOfChannels(`tracks:${isUnnamed ? names.length : names.join('+')}`, 'tracks', names);
}

/** Reads the names that the functions above give. `null` for any other text. */
export function parseChannelSet(text: string): Layout | null {
  const order = Number(/^ambix(\d+)$/i.exec(text)?.[1] ?? Number.NaN);
  if (order >= 1 && order <= MAX_AMBISONIC_ORDER) return ambisonicLayout(order);
  if (order >= 0) throw new UsageError(`There is no layout "${text}"; use ambix1 to ambix${MAX_AMBISONIC_ORDER}.`);
  const list = /^tracks:(.+)$/is.exec(text)?.[1];
  if (list === undefined) return null;
  const isCount = /^\d+$/.test(list);
  const count = isCount ? Number(list) : list.split('+').length;
  if (count < 1 || count > MAX_TRACKS)
    throw new UsageError(`The layout has ${count} tracks, and the limit is 1 to ${MAX_TRACKS}; change the count.`);
  return tracksLayout(isCount ? new Array(count).fill('') : list.split('+'));
}
