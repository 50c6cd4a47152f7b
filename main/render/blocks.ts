/** Audio on its way through an export, as streams of blocks that line up with the source. */
import type { Chain } from '../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import { Arena, clearPlanes } from '../../dsp/kernels/arena.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import type { AudioSource } from '../files/audio/source.ts';

/** The rows come from an `Arena`, and last until the next block is asked for. */
export interface Block {
  readonly rows: readonly Float32Array[];
  readonly frames: number;
}

export type Blocks = AsyncIterable<Block>;

export async function* readBlocks(
  source: AudioSource,
  rows: readonly Float32Array[],
  limit = Number.POSITIVE_INFINITY,
): Blocks {
  for (let left = limit; left > 0; ) {
    const frames = await source.read(rows, Math.min(left, MAX_BLOCK_FRAMES));
    if (frames === 0) return;
    left -= frames;
    yield { rows, frames };
  }
}

/** Shows each block to `watch` on its way. */
export async function* tapped(blocks: Blocks, watch: (block: Block) => Promise<void> | void): Blocks {
  for await (const block of blocks) {
    await watch(block);
    yield block;
  }
}

/** Takes the chain's latency off, and goes on for `tailFrames` after the input. `afterRun` sees the chain's own rows. */
export async function* throughChain(
  blocks: Blocks,
  chain: Chain,
  tailFrames: number,
  afterRun?: (frames: number) => void,
): Blocks {
  const { rows } = chain.output;
  let early = chain.latencyFrames;
  const run = (frames: number): Block => {
    chain.run(frames);
    afterRun?.(frames);
    const dropped = Math.min(early, frames);
    early -= dropped;
    if (dropped > 0) for (const row of rows) row.copyWithin(0, dropped, frames);
    return { rows, frames: frames - dropped };
  };
  for await (const input of blocks) {
    if (input.rows !== chain.input.rows) {
      for (const [index, row] of chain.input.rows.entries()) row.set(input.rows[index].subarray(0, input.frames));
    }
    const output = run(input.frames);
    if (output.frames > 0) yield output;
  }
  for (let left = chain.latencyFrames + tailFrames; left > 0; left -= MAX_BLOCK_FRAMES) {
    clearPlanes(chain.input);
    const output = run(Math.min(left, MAX_BLOCK_FRAMES));
    if (output.frames > 0) yield output;
  }
}

export function resampledLength(frames: number, fromRate: number, toRate: number): number {
  return frames === 0 ? 0 : Math.max(1, Math.round((frames * toRate) / fromRate));
}

export async function* resampled(blocks: Blocks, channels: number, fromRate: number, toRate: number): Blocks {
  const { Resampler } = await import('../../dsp/blocks/resampler.ts');
  const arena = new Arena();
  try {
    const resampler = new Resampler(arena, channels, fromRate, toRate);
    const { rows } = arena.planes(channels);
    const silence = arena.planes(channels).rows;
    let taken = 0;
    let made = 0;
    const owed = (): number => resampledLength(taken, fromRate, toRate) - made;
    const drain = function* (): Iterable<Block> {
      for (;;) {
        const frames = resampler.read(rows, Math.min(MAX_BLOCK_FRAMES, owed()));
        if (frames === 0) return;
        made += frames;
        yield { rows, frames };
      }
    };
    for await (const block of blocks) {
      resampler.write(block.rows, block.frames);
      taken += block.frames;
      yield* drain();
    }
    while (owed() > 0) {
      resampler.write(silence, MAX_BLOCK_FRAMES);
      yield* drain();
    }
  } finally {
    arena.dispose();
  }
}

/** Changes the blocks in place. */
export function scaled(blocks: Blocks, gain: number): Blocks {
  if (gain === 1) return blocks;
  return tapped(blocks, ({ rows, frames }) => {
    for (const row of rows) kernels.scale(row.byteOffset, row.byteOffset, frames, gain);
  });
}
