import { kernels } from '../kernels/runtime.ts';

/** +100 dBFS. Anything louder is damage, and would overflow the stages' power estimates. */
const LOUDEST_SAMPLE = 1e5;
/** Quieter samples would turn into slow denormals inside the stages. */
const QUIETEST_SAMPLE = 1e-30;
/** +300 dBFS. A block of louder samples would overflow the meters' sums of squares. */
const LOUDEST_MEASURABLE = 1e15;
const LARGEST_FLOAT = 3.4028234e38;

function scrubOutside(rows: readonly Float32Array[], frames: number, floor: number, ceiling: number): number {
  let count = 0;
  for (let row = 0; row < rows.length; row++) count += kernels.scrub(rows[row].byteOffset, frames, floor, ceiling);
  return count;
}

/** Silences damaged samples, which would stick in a filter, and returns how many there were. */
export function scrub(rows: readonly Float32Array[], frames: number): number {
  return scrubOutside(rows, frames, QUIETEST_SAMPLE, LOUDEST_SAMPLE);
}

/** As `scrub`, for audio that is measured or scaled. Floats that were saved on an integer scale are kept. */
export function scrubUnmeasurable(rows: readonly Float32Array[], frames: number): number {
  return scrubOutside(rows, frames, 0, LOUDEST_MEASURABLE);
}

/** As `scrub`, for audio that is only copied: every finite sample is kept. */
export function scrubNonFinite(rows: readonly Float32Array[], frames: number): number {
  return scrubOutside(rows, frames, 0, LARGEST_FLOAT);
}
