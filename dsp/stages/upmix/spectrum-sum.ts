import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { Bands } from './pair-analysis.ts';

/** The most that `mixByBand` takes. */
const TERMS_PER_PASS = 6;

/** Collects spectra, each with a gain for every band, and then sums them in as few passes as it can. */
export class SpectrumSum {
  private readonly bands: Bands;
  private readonly sources: Int32Array;
  private readonly gains: Planes;
  private count = 0;

  constructor(arena: Arena, bands: Bands, maxTermCount: number) {
    this.bands = bands;
    this.sources = arena.ints(maxTermCount + TERMS_PER_PASS);
    this.gains = arena.planes(maxTermCount + TERMS_PER_PASS, bands.count);
  }

  /** Returns the address of the term's gains, for the caller to fill. */
  add(source: Spectrum): number {
    this.sources[this.count] = source.pointer;
    return this.gains.pointer + this.count++ * this.gains.strideBytes;
  }

  addScaled(source: Spectrum, gain: number): void {
    this.gains.rows[this.count].fill(gain);
    this.add(source);
  }

  /** Sums two or more terms into `target`, or onto it if it `adds`, and starts afresh. */
  finish(target: Spectrum, adds: boolean): void {
    const { sources, gains, bands, count } = this;
    for (let done = 0; done < count; ) {
      const left = count - done;
      // No pass may be left with one term alone.
      const taken = left === TERMS_PER_PASS + 1 ? left - 2 : Math.min(left, TERMS_PER_PASS);
      kernels.mixByBand(
        sources.byteOffset + 4 * done,
        taken,
        gains.pointer + done * gains.strideBytes,
        gains.strideBytes,
        target.pointer,
        Number(adds || done > 0),
        bands.edges.byteOffset,
        bands.count,
      );
      done += taken;
    }
    this.count = 0;
  }
}
