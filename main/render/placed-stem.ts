/** One source on the timeline of a mix: through its chain, at the mix's rate, with silence before and after it. */
import type { Chain } from '../../dsp/core/chain.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import type { AudioSource } from '../files/audio/source.ts';
import { resampledLength } from '../plan/mix.ts';
import { BlockReader } from './block-reader.ts';
import { type Blocks, readBlocks, resampled, throughChain } from './blocks.ts';

/** After a seek, this much earlier audio primes a chain, or the rate converter. */
const CHAIN_PRE_ROLL_S = 3;
const CONVERTER_PRE_ROLL_S = 0.05;

export interface Placement {
  readonly sampleRate: number;
  readonly startFrame: number;
  /** At the source's rate. Its owner frees it. */
  readonly chain: Chain | null;
  /** How much of the chain's decay follows the source. */
  readonly tailFrames: number;
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

export class PlacedStem {
  private readonly source: AudioSource;
  private readonly placement: Placement;
  private readonly arena = new Arena();
  private readonly sourceRows: readonly Float32Array[];
  private reader: BlockReader | null = null;
  private position = 0;
  private hasRead = false;

  constructor(source: AudioSource, placement: Placement) {
    this.source = source;
    this.placement = placement;
    this.sourceRows = placement.chain?.input.rows ?? this.arena.planes(source.layout.speakers.length).rows;
  }

  /** Where the source ends on the timeline, with `tailFrames` after it. Infinite until that is known. */
  endFrame(tailFrames = 0): number {
    const { frames, sampleRate } = this.source.info;
    if (frames === null) return Number.POSITIVE_INFINITY;
    return this.placement.startFrame + resampledLength(frames + tailFrames, sampleRate, this.placement.sampleRate);
  }

  async seek(frame: number): Promise<void> {
    await this.reader?.close();
    this.reader = null;
    this.position = frame;
  }

  /** Fills the first `frames` of the rows, and returns whether any of them is the stem's. */
  async read(rows: readonly Float32Array[], frames: number): Promise<boolean> {
    const ownFrame = this.position - this.placement.startFrame;
    const leadFrames = Math.min(frames, Math.max(0, -ownFrame));
    const isOver = this.position >= this.endFrame(this.placement.tailFrames);
    this.position += frames;
    let count = 0;
    if (leadFrames < frames && !isOver) {
      this.reader ??= await this.readerFrom(Math.max(0, ownFrame));
      count = await this.reader.read(rows, frames - leadFrames, leadFrames);
    }
    if (count < frames) for (const row of rows) row.fill(0, 0, leadFrames).fill(0, leadFrames + count, frames);
    return count > 0;
  }

  async dispose(): Promise<void> {
    await this.reader?.close();
    this.arena.dispose();
  }

  /** The pre-roll starts where the two rates' samples coincide, so a seek keeps the converter's phase. */
  private async readerFrom(ownFrame: number): Promise<BlockReader> {
    const { source } = this;
    const { sampleRate, chain, tailFrames } = this.placement;
    const ownRate = source.info.sampleRate;
    const period = sampleRate / commonDivisor(sampleRate, ownRate);
    const preRollS = chain?.links.length ? CHAIN_PRE_ROLL_S : ownRate === sampleRate ? 0 : CONVERTER_PRE_ROLL_S;
    const firstFrame = Math.max(0, Math.floor((ownFrame - preRollS * sampleRate) / period)) * period;
    const sourceFrame = (firstFrame * ownRate) / sampleRate;
    if (this.hasRead || sourceFrame > 0) {
      await source.seek(sourceFrame);
      chain?.reset(sourceFrame);
    }
    this.hasRead = true;
    let blocks: Blocks = readBlocks(source, this.sourceRows);
    if (chain) blocks = throughChain(blocks, chain, tailFrames);
    const channels = (chain?.output.rows ?? this.sourceRows).length;
    const reader = new BlockReader(ownRate === sampleRate ? blocks : resampled(blocks, channels, ownRate, sampleRate));
    await reader.read([], ownFrame - firstFrame);
    return reader;
  }
}
