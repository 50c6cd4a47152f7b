import type { Arena } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { DecorrelatorDesign } from './decorrelator-design.ts';
import type { Bands } from './pair-analysis.ts';

/** Filters a mix of the two inputs, and delays each run of bins by its own number of hops. */
export class Decorrelator {
  private readonly bands: Bands;
  private readonly runs: readonly number[];
  private readonly filter: number;
  private readonly weights: readonly number[];
  /** A ring of this frame's output and those that are still being filled. */
  private readonly frames: readonly Spectrum[];
  private now = 0;

  /** `weights` are those of the left and the right input in each band, and are read at every `run`. */
  constructor(arena: Arena, fft: Fft, bands: Bands, design: DecorrelatorDesign, weights: readonly Float32Array[]) {
    const longestHops = Math.max(...design.runs.filter((_, index) => index % 3 === 2));
    this.bands = bands;
    this.runs = design.runs;
    this.filter = arena.copyOf(design.filter).byteOffset;
    this.weights = weights.map((row) => row.byteOffset);
    this.frames = Array.from({ length: longestHops + 1 }, () => fft.createSpectrum(arena));
  }

  get longestDelayHops(): number {
    return this.frames.length - 1;
  }

  get output(): Spectrum {
    return this.frames[this.now];
  }

  run(left: Spectrum, right: Spectrum): void {
    const { runs, frames, weights } = this;
    this.now = (this.now + 1) % frames.length;
    for (let at = 0; at < runs.length; at += 3) {
      kernels.filterMixOfTwo(
        left.pointer,
        weights[0],
        right.pointer,
        weights[1],
        this.filter,
        frames[(this.now + runs[at + 2]) % frames.length].pointer,
        left.re.length,
        this.bands.edges.byteOffset,
        runs[at],
        runs[at + 1],
      );
    }
  }

  reset(): void {
    for (const { floats } of this.frames) floats.fill(0);
  }
}
