/** The conventions in which files hold Ambisonics, and how each becomes AmbiX (ACN order, SN3D). */
import { ambisonicLayout, ambisonicOrderFor } from '../../../dsp/core/channel-sets.ts';
import { gainToSn3d, orderOfAcn } from '../../../dsp/immersive/harmonics.ts';
import type { StoredLayout } from './channel-order.ts';

/** The Furse-Malham letter of each ACN channel. */
const FUMA_LETTERS = 'WYZXVTRSUQOMKLNP';
/** What an `.amb` file holds, told by its channel count. The mixed orders leave out some height channels. */
const FUMA_SETS = 'WXY WXYZ WXYUV WXYZUV WXYUVPQ WXYZUVPQ WXYZRSTUV WXYZRSTUVPQ WXYZRSTUVKLMNOPQ'.split(' ');

export const FUMA_CHANNEL_COUNTS: readonly number[] = FUMA_SETS.map((letters) => letters.length);

/** From the ACN number of each channel of a file. `null` unless they fill an order. */
export function storedFromAcn(numbers: readonly number[], weights: 'SN3D' | 'N3D' = 'SN3D'): StoredLayout | null {
  const order = ambisonicOrderFor(numbers.length);
  if (order === null || !numbers.every((_, acn) => numbers.includes(acn))) return null;
  const stored = { layout: ambisonicLayout(order), order: numbers };
  if (weights === 'SN3D') return stored;
  return { ...stored, convertedFrom: 'N3D', gains: numbers.map((acn) => gainToSn3d(acn, 'N3D')) };
}

export function storedAsAmbix(channels: number, weights?: 'SN3D' | 'N3D'): StoredLayout | null {
  return storedFromAcn([...new Array(channels).keys()], weights);
}

export function storedAsFuma(channels: number): StoredLayout | null {
  const letters = FUMA_SETS.find((set) => set.length === channels);
  if (!letters) return null;
  const numbers = [...letters].map((letter) => FUMA_LETTERS.indexOf(letter));
  const gains = numbers.map((acn) => gainToSn3d(acn, 'FuMa'));
  return { layout: ambisonicLayout(orderOfAcn(Math.max(...numbers))), order: numbers, gains, convertedFrom: 'FuMa' };
}

/** From track names: ACN numbers, or letters, whose order tells AmbiX (W Y Z X) from FuMa (W X Y Z). */
export function storedFromAmbisonicNames(names: readonly string[]): StoredLayout | null {
  const numbers = names.map((name) => Number(/^ACN[ _]?(\d+)$/i.exec(name)?.[1] ?? Number.NaN));
  const letters = names.every((name) => name.length === 1) ? names.join('').toUpperCase() : '';
  if (FUMA_SETS.includes(letters)) return storedAsFuma(names.length);
  return letters && FUMA_LETTERS.startsWith(letters) ? storedAsAmbix(names.length) : storedFromAcn(numbers);
}
