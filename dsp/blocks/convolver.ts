/** Partitioned overlap-save convolution. Inputs are summed as spectra, so each row costs one FFT however many filters it has. */
import { type Arena, clearPlanes, type Planes } from '../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../kernels/fft.ts';
import { kernels } from '../kernels/runtime.ts';

/** A filter of up to this many hops is quicker as one long partition than as several. */
const LONGEST_SINGLE_PARTITION_HOPS = 2;

export interface ConvolverShape {
  readonly inputCount: number;
  readonly outputCount: number;
  /** The longest filter. */
  readonly tapCount: number;
  /** The latency, rounded to a size that the FFT takes. About one to two times `tapCount` is the quickest. */
  readonly hopFrames: number;
}

/** A row for each output and a column for each input. `null` is no connection, and costs nothing. */
export type FilterMatrix = readonly (readonly (Float32Array | null)[])[];

interface FilterBank {
  readonly spectra: readonly Spectrum[];
  /** For each output and input. */
  readonly partitionCounts: Int32Array;
}

/** The smallest size that the FFT takes from `frames` up. */
export function fftSizeFrom(frames: number): number {
  let size = Math.ceil(frames / 32) * 32;
  while (nearestFftSize(size) !== size) size += 32;
  return size;
}

export class Convolver {
  readonly latencyFrames: number;
  /** Called before each hop is computed: the moment for `fadeTo` that does not depend on the block size. */
  beforeHop: (() => void) | null = null;
  private readonly inputCount: number;
  private readonly fft: Fft;
  private readonly partitionFrames: number;
  private readonly partitionCount: number;
  /** The newest `fft.size` frames of each input. */
  private readonly windows: Planes;
  /** A ring of `partitionCount` spectra for each input. */
  private readonly history: readonly Spectrum[];
  /** Each output's finished hop is the end of its row. */
  private readonly results: Planes;
  private readonly sum: Spectrum;
  private readonly scratch: Float32Array;
  private readonly blending: Planes;
  private readonly banks: readonly FilterBank[];
  /** The filters of the hop before last, of the last hop, and of the next. */
  private older: FilterBank;
  private old: FilterBank;
  private current: FilterBank;
  private newest = 0;
  private filled = 0;

  /** `canFade` reserves the further sets of filters that `fadeTo` needs. */
  constructor(arena: Arena, { inputCount, outputCount, tapCount, hopFrames }: ConvolverShape, canFade = false) {
    const hop = nearestFftSize(hopFrames);
    this.latencyFrames = hop;
    this.inputCount = inputCount;
    this.partitionFrames = tapCount <= LONGEST_SINGLE_PARTITION_HOPS * hop ? Math.max(1, tapCount) : hop;
    this.partitionCount = Math.max(1, Math.ceil(tapCount / this.partitionFrames));
    const size = fftSizeFrom(hop + this.partitionFrames - 1);
    this.fft = new Fft(arena, size);
    this.windows = arena.planes(inputCount, size);
    const spectra = (count: number): Spectrum[] => Array.from({ length: count }, () => this.fft.createSpectrum(arena));
    this.history = spectra(inputCount * this.partitionCount);
    this.results = arena.planes(outputCount, size);
    this.sum = this.fft.createSpectrum(arena);
    this.scratch = arena.floats(size);
    const createBank = (): FilterBank => ({
      spectra: spectra(outputCount * inputCount * this.partitionCount),
      partitionCounts: new Int32Array(outputCount * inputCount),
    });
    this.blending = arena.planes(canFade ? 2 : 0, size);
    this.banks = Array.from({ length: canFade ? 3 : 1 }, createBank);
    this.older = this.old = this.current = this.banks[0];
  }

  /** A convolver with fixed filters. */
  static of(arena: Arena, filters: FilterMatrix, hopFrames: number): Convolver {
    const tapCount = Math.max(...filters.flat().map((taps) => taps?.length ?? 0));
    const shape = { inputCount: filters[0].length, outputCount: filters.length, tapCount, hopFrames };
    const convolver = new Convolver(arena, shape);
    convolver.setFilters(filters);
    return convolver;
  }

  /** Replaces the filters with no fade. The taps are copied, and may live anywhere. */
  setFilters(filters: FilterMatrix): void {
    this.load(this.current, filters);
    this.finishFade();
  }

