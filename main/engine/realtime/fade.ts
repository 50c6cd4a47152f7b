import { clamp } from '../../../dsp/core/units.ts';
import type { Rows } from './ring.ts';

/** A raised cosine from 0 to 1. Two that run opposite ways sum to 1. */
function fadeGain(progress: number): number {
  return 0.5 - 0.5 * Math.cos(Math.PI * clamp(progress, 0, 1));
}

/** Fades in place. The first frame is `progress` of the way in, and a negative `step` fades out. */
export function fade(rows: Rows, frames: number, progress: number, step: number): void {
  if (progress >= 1 && step >= 0) return;
  for (let n = 0; n < frames; n++) {
    const gain = fadeGain(progress + n * step);
    for (let row = 0; row < rows.length; row++) rows[row][n] *= gain;
  }
}

/** Moves from `from` to `to`, and leaves the result in `to`. */
export function crossFade(from: Rows, to: Rows, frames: number, progress: number, step: number): void {
  for (let n = 0; n < frames; n++) {
    const gain = fadeGain(progress + n * step);
    for (let row = 0; row < to.length; row++) to[row][n] = from[row][n] + gain * (to[row][n] - from[row][n]);
  }
}
