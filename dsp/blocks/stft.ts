import type { Handover } from '../core/handover.ts';
import type { StageHalf } from '../core/stage.ts';
import { type Arena, clearPlanes, type Planes } from '../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../kernels/fft.ts';
import { kernels } from '../kernels/runtime.ts';

/** 2048 samples at 48 kHz. */
const FRAME_S = 2048 / 48000;

export interface StftShape {
  readonly size: number;
  /** A half or a quarter of `size`. */
  readonly hopFrames: number;
}

/** The usual frame, which lasts about as long at every sample rate. */
export function usualStftShape(sampleRate: number): StftShape {
  const size = nearestFftSize(FRAME_S * sampleRate);
  return { size, hopFrames: size / 4 };
}

/**
 * Streaming analysis and overlap-add synthesis with √Hann windows. After each hop it fills `inputSpectra`,
 * calls `onFrame`, and resynthesises `outputSpectra`. Noise of power p has a mean |bin|² of p × size / 2.
 */
export class Stft {
  readonly fft: Fft;
  readonly hopFrames: number;
  readonly latencyFrames: number;
  readonly inputSpectra: readonly Spectrum[];
  readonly outputSpectra: readonly Spectrum[];
  private readonly onFrame: () => void;
  /** Rings of one frame, both indexed by `position`. */
  private readonly history: Planes;
  private readonly overlap: Planes;
  private readonly analysisWindow: number;
  private readonly synthesisWindow: number;
  private position = 0;
  private half: StageHalf | null = null;
  private handover: Handover | null = null;

  constructor(arena: Arena, shape: StftShape, inputCount: number, outputCount: number, onFrame: () => void) {
    const { size, hopFrames } = shape;
    this.fft = new Fft(arena, size);
    this.hopFrames = hopFrames;
    this.latencyFrames = size;
    this.onFrame = onFrame;
    this.inputSpectra = Array.from({ length: inputCount }, () => this.fft.createSpectrum(arena));
    this.outputSpectra = Array.from({ length: outputCount }, () => this.fft.createSpectrum(arena));
    this.history = arena.planes(inputCount, size);
    this.overlap = arena.planes(outputCount, size);
    const analysis = arena.floats(size);
    const synthesis = arena.floats(size);
    for (let n = 0; n < size; n++) {
      analysis[n] = Math.sin((Math.PI * (n + 0.5)) / size);
      synthesis[n] = (analysis[n] * 2 * hopFrames) / size / size;
    }
    this.analysisWindow = analysis.byteOffset;
    this.synthesisWindow = synthesis.byteOffset;
  }

  get synthesises(): boolean {
    return this.half !== 'analysis';
  }

  /** As `Stage.split`. The analysis goes as far as `outputSpectra`, and hands them over. */
  split(half: StageHalf, handover: Handover): void {
    this.half = half;
    this.handover = handover;
  }

  /** `delayedInput`, if given, receives the input lined up with the output. */
  process(
    input: readonly Float32Array[],
    output: readonly Float32Array[],
    frames: number,
    delayedInput?: readonly Float32Array[],
  ): void {
    const { history, overlap, hopFrames } = this;
    for (let done = 0; done < frames; ) {
      const count = Math.min(frames - done, hopFrames - (this.position % hopFrames));
      for (let row = 0; row < history.rows.length; row++) {
        const ring = history.rows[row].byteOffset + 4 * this.position;
        if (delayedInput) kernels.copySamples(ring, delayedInput[row].byteOffset + 4 * done, count);
        kernels.copySamples(input[row].byteOffset + 4 * done, ring, count);
      }
      for (let row = 0; this.synthesises && row < overlap.rows.length; row++) {
        const ring = overlap.rows[row].byteOffset + 4 * this.position;
        kernels.copySamples(ring, output[row].byteOffset + 4 * done, count);
        kernels.clearSamples(ring, count);
      }
      done += count;
      this.position = (this.position + count) % this.fft.size;
      if (this.position % hopFrames === 0) this.transformFrame();
    }
  }

  reset(): void {
    clearPlanes(this.history);
    clearPlanes(this.overlap);
    this.position = 0;
  }

  private transformFrame(): void {
    const { half, handover, outputSpectra } = this;
    if (half !== 'synthesis') this.analyseFrame();
    for (let row = 0; handover && row < outputSpectra.length; row++) {
      if (half === 'analysis') handover.put(outputSpectra[row].floats);
      else handover.take(outputSpectra[row].floats);
    }
    if (half !== 'analysis') this.synthesiseFrame();
  }

  private get quarter(): number {
    return (4 * this.position) / this.fft.size;
  }

  private analyseFrame(): void {
    const { fft, history, inputSpectra, quarter } = this;
    for (let row = 0; row < inputSpectra.length; row++)
      fft.forwardFromRing(history.rows[row].byteOffset, quarter, this.analysisWindow, inputSpectra[row]);
    this.onFrame();
  }

  private synthesiseFrame(): void {
    const { fft, overlap, outputSpectra, quarter } = this;
    for (let row = 0; row < outputSpectra.length; row++)
      fft.addInverseToRing(outputSpectra[row], overlap.rows[row].byteOffset, quarter, this.synthesisWindow);
  }
}
