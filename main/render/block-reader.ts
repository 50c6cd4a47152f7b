import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import type { Block, Blocks } from './blocks.ts';

/** Takes a stream of blocks in pieces of any length. */
export class BlockReader {
  private readonly blocks: AsyncIterator<Block>;
  private block: Block | null = { rows: [], frames: 0 };
  private used = 0;

  constructor(blocks: Blocks) {
    this.blocks = blocks[Symbol.asyncIterator]();
  }

  /** Fills `rows` from frame `at` on, or skips if there are none. Returns how many frames: fewer only at the end. */
  async read(rows: readonly Float32Array[], frames: number, at = 0): Promise<number> {
    let done = 0;
    while (this.block && done < frames) {
      const { block, used } = this;
      if (used === block.frames) {
        this.block = (await this.blocks.next()).value ?? null;
        this.used = 0;
        continue;
      }
      const count = Math.min(frames - done, block.frames - used);
      for (const [index, row] of rows.entries())
        kernels.copySamples(block.rows[index].byteOffset + 4 * used, row.byteOffset + 4 * (at + done), count);
      this.used += count;
      done += count;
    }
    return done;
  }

  /** The next `frames` as blocks in `rows`. */
  async *take(rows: readonly Float32Array[], frames: number): Blocks {
    for (let left = frames; left > 0; ) {
      const count = await this.read(rows, Math.min(left, MAX_BLOCK_FRAMES));
      if (count === 0) return;
      left -= count;
      yield { rows, frames: count };
    }
  }

  async close(): Promise<void> {
    await this.blocks.return?.();
  }
}
