/** The filters that make an object diffuse (ITU-R BS.2127): for each speaker, an all-pass with its own random phases. */
import { Random } from '../blocks/random.ts';

export const DECORRELATOR_TAPS = 512;
/** The direct sound is delayed to the filters' middle. */
export const DECORRELATOR_DELAY_FRAMES = DECORRELATOR_TAPS / 2 - 1;

export function decorrelator(speaker: number): Float32Array {
  const random = new Random(7919 * (speaker + 1));
  const taps = new Float64Array(DECORRELATOR_TAPS);
  for (let bin = 1; bin < DECORRELATOR_TAPS / 2; bin++) {
    const phase = 2 * Math.PI * random.uniform();
    const step = (2 * Math.PI * bin) / DECORRELATOR_TAPS;
    for (let tap = 0; tap < taps.length; tap++) taps[tap] += 2 * Math.cos(step * tap + phase);
  }
  // The bins at 0 Hz and at half the rate are real.
  return Float32Array.from(taps, (value, tap) => (value + (tap % 2 ? 0 : 2)) / DECORRELATOR_TAPS);
}
