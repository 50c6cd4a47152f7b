import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';

/** The sinc's zero crossings on each side. It is flat to 89 % of the lower rate's band. */
export const SINC_REACH_FRAMES = 24;
const PHASES = 64;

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
    for (let at = 0; at < this.table.length; at++) {
      const offset = (at % this.taps) - reach + 1 - Math.floor(at / this.taps) / PHASES;
      const cosine = Math.cos((Math.PI * offset) / reach);
      const blackman = 0.34 + 0.5 * cosine + 0.16 * cosine * cosine;
      this.table[at] = blackman * (offset === 0 ? cutoff : Math.sin(Math.PI * cutoff * offset) / (Math.PI * offset));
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
