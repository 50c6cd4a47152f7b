import type { Arena } from './arena.ts';
import { fftTablesOf, middleRadicesOf } from './fft-tables.ts';
import { kernels } from './runtime.ts';

/** Bins 0 to size/2, padded with zeros to a multiple of four. `im` follows `re` directly in memory. */
export interface Spectrum {
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** `re`, then `im`. */
  readonly floats: Float32Array;
  readonly pointer: number;
}

const isFftSize = (size: number): boolean => middleRadicesOf(size) !== null;

/** The usable size (32 times a product of 2, 3 and 5) nearest to `frames`. */
export function nearestFftSize(frames: number): number {
  let below = Math.max(32, Math.floor(frames / 32) * 32);
  let above = below + 32;
  while (!isFftSize(below)) below -= 32;
  while (!isFftSize(above)) above += 32;
  return frames / below <= above / frames ? below : above;
}

/** A real FFT. Neither direction is scaled: a round trip multiplies by `size`. */
export class Fft {
  readonly size: number;
  readonly binCount: number;
  /** The length of a spectrum's `re` and `im`. */
  readonly paddedBinCount: number;
  private readonly tables: number;
  private readonly work: number;

  constructor(arena: Arena, size: number) {
    this.tables = fftTablesOf(size);
    this.size = size;
    this.binCount = size / 2 + 1;
    this.paddedBinCount = size / 2 + 4;
    this.work = arena.floats(size + 2 * this.paddedBinCount).byteOffset;
  }

  createSpectrum(arena: Arena): Spectrum {
    const both = arena.floats(2 * this.paddedBinCount);
    return {
      re: both.subarray(0, this.paddedBinCount),
      im: both.subarray(this.paddedBinCount),
      floats: both,
      pointer: both.byteOffset,
    };
  }

  forward(samplesPointer: number, { pointer }: Spectrum): void {
    kernels.forwardFft(this.tables, samplesPointer, 0, 0, pointer, this.work);
  }

  inverse({ pointer }: Spectrum, samplesPointer: number): void {
    kernels.inverseFft(this.tables, pointer, samplesPointer, 0, 0, this.work);
  }

  /** Transforms a windowed frame from a ring of `size` samples. The frame starts at a quarter of the ring, 0 to 3. */
  forwardFromRing(ringPointer: number, quarter: number, windowPointer: number, spectrum: Spectrum): void {
    kernels.forwardFft(this.tables, ringPointer, quarter, windowPointer, spectrum.pointer, this.work);
  }

  /** Adds a windowed frame to such a ring. */
  addInverseToRing(spectrum: Spectrum, ringPointer: number, quarter: number, windowPointer: number): void {
    kernels.inverseFft(this.tables, spectrum.pointer, ringPointer, quarter, windowPointer, this.work);
  }
}
