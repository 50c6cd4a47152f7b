import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { historyFrames, Ring, type Rows } from '../signal/ring.ts';
import type { Feed, SourceFormat } from './feed.ts';
import type { Chunk, ReadAhead } from './read-ahead.ts';

/** Enough to cover the usual chain's latency. */
const MARGIN_S = 0.1;

export class FileFeed implements Feed {
  readonly leadFrames: number = Number.POSITIVE_INFINITY;
  readonly firstFrame: number;
  endFrame: number | null = null;
  readonly ahead: ReadAhead;
  private readonly arena = new Arena();
  private readonly ring: Ring;
  private readonly block: Rows;
  private readonly marginFrames: number;
  private readonly keptFrames: number;
  /** Where the stream jumped to a new place in the source. */
  private readonly jumps: { readonly frame: number; readonly position: number }[];
  private chunk: Chunk | undefined;
  private usedFrames = 0;

  /** The stream's frame `frame` is the source's frame `position`, where `ahead` begins. */
  constructor(ahead: ReadAhead, { sampleRate, layout }: SourceFormat, frame: number, position: number) {
    this.ahead = ahead;
    this.firstFrame = frame;
    this.keptFrames = historyFrames(sampleRate);
    this.ring = new Ring(this.arena, layout.speakers.length, this.keptFrames, frame);
    this.block = this.arena.planes(layout.speakers.length).rows;
    this.marginFrames = MARGIN_S * sampleRate;
    this.jumps = [{ frame, position }];
  }

  prepare(frame: number): boolean {
    const inHand = (this.chunk?.rows[0].length ?? 0) - this.usedFrames + this.ahead.heldFrames;
    return this.ahead.hasEnded || this.ring.end + inHand >= frame + this.marginFrames;
  }

  read(frame: number, rows: Rows, frames: number): void {
    while (this.ring.end < frame + frames && this.extend());
    this.ring.read(frame, rows, frames);
  }

  sourceFrameAt(frame: number): number {
    const until = Math.min(frame, this.endFrame ?? frame);
    const jump = this.jumps.findLast((candidate) => candidate.frame <= until) ?? this.jumps[0];
    return Math.max(0, jump.position + until - jump.frame);
  }

  dispose(): void {
    this.ahead.close();
    this.arena.dispose();
  }

  private extend(): boolean {
    if (this.endFrame !== null) return false;
    if (!this.chunk || this.usedFrames === this.chunk.rows[0].length) this.takeChunk();
    const { chunk, block, usedFrames } = this;
    if (!chunk) return false;
    const frames = Math.min(MAX_BLOCK_FRAMES, chunk.rows[0].length - usedFrames);
    for (let row = 0; row < block.length; row++)
      block[row].set(chunk.rows[row].subarray(usedFrames, usedFrames + frames));
    this.ring.write(block, frames);
    this.usedFrames += frames;
    return true;
  }

  private takeChunk(): void {
    const { jumps, ring } = this;
    this.chunk = this.ahead.take();
    this.usedFrames = 0;
    if (!this.chunk) {
      if (this.ahead.hasEnded) this.endFrame = ring.end;
    } else if (this.chunk.position !== this.sourceFrameAt(ring.end)) {
      jumps.push({ frame: ring.end, position: this.chunk.position });
      while (jumps[1].frame < ring.end - this.keptFrames) jumps.shift();
    }
  }
}
