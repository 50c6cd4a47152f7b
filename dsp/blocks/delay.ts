import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';

/** Delays one row by a whole number of frames. It may work in place. */
export class Delay {
  private readonly delayFrames: number;
  private readonly ring: Float32Array;
  private writeAt = 0;

  constructor(arena: Arena, delayFrames: number) {
    this.delayFrames = delayFrames;
    this.ring = arena.floats(delayFrames + MAX_BLOCK_FRAMES);
  }

  process(input: Float32Array, output: Float32Array, frames: number): void {
    const { length, byteOffset: ring } = this.ring;
    const written = Math.min(frames, length - this.writeAt);
    kernels.copySamples(input.byteOffset, ring + 4 * this.writeAt, written);
    kernels.copySamples(input.byteOffset + 4 * written, ring, frames - written);
    const readAt = (this.writeAt + length - this.delayFrames) % length;
    const read = Math.min(frames, length - readAt);
    kernels.copySamples(ring + 4 * readAt, output.byteOffset, read);
    kernels.copySamples(ring, output.byteOffset + 4 * read, frames - read);
    this.writeAt = (this.writeAt + frames) % length;
  }

  reset(): void {
    this.ring.fill(0);
  }
}
