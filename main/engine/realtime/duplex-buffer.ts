import type { Arena } from '../../../dsp/kernels/arena.ts';
import { fade } from './fade.ts';
import { Ring, type Rows } from './ring.ts';

const FADE_S = 0.005;

/** Holds an input that runs in step with the output, from its arrival until the next block is made. It adds no delay. */
export class DuplexBuffer {
  readonly dropouts = 0;
  readonly delayS = 0;
  private readonly ring: Ring;
  private readonly bufferFrames: number;
  private readonly fadeStep: number;
  private readFrame = 0;

  constructor(arena: Arena, channelCount: number, sampleRate: number, bufferFrames: number) {
    this.ring = new Ring(arena, channelCount, bufferFrames, 0);
    this.bufferFrames = bufferFrames;
    this.fadeStep = 1 / (FADE_S * sampleRate);
  }

  push(rows: Rows, frames: number): void {
    this.ring.write(rows, frames);
    // Blocks that came before the first was wanted are too old.
    this.readFrame = Math.max(this.readFrame, this.ring.end - this.bufferFrames);
  }

  /** Gives silence until the stream has started. */
  pull(rows: Rows, frames: number): void {
    this.ring.read(this.readFrame, rows, frames);
    fade(rows, frames, this.readFrame * this.fadeStep, this.fadeStep);
    this.readFrame = Math.min(this.ring.end, this.readFrame + frames);
  }
}
