import { Arena } from '../../../dsp/kernels/arena.ts';
import { CHUNK_FRAMES, type Chunk, type ChunkQueue, type Feed } from './feed.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** Enough to cover the usual chain's latency. */
const MARGIN_S = 0.1;

export class FileFeed implements Feed {
  readonly leadFrames: number = Number.POSITIVE_INFINITY;
  readonly firstFrame: number;
  endFrame: number | null = null;
  private readonly queue: ChunkQueue;
  private readonly arena = new Arena();
  private readonly ring: Ring;
  private readonly block: Rows;
  private readonly marginFrames: number;
  private readonly keptFrames: number;
  /** The chunks at which the feed jumped to a new place in the source, oldest first. */
  private readonly jumps: Required<Chunk>[];

  /** The feed's frame `frame` is the source's frame `position`, where the queue begins. */
  constructor(queue: ChunkQueue, sampleRate: number, channelCount: number, frame: number, position: number) {
    this.queue = queue;
    this.firstFrame = frame;
    this.keptFrames = historyFrames(sampleRate);
    this.ring = new Ring(this.arena, channelCount, this.keptFrames, frame);
    this.block = this.arena.planes(channelCount, CHUNK_FRAMES).rows;
    this.marginFrames = MARGIN_S * sampleRate;
    this.jumps = [{ frame, position, rows: [] }];
  }

  prepare(frame: number): boolean {
    return this.queue.hasEnded || this.ring.end + this.queue.heldFrames >= frame + this.marginFrames;
  }

  read(frame: number, rows: Rows, frames: number, firstChannel = 0): void {
    while (this.ring.end < frame + frames && this.endFrame === null && this.takeChunk());
    this.ring.read(frame, rows, frames, firstChannel);
  }

  sourceFrameAt(frame: number): number {
    const until = Math.min(frame, this.endFrame ?? frame);
    let index = this.jumps.length - 1;
    while (index > 0 && this.jumps[index].frame > until) index--;
    return Math.max(0, this.jumps[index].position + until - this.jumps[index].frame);
  }

  dispose(): void {
    this.arena.dispose();
  }

  private takeChunk(): boolean {
    const { block, jumps, ring } = this;
    const chunk = this.queue.take();
    if (!chunk) {
      if (this.queue.hasEnded) this.endFrame = ring.end;
      return false;
    }
    if (chunk.position !== this.sourceFrameAt(ring.end)) {
      chunk.frame = ring.end;
      jumps.push(chunk as Required<Chunk>);
      while (jumps[1].frame < ring.end - this.keptFrames) jumps.shift();
    }
    for (let row = 0; row < block.length; row++) block[row].set(chunk.rows[row]);
    ring.write(block, chunk.rows[0].length);
    return true;
  }
}
