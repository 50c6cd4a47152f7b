import type { Arena } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { DecorrelatorDesign } from './decorrelator-design.ts';

/** The recent frames of one signal, and the decorrelators that read them. */
export class DecorrelatorBank {
  readonly outputs: readonly Spectrum[];
  private readonly designs: readonly DecorrelatorDesign[];
  private readonly filters: readonly Float32Array[];
  private readonly history: readonly Spectrum[];
  private newest = 0;

  constructor(arena: Arena, fft: Fft, designs: readonly DecorrelatorDesign[]) {
    const longestHops = Math.max(...designs.flatMap(({ runs }) => runs.filter((_, index) => index % 3 === 2)));
    this.designs = designs;
    this.filters = designs.map(({ filter }) => arena.copyOf(filter));
    this.history = Array.from({ length: longestHops + 1 }, () => fft.createSpectrum(arena));
    this.outputs = designs.map(() => fft.createSpectrum(arena));
  }

  get longestDelayHops(): number {
    return this.history.length - 1;
  }

  /** The spectrum to fill with the next frame, before `run`. */
  nextInput(): Spectrum {
    this.newest = (this.newest + 1) % this.history.length;
    return this.history[this.newest];
  }

  run(): void {
    const { history, outputs } = this;
    for (let index = 0; index < outputs.length; index++) {
      const { runs } = this.designs[index];
      const { pointer, re } = outputs[index];
      for (let at = 0; at < runs.length; at += 3) {
        const source = history[(this.newest + history.length - runs[at + 2]) % history.length];
        kernels.filterBins(source.pointer, this.filters[index].byteOffset, pointer, re.length, runs[at], runs[at + 1]);
      }
    }
  }

  reset(): void {
    for (const { pointer, re } of this.history) kernels.clearSamples(pointer, 2 * re.length);
  }
}
