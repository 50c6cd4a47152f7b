import { kernels } from '../../../dsp/kernels/runtime.ts';
import type { Rows } from './ring.ts';

const QUIETEST_SAMPLE = 1e-30;
const LOUDEST_SAMPLE = 1e5;

/** As a chain does with its input: a damaged sample must not stick in the monitor's filters or the meters. */
export function scrub(rows: Rows, frames: number): void {
  for (let row = 0; row < rows.length; row++)
    kernels.scrub(rows[row].byteOffset, frames, QUIETEST_SAMPLE, LOUDEST_SAMPLE);
}
