/**
 * The steps of an export, as streams of blocks that are time-aligned with the source. V8 takes about 10 ms to optimise
 * each generator that the blocks pass through, so the usual render keeps to few.
 */
import type { Chain } from '../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import { Arena, clearPlanes } from '../../dsp/kernels/arena.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import type { AudioSource } from '../files/audio/source.ts';
import { resampledLength } from '../plan/mix.ts';

/** The rows come from an `Arena`, and are valid until the next block is requested. */
export interface Block {
  readonly rows: readonly Float32Array[];
  readonly frames: number;
}

export type Blocks = AsyncIterable<Block>;

/** `watch` sees each block first, and may change it in place. */
export async function* readBlocks(
  source: AudioSource,
  rows: readonly Float32Array[],
  limit = Number.POSITIVE_INFINITY,
  watch?: (block: Block) => void,
): Blocks {
  for (let left = limit; left > 0; ) {
    const frames = await source.read(rows, Math.min(left, MAX_BLOCK_FRAMES));
    if (frames === 0) return;
    left -= frames;
    const block = { rows, frames };
    watch?.(block);
    yield block;
  }
}

/** Passes the blocks through, and calls `watch` with each. */
export async function* tapped(blocks: Blocks, watch: (block: Block) => Promise<void> | void): Blocks {
  for await (const block of blocks) {
    await watch(block);
    yield block;
  }
}

/** Puts the blocks in the chain's input, scrubbed, and then silence for its latency and `tailFrames`. */
export async function* intoChain(blocks: Blocks, chain: Chain, tailFrames: number): Blocks {
  const { rows } = chain.input;
  for await (const input of blocks) {
    if (input.frames === 0) continue;
    if (input.rows !== rows)
      for (const [index, row] of rows.entries()) row.set(input.rows[index].subarray(0, input.frames));
    chain.scrubInput(input.frames);
    yield { rows, frames: input.frames };
  }
  for (let left = chain.latencyFrames + tailFrames; left > 0; left -= MAX_BLOCK_FRAMES) {
    clearPlanes(chain.input);
    yield { rows, frames: Math.min(left, MAX_BLOCK_FRAMES) };
  }
}

/** Calls `finish` to fill the chain's output for each block, and yields that output without the chain's latency. */
export async function* outOfChain(blocks: Blocks, chain: Chain, finish: (frames: number) => void): Blocks {
  const { rows } = chain.output;
  let latencyLeft = chain.latencyFrames;
  for await (const { frames } of blocks) {
    finish(frames);
    const dropped = Math.min(latencyLeft, frames);
    latencyLeft -= dropped;
    if (dropped > 0) for (const row of rows) row.copyWithin(0, dropped, frames);
    if (dropped < frames) yield { rows, frames: frames - dropped };
  }
}

/** Compensates for the chain's latency, and continues for `tailFrames` after the input. `afterRun` sees the chain's own rows. */
export function throughChain(
  blocks: Blocks,
  chain: Chain,
  tailFrames: number,
  afterRun?: (frames: number) => void,
): Blocks {
  return outOfChain(intoChain(blocks, chain, tailFrames), chain, (frames) => {
    chain.runLinks(frames);
    chain.throwIfFailed();
    afterRun?.(frames);
  });
}

export async function* resampled(blocks: Blocks, channels: number, fromRate: number, toRate: number): Blocks {
  const { Resampler } = await import('../../dsp/blocks/resampler.ts');
  const arena = new Arena();
  try {
    const resampler = new Resampler(arena, channels, fromRate, toRate);
    const { rows } = arena.planes(channels);
    const silence = arena.planes(channels).rows;
    let inputFrames = 0;
    let outputFrames = 0;
    const framesDue = (): number => resampledLength(inputFrames, fromRate, toRate) - outputFrames;
    const drain = function* (): Iterable<Block> {
      for (;;) {
        const frames = resampler.read(rows, Math.min(MAX_BLOCK_FRAMES, framesDue()));
        if (frames === 0) return;
        outputFrames += frames;
        yield { rows, frames };
      }
    };
    for await (const block of blocks) {
      resampler.write(block.rows, block.frames);
      inputFrames += block.frames;
      yield* drain();
    }
    while (framesDue() > 0) {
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
