import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { interpolatorTaps } from '../sinc.ts';

/** The sinc's zero crossings on each side. It is flat to 90 % of the lower rate's band. */
export const SINC_REACH_FRAMES = 24;
const PHASES = 64;
const KAISER_BETA = 7;

/** Reads an impulse response at another rate and with a delay of any fraction of a frame, keeping its gain. */
export class SincInterpolator {
  /** Write the response here. */
  readonly source: Float32Array;
  private readonly step: number;
  private readonly taps: number;
  private readonly table: Float32Array;
  private readonly weights: number;

  /** `step` is the source's rate over the target's. */
  constructor(arena: Arena, sourceFrames: number, step: number) {
    const cutoff = Math.min(1, 1 / step);
    const reach = 4 * Math.ceil(SINC_REACH_FRAMES / cutoff / 4);
    this.step = step;
    this.taps = 2 * reach;
    this.source = arena.floats(sourceFrames + 2 * this.taps).subarray(this.taps, this.taps + sourceFrames);
    this.weights = arena.floats(this.taps).byteOffset;
    this.table = arena.floats((PHASES + 1) * this.taps);
    for (let phase = 0; phase <= PHASES; phase++) {
      this.table.set(interpolatorTaps(this.taps, phase / PHASES, cutoff, KAISER_BETA), phase * this.taps);
    }
  }

  /** Fills `target`, a whole array or row from an `Arena`, with the source from frame `start` on. */
  read(start: number, gain: number, target: Float32Array): void {
    const { source, table, taps, step } = this;
    if (step === 1) {
      this.shift(start, gain, target);
      return;
    }
    // biome-ignore format: one argument a line would hide the three groups.
    kernels.sincInterpolate(
      source.byteOffset, source.length,
      table.byteOffset, taps, PHASES,
      start, step, gain * step, target.byteOffset, target.length,
    );
  }

  /** At one rate every frame has the same weights, which is several times quicker. */
  private shift(start: number, gain: number, target: Float32Array): void {
    const { source, table, taps, weights } = this;
    const phase = (start - Math.floor(start)) * PHASES;
    const row = Math.min(Math.floor(phase), PHASES - 1);
    kernels.scale(table.byteOffset + 4 * row * taps, weights, taps, gain * (1 - phase + row));
    kernels.addScaled(table.byteOffset + 4 * (row + 1) * taps, weights, taps, gain * (phase - row));
    const first = Math.floor(start) - taps / 2 + 1;
    const from = Math.max(0, -taps - first);
    const count = Math.min(target.length, source.length - first) - from;
    kernels.clearSamples(target.byteOffset, target.length);
    if (count > 0)
      kernels.firFilter(source.byteOffset + 4 * (first + from), weights, taps, target.byteOffset + 4 * from, count);
  }
}
