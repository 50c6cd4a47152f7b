import { UsageError } from '../core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import { scrubUnmeasurable } from '../core/scrub.ts';
import type { Arena } from '../kernels/arena.ts';
import { heap } from '../kernels/runtime.ts';

/** One array of samples for each channel. */
export type Channels = readonly ArrayLike<number>[];

/** Takes `frames` (up to MAX_BLOCK_FRAMES) from frame `start` of rows that are in the kernels' memory. */
type BlockHandler = (rows: readonly Float32Array[], start: number, frames: number) => void;

/** Hands a meter's input to its kernels, which read WebAssembly memory only, and one block at a time. */
export class BlockFeeder {
  private readonly arena: Arena;
  private readonly channelCount: number;
  private readonly onBlock: BlockHandler;
  /** Allocated when the first array from outside that memory arrives. */
  private copies: readonly Float32Array[] | null = null;

  constructor(arena: Arena, channelCount: number, onBlock: BlockHandler) {
    this.arena = arena;
    this.channelCount = channelCount;
    this.onBlock = onBlock;
  }

  feed(channels: Channels, frames: number): void {
    let isInHeap = true;
    for (let channel = 0; channel < this.channelCount; channel++) {
      const samples = channels[channel];
      if (!(samples?.length >= frames)) {
        throw new UsageError(
          `The meter needs ${this.channelCount} arrays of at least ${frames} samples, and channel ${channel + 1} has ${samples?.length ?? 'none'}; pass a list with one array for each channel.`,
        );
      }
      isInHeap &&= samples instanceof Float32Array && samples.buffer === heap;
    }
    for (let start = 0; start < frames; start += MAX_BLOCK_FRAMES) {
      const count = Math.min(MAX_BLOCK_FRAMES, frames - start);
      if (isInHeap) this.onBlock(channels as readonly Float32Array[], start, count);
      else this.onBlock(this.copy(channels, start, count), 0, count);
    }
  }

  /** NaN and infinity become silence, as in a chain: one of them would stay in a meter's filters for good. */
  private copy(channels: Channels, start: number, frames: number): readonly Float32Array[] {
    this.copies ??= this.arena.planes(this.channelCount).rows;
    for (let channel = 0; channel < this.channelCount; channel++) {
      const source = channels[channel];
      const target = this.copies[channel];
      for (let n = 0; n < frames; n++) target[n] = source[start + n];
    }
    scrubUnmeasurable(this.copies, frames);
    return this.copies;
  }
}
