/**
 * Runs the speech networks on one signal at any sample rate, a hop at a time. DTLN removes high voices as if they were
 * noise, so there are two passes: one at the signal's own speed, and one at two thirds of it.
 */
import { MAX_BLOCK_FRAMES } from '../../core/limits.ts';
import type { Arena } from '../../kernels/arena.ts';
import { nearestFftSize } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { interpolatorTaps } from '../sinc.ts';
import type { StftShape } from '../stft.ts';
import { DTLN_HOP } from './dtln.ts';
import { SpeechEstimator } from './estimator.ts';
import { residentWeights, type SpeechWeights } from './weights.ts';

const FRAME_S = 0.032;
/**
 * What each pass resamples a hop to. A hop is only close to 8 ms, so at 44.1 kHz the networks get 15.7 kHz for 16.
 * They do not mind, and each bin of their spectra is then a bin of the full-band spectrum.
 */
const PASS_HOP_FRAMES = [DTLN_HOP, 1.5 * DTLN_HOP];
/** The length of the resampling filter, in samples at 16 kHz. */
const FILTER_FRAMES = 32;
const KAISER_BETA = 6;
/** Enough for every position that either pass reads at. */
const PHASE_COUNT = 48;

export interface SpeechPass {
  readonly estimator: SpeechEstimator;
  /** The last hop, resampled. */
  readonly hop: Float32Array;
  readonly filter: Float32Array;
}

export class SpeechAnalysis {
  readonly shape: StftShape;
  readonly hopS: number;
  /** How late the resampled signals are. */
  readonly filterDelayFrames: number;
  readonly passes: readonly SpeechPass[];
  private readonly tapCount: number;
  /** The filter's history, then the input that no hop has used yet. */
  private readonly queue: Float32Array;
  private readAt = 0;
  private writeAt: number;

  /** Each pass keeps the last `keptHops` of its speech. */
  constructor(arena: Arena, sampleRate: number, weights: SpeechWeights, keptHops: number) {
    const size = nearestFftSize(FRAME_S * sampleRate);
    const hopFrames = size / 4;
    const tapCount = 8 * Math.ceil((FILTER_FRAMES * Math.max(1, hopFrames / DTLN_HOP)) / 8);
    this.shape = { size, hopFrames };
    this.hopS = hopFrames / sampleRate;
    this.tapCount = tapCount;
    this.filterDelayFrames = tapCount / 2;
    this.queue = arena.floats(tapCount + hopFrames + MAX_BLOCK_FRAMES);
    this.writeAt = tapCount - 1;
    this.passes = PASS_HOP_FRAMES.map((frames) => {
      const filter = arena.floats(PHASE_COUNT * tapCount);
      const cutoff = Math.min(1, frames / hopFrames);
      const step = (PHASE_COUNT * hopFrames) / frames;
      for (const phase of new Set(Array.from({ length: frames }, (_, n) => (n * step) % PHASE_COUNT))) {
        filter.set(interpolatorTaps(tapCount, phase / PHASE_COUNT, cutoff, KAISER_BETA), phase * tapCount);
      }
      const estimator = new SpeechEstimator(arena, residentWeights(weights), keptHops * frames);
      return { estimator, hop: arena.floats(frames), filter };
    });
  }

  /** That the latest audio holds speech, by the pass that is surer of it. */
  get probability(): number {
    return Math.max(this.passes[0].estimator.probability, this.passes[1].estimator.probability);
  }

  get hasHop(): boolean {
    return this.writeAt - this.readAt >= this.tapCount - 1 + this.shape.hopFrames;
  }

  /** Queues a block of the sum of the rows, each times its gain. Every whole hop must have been run since the last. */
  write(rows: readonly Float32Array[], gains: readonly number[], frames: number, start = 0): void {
    this.queue.copyWithin(0, this.readAt, this.writeAt);
    this.writeAt -= this.readAt;
    this.readAt = 0;
    const target = this.queue.byteOffset + 4 * this.writeAt;
    kernels.clearSamples(target, frames);
    for (let row = 0; row < gains.length; row++) {
      if (gains[row] !== 0) kernels.addScaled(rows[row].byteOffset + 4 * start, target, frames, gains[row]);
    }
    this.writeAt += frames;
  }

  runHop(): void {
    const { hopFrames } = this.shape;
    const input = this.queue.byteOffset + 4 * this.readAt;
    for (let index = 0; index < this.passes.length; index++) {
      const { estimator, hop, filter } = this.passes[index];
      const step = (PHASE_COUNT * hopFrames) / hop.length;
      kernels.resampleRow(input, hop.byteOffset, hop.length, filter.byteOffset, this.tapCount, PHASE_COUNT, 0, step);
      estimator.write(hop);
    }
    this.readAt += hopFrames;
  }

  reset(): void {
    for (const { estimator } of this.passes) estimator.reset();
    this.queue.fill(0);
    this.readAt = 0;
    this.writeAt = this.tapCount - 1;
  }
}
