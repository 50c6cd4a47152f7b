/** The conventions in which files hold Ambisonics, and how each becomes AmbiX (ACN order, SN3D). */
import { ambisonicLayout, ambisonicOrderFor } from '../../../dsp/core/channel-sets.ts';
import type { StoredLayout } from './channel-order.ts';

/** The Furse-Malham letter of each ACN channel. */
const FUMA_LETTERS = 'WYZXVTRSUQOMKLNP';
/** FuMa over SN3D, by order and then by |m|: each FuMa channel but W peaks at 1. */
const FUMA_WEIGHTS = [
  [Math.SQRT1_2],
  [1, 1],
  [1, 2 / Math.sqrt(3), 2 / Math.sqrt(3)],
  [1, Math.sqrt(45 / 32), 3 / Math.sqrt(5), Math.sqrt(8 / 5)],
];
/** What an `.amb` file holds, told by its channel count. The mixed orders leave out some height channels. */
const FUMA_SETS = 'WXY WXYZ WXYUV WXYZUV WXYUVPQ WXYZUVPQ WXYZRSTUV WXYZRSTUVPQ WXYZRSTUVKLMNOPQ'.split(' ');

export const FUMA_CHANNEL_COUNTS: readonly number[] = FUMA_SETS.map((letters) => letters.length);

const orderOfAcn = (acn: number): number => Math.floor(Math.sqrt(acn));

/** From the ACN number of each channel of a file. `null` unless they fill an order. */
export function storedFromAcn(numbers: readonly number[], weights: 'SN3D' | 'N3D' = 'SN3D'): StoredLayout | null {
  const order = ambisonicOrderFor(numbers.length);
  if (order === null || !numbers.every((_, acn) => numbers.includes(acn))) return null;
  const stored = { layout: ambisonicLayout(order), order: numbers };
  if (weights === 'SN3D') return stored;
  return { ...stored, convertedFrom: 'N3D', gains: numbers.map((acn) => 1 / Math.sqrt(2 * orderOfAcn(acn) + 1)) };
}

export function storedAsAmbix(channels: number, weights?: 'SN3D' | 'N3D'): StoredLayout | null {
  return storedFromAcn([...new Array(channels).keys()], weights);
}

export function storedAsFuma(channels: number): StoredLayout | null {
  const letters = FUMA_SETS.find((set) => set.length === channels);
  if (!letters) return null;
  const numbers = [...letters].map((letter) => FUMA_LETTERS.indexOf(letter));
  const gains = numbers.map((acn) => {
    const order = orderOfAcn(acn);
    return 1 / FUMA_WEIGHTS[order][Math.abs(acn - order * (order + 1))];
  });
  return { layout: ambisonicLayout(orderOfAcn(Math.max(...numbers))), order: numbers, gains, convertedFrom: 'FuMa' };
}

/** From track names: ACN numbers, or letters, whose order tells AmbiX (W Y Z X) from FuMa (W X Y Z). */
export function storedFromAmbisonicNames(names: readonly string[]): StoredLayout | null {
  const numbers = names.map((name) => Number(/^ACN[ _]?(\d+)$/i.exec(name)?.[1] ?? Number.NaN));
  const letters = names.every((name) => name.length === 1) ? names.join('').toUpperCase() : '';
  if (FUMA_SETS.includes(letters)) return storedAsFuma(names.length);
  return letters && FUMA_LETTERS.startsWith(letters) ? storedAsAmbix(names.length) : storedFromAcn(numbers);
}