  /**
   * Fades to these filters over the next two hops. Called at every hop, it follows a quadratic spline, which has no
   * corners to be heard as clicks. It allocates nothing.
   */
  fadeTo(filters: FilterMatrix): void {
    let free = 0;
    while (this.banks[free] === this.older || this.banks[free] === this.old) free++;
    if (free >= this.banks.length) throw new RangeError('This convolver was made without `canFade`.');
    this.current = this.banks[free];
    this.load(this.current, filters);
  }

  /** Rows come from an `Arena`. It may work in place. */
  process(input: readonly Float32Array[], output: readonly Float32Array[], frames: number): void {
    const { latencyFrames: hop, windows, results } = this;
    for (let done = 0; done < frames; ) {
      const count = Math.min(frames - done, hop - this.filled);
      const at = 4 * (this.fft.size - hop + this.filled);
      for (let row = 0; row < this.inputCount; row++) {
        kernels.copySamples(input[row].byteOffset + 4 * done, windows.pointer + row * windows.strideBytes + at, count);
      }
      for (let row = 0; row < results.rows.length; row++) {
        kernels.copySamples(results.pointer + row * results.strideBytes + at, output[row].byteOffset + 4 * done, count);
      }
      done += count;
      this.filled += count;
      if (this.filled === hop) this.runHop();
    }
  }

  reset(): void {
    clearPlanes(this.windows);
    for (const { floats } of this.history) floats.fill(0);
    clearPlanes(this.results);
    this.finishFade();
    this.newest = 0;
    this.filled = 0;
  }

  private load({ spectra, partitionCounts }: FilterBank, filters: FilterMatrix): void {
    const { fft, scratch, partitionFrames, partitionCount, inputCount } = this;
    for (let cell = 0; cell < partitionCounts.length; cell++) {
      const taps = filters[Math.floor(cell / inputCount)][cell % inputCount];
      partitionCounts[cell] = taps ? Math.ceil(taps.length / partitionFrames) : 0;
      if (partitionCounts[cell] > partitionCount) throw new RangeError('A filter is longer than `tapCount`.');
      for (let partition = 0; taps && partition < partitionCounts[cell]; partition++) {
        const start = partition * partitionFrames;
        const count = Math.min(partitionFrames, taps.length - start);
        if (count === taps.length) scratch.set(taps);
        else for (let tap = 0; tap < count; tap++) scratch[tap] = taps[start + tap];
        kernels.scale(scratch.byteOffset, scratch.byteOffset, count, 1 / fft.size);
        kernels.clearSamples(scratch.byteOffset + 4 * count, fft.size - count);
        fft.forward(scratch.byteOffset, spectra[cell * partitionCount + partition]);
      }
    }
  }

  private runHop(): void {
    const { fft, latencyFrames: hop, windows, history, results, partitionCount } = this;
    this.beforeHop?.();
    this.filled = 0;
    this.newest = (this.newest + 1) % partitionCount;
    for (let row = 0; row < this.inputCount; row++) {
      const window = windows.pointer + row * windows.strideBytes;
      fft.forward(window, history[row * partitionCount + this.newest]);
      kernels.copySamples(window + 4 * hop, window, fft.size - hop);
    }
    const validAt = 4 * (fft.size - hop);
    for (let row = 0; row < results.rows.length; row++) {
      const result = results.pointer + row * results.strideBytes;
      this.filter(this.older, row, result);
      if (this.older === this.current && this.old === this.current) continue;
      const { pointer: middle, strideBytes } = this.blending;
      this.filter(this.old, row, middle);
      this.filter(this.current, row, middle + strideBytes);
      kernels.blendSpline(result + validAt, middle + validAt, middle + strideBytes + validAt, hop);
    }
    this.older = this.old;
    this.old = this.current;
  }

  private filter({ spectra, partitionCounts }: FilterBank, output: number, target: number): void {
    const { fft, history, partitionCount, inputCount, sum } = this;
    let adds = 0;
    for (let input = 0, cell = output * inputCount; input < inputCount; input++, cell++) {
      for (let partition = 0; partition < partitionCounts[cell]; partition++) {
        const slot = input * partitionCount + ((this.newest + partitionCount - partition) % partitionCount);
        const taps = spectra[cell * partitionCount + partition];
        kernels.multiplySpectra(history[slot].pointer, taps.pointer, sum.pointer, fft.paddedBinCount, adds);
        adds = 1;
      }
    }
    if (adds) fft.inverse(sum, target);
    else kernels.clearSamples(target, fft.size);
  }

  private finishFade(): void {
    this.older = this.old = this.current;
  }
}
