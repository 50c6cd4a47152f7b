import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import { type Arena, clearPlanes, type Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { interpolatorTaps } from './sinc.ts';

/** `taps` and `phases` count at the lower of the two rates. The stop band begins at half that rate. */
const QUALITIES = {
  /** Flat to 20 kHz at 44.1 kHz; aliases 130 dB down. */
  master: { taps: 200, phases: 2048, stopDb: 136 },
  /** A shorter look-ahead and a table that is quick to make, with a ratio that may be trimmed. */
  live: { taps: 96, phases: 256, stopDb: 100 },
} as const;

const greatestCommonDivisor = (a: number, b: number): number => (b === 0 ? a : greatestCommonDivisor(b, a % b));

/**
 * A streaming sample-rate converter with no delay: output frame 0 is input frame 0. `write` a block, then `read`
 * until it returns 0. At the end, write `lookAheadFrames` of silence to get the last frames out.
 */
export class Resampler {
  readonly lookAheadFrames: number;
  private readonly tapCount: number;
  private readonly phaseCount: number;
  private readonly table: Float32Array;
  private readonly queue: Planes;
  /** In phases: whole numbers for a simple ratio, so that no error builds up. */
  private readonly nominalStep: number;
  private step: number;
  private position = 0;
  private queuedFrames = 0;

  constructor(
    arena: Arena,
    channelCount: number,
    fromRate: number,
    toRate: number,
    quality: keyof typeof QUALITIES = 'master',
  ) {
    const { taps, phases, stopDb } = QUALITIES[quality];
    const narrowing = Math.min(1, toRate / fromRate);
    const exactPhases = toRate / greatestCommonDivisor(fromRate, toRate);
    const finePhases = Math.ceil(phases * narrowing);
    this.tapCount = 8 * Math.ceil(taps / narrowing / 8);
    this.phaseCount = quality === 'master' && exactPhases <= finePhases ? exactPhases : finePhases;
    this.lookAheadFrames = this.tapCount / 2;
    this.nominalStep = (this.phaseCount * fromRate) / toRate;
    this.step = this.nominalStep;
    // Kaiser's rules for the window's shape and the width of its transition.
    const beta = 0.1102 * (stopDb - 8.7);
    const cutoff = narrowing - (stopDb - 7.95) / (2.285 * 2 * Math.PI * this.tapCount);
    this.table = arena.floats((this.phaseCount + 1) * this.tapCount);
    for (let phase = 0; phase <= this.phaseCount; phase++) {
      this.table.set(interpolatorTaps(this.tapCount, phase / this.phaseCount, cutoff, beta), phase * this.tapCount);
    }
    this.queue = arena.planes(channelCount, this.tapCount + 2 * MAX_BLOCK_FRAMES);
    this.reset();
  }

  /** Input frames that `write` can take now: at least MAX_BLOCK_FRAMES once `read` has returned 0. */
  get freeFrames(): number {
    return this.queue.rows[0].length - this.queuedFrames + Math.floor(this.position / this.phaseCount);
  }

  /** Input frames written and not yet played, the look-ahead included. */
  get pendingFrames(): number {
    return this.queuedFrames - (this.lookAheadFrames - 1) - this.position / this.phaseCount;
  }

  /** Above 1, the input is used up faster. For following another clock. */
  setSpeed(factor: number): void {
    this.step = this.nominalStep * factor;
  }

  write(rows: readonly Float32Array[], frames: number, rowOffset = 0): void {
    if (frames > this.freeFrames) throw new RangeError('The resampler is full; read from it first.');
    const used = Math.floor(this.position / this.phaseCount);
    const kept = this.queuedFrames - used;
    for (let row = 0; row < this.queue.rows.length; row++) {
      const queue = this.queue.rows[row].byteOffset;
      kernels.copySamples(queue + 4 * used, queue, kept);
      kernels.copySamples(rows[row].byteOffset + 4 * rowOffset, queue + 4 * kept, frames);
    }
    this.position -= used * this.phaseCount;
    this.queuedFrames = kept + frames;
  }

  /** Returns how many frames it made, up to `maxFrames`. */
  read(rows: readonly Float32Array[], maxFrames: number, rowOffset = 0): number {
    const { tapCount, phaseCount, position, step } = this;
    // The small margin keeps rounding from adding a frame that falls exactly on the end.
    const ready = Math.ceil(((this.queuedFrames - tapCount + 1) * phaseCount - position) / step - 1e-6);
    const frames = Math.max(0, Math.min(maxFrames, ready));
    for (let row = 0; row < this.queue.rows.length; row++) {
      const output = rows[row].byteOffset + 4 * rowOffset;
      kernels.resampleRow(
        this.queue.rows[row].byteOffset,
        output,
        frames,
        this.table.byteOffset,
        tapCount,
        phaseCount,
        position,
        step,
      );
    }
    this.position += frames * step;
    return frames;
  }

  reset(): void {
    clearPlanes(this.queue);
    this.queuedFrames = this.lookAheadFrames - 1;
    this.position = 0;
  }
}
