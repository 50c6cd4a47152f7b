import type { Arena } from './arena.ts';
import { kernels, pffft } from './runtime.ts';

/** Bins 0 to size/2, padded with zeros to a multiple of four. `im` follows `re` directly in memory. */
export interface Spectrum {
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** `re`, then `im`. */
  readonly floats: Float32Array;
  readonly pointer: number;
}

/** Twiddle tables are kept for the life of the thread: there are few sizes, and they are small. */
const setups = new Map<number, number>();

function isFftSize(size: number): boolean {
  let rest = size / 32;
  for (const factor of [2, 3, 5]) while (rest >= factor && rest % factor === 0) rest /= factor;
  return rest === 1;
}

/** The usable size (32 times a product of 2, 3 and 5) nearest to `frames`. */
export function nearestFftSize(frames: number): number {
  let below = Math.max(32, Math.floor(frames / 32) * 32);
  let above = below + 32;
  while (!isFftSize(below)) below -= 32;
  while (!isFftSize(above)) above += 32;
  return frames / below <= above / frames ? below : above;
}

/** A real FFT. Neither direction is scaled: a round trip multiplies by `size`. Samples are 16-byte aligned. */
export class Fft {
  readonly size: number;
  readonly binCount: number;
  /** The length of a spectrum's `re` and `im`. */
  readonly paddedBinCount: number;
  private readonly setup: number;
  private readonly work: number;
  private readonly packed: number;

  constructor(arena: Arena, size: number) {
    if (!isFftSize(size)) throw new RangeError(`${size} is no FFT size; use nearestFftSize.`);
    this.size = size;
    this.binCount = size / 2 + 1;
    this.paddedBinCount = size / 2 + 4;
    this.setup = setups.get(size) ?? pffft.new_setup(size, 0);
    setups.set(size, this.setup);
    this.work = arena.floats(size).byteOffset;
    this.packed = arena.floats(size).byteOffset;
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

  forward(samplesPointer: number, spectrum: Spectrum): void {
    this.forwardPacked(samplesPointer, this.packed);
    kernels.unpackSpectrum(this.packed, spectrum.pointer, this.size);
  }

  inverse(spectrum: Spectrum, samplesPointer: number): void {
    kernels.packSpectrum(spectrum.pointer, this.packed, this.size);
    this.inversePacked(this.packed, samplesPointer);
  }

  /**
   * Leaves `size` floats in the FFT's own order, which is all that a convolution needs: groups of four real
   * parts then four imaginary parts, except that floats 0 and 4 hold the real bins at 0 Hz and at half the rate.
   */
  forwardPacked(samplesPointer: number, packedPointer: number): void {
    pffft.transform(this.setup, samplesPointer, packedPointer, this.work, 0);
  }

  inversePacked(packedPointer: number, samplesPointer: number): void {
    pffft.transform(this.setup, packedPointer, samplesPointer, this.work, 1);
  }
}
