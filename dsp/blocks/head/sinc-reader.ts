import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { interpolatorTaps } from '../sinc.ts';

/** The sinc's zero crossings on each side. It is flat to 90 % of the lower rate's band. */
export const SINC_REACH_FRAMES = 24;
const PHASES = 64;
const KAISER_BETA = 7;

/** Reads an impulse response at another rate and with a delay of any fraction of a frame, keeping its gain. */
export class SincReader {
  /** Write the response here. */
  readonly source: Float32Array;
  private readonly step: number;
  private readonly taps: number;
  private readonly table: Float32Array;

  /** `step` is the source's rate over the target's. */
  constructor(arena: Arena, sourceFrames: number, step: number) {
    const cutoff = Math.min(1, 1 / step);
    const reach = 4 * Math.ceil(SINC_REACH_FRAMES / cutoff / 4);
    this.step = step;
    this.taps = 2 * reach;
    this.source = arena.floats(sourceFrames + 2 * this.taps).subarray(this.taps, this.taps + sourceFrames);
    this.table = arena.floats((PHASES + 1) * this.taps);
    for (let phase = 0; phase <= PHASES; phase++) {
      this.table.set(interpolatorTaps(this.taps, phase / PHASES, cutoff, KAISER_BETA), phase * this.taps);
    }
  }

  /** Fills `target`, from an `Arena`, with the source from frame `start` on. */
  read(start: number, gain: number, target: Float32Array): void {
    const { source, table, taps, step } = this;
    kernels.readBetweenSamples(
      source.byteOffset,
      source.length,
      table.byteOffset,
      taps,
      PHASES,
      start,
      step,
      gain * step,
      target.byteOffset,
      target.length,
    );
  }
}
