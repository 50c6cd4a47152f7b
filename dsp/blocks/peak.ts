import { kernels } from '../kernels/runtime.ts';

/** The largest magnitude in any of the rows, which come from an `Arena`. */
export function peakOf(rows: readonly Float32Array[], frames: number): number {
  let peak = 0;
  for (let row = 0; row < rows.length; row++) peak = Math.max(peak, kernels.peak(rows[row].byteOffset, frames));
  return peak;
}

/** Quick for a row that is not silent, which its first sample nearly always shows. */
export function isSilent(row: Float32Array, frames: number): boolean {
  return row[0] === 0 && kernels.peak(row.byteOffset, frames) === 0;
}
