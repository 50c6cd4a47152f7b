/** Keeps a second or two of a file decoded, in the order that it will play. */

import { clamp } from '../../../../dsp/core/units.ts';
import { crossFade } from '../../realtime/fade.ts';
import { CHUNK_FRAMES, type Chunk, type ChunkQueue } from '../../realtime/feed.ts';

const AHEAD_S = 1.5;
const SPLICE_S = 0.01;

/** Up to `frames` from `position`: fewer only at the end of the file. */
export type ReadFrames = (position: number, frames: number) => Promise<Float32Array[]>;

export interface Loop {
  readonly startFrame: number;
  /** Infinite for the end of the file. */
  readonly endFrame: number;
  /** If not, the stream only ends at `endFrame`. */
  readonly splices: boolean;
}

const endOf = (chunk: Chunk): number => chunk.position + chunk.rows[0].length;

/** Whether `next` carries on from `last` as smoothly as `last` itself moves, as in a sample cut to loop. */
function isSeamless(last: Float32Array, next: Float32Array): boolean {
  const end = last.length;
  const bend = (a: number, b: number, c: number): number => Math.abs(a - 2 * b + c);
  let usualBend = 1e-5;
  for (let n = Math.max(2, end - 64); n < end; n++)
    usualBend = Math.max(usualBend, bend(last[n - 2], last[n - 1], last[n]));
  return bend(last[end - 2], last[end - 1], next[0]) <= 2 * usualBend;
}

/** Extrapolates a row past its end by second-order linear prediction, as the one sine that fits it best. */
function continued(row: Float32Array, frames: number): Float32Array {
  let [product, energy] = [0, 0];
  for (let n = 1; n < row.length - 1; n++) {
    product += row[n] * (row[n - 1] + row[n + 1]);
    energy += row[n] ** 2;
  }
  const twiceCosine = clamp(product / energy || 0, -2, 2);
  let [before, last] = [row[row.length - 2], row[row.length - 1]];
  return Float32Array.from({ length: frames }, () => {
    [before, last] = [last, clamp(twiceCosine * last - before, -1, 1)];
    return last;
  });
}

export class ReadAhead implements ChunkQueue {
  /** The file has ended, or failed, and does not loop. */
  hasEnded = false;
  failure: unknown = null;
  private readonly chunks: Chunk[] = [];
  private readonly readFrames: ReadFrames;
  private readonly sampleRate: number;
  /** Where the audio that has been taken ends. */
  private takenTo: number;
  private loop: Loop | null;
  private filling: Promise<void> | null = null;
  /** Counts changes of the loop, so that a read that was under way is thrown away. */
  private loopVersion = 0;
  private isClosed = false;

  constructor(readFrames: ReadFrames, sampleRate: number, position: number, loop: Loop | null) {
    this.readFrames = readFrames;
    this.sampleRate = sampleRate;
    this.takenTo = position;
    this.loop = loop;
  }

  get heldFrames(): number {
    let frames = 0;
    for (let i = 0; i < this.chunks.length; i++) frames += this.chunks[i].rows[0].length;
    return frames;
  }

  take(): Chunk | undefined {
    const chunk = this.chunks.shift();
    if (chunk) this.takenTo = endOf(chunk);
    return chunk;
  }

  /** Keeps what still plays in a straight line, and reads the rest again. */
  setLoop(loop: Loop | null): void {
    if (JSON.stringify(loop) === JSON.stringify(this.loop)) return;
    this.loop = loop;
    let position = this.takenTo;
    const endFrame = loop && position <= loop.endFrame ? loop.endFrame : Number.POSITIVE_INFINITY;
    const kept = this.chunks.findIndex((chunk) => {
      const isStraight = chunk.position === position && endOf(chunk) <= endFrame;
      position = endOf(chunk);
      return !isStraight;
    });
    if (kept >= 0) this.chunks.length = kept;
    this.hasEnded = this.failure !== null;
    this.loopVersion++;
    void this.fill();
  }

  /** Starts a read if one is due. It is called after every block. */
  topUp(): void {
    if (!this.filling && !this.hasEnded && this.heldFrames < AHEAD_S * this.sampleRate) void this.fill();
  }

  /** Settles when it holds `seconds` of audio, or all that there is. */
  async fill(seconds = AHEAD_S): Promise<void> {
    while (!this.isClosed && !this.hasEnded && this.heldFrames < seconds * this.sampleRate) {
      this.filling ??= this.readChunk().finally(() => {
        this.filling = null;
      });
      await this.filling;
    }
  }

  close(): void {
    this.isClosed = true;
  }

  private async readChunk(): Promise<void> {
    const { loopVersion, loop } = this;
    const last = this.chunks.at(-1);
    const position = last ? endOf(last) : this.takenTo;
    try {
      let chunk = await this.readFrom(position, loop);
      if (chunk.rows[0].length === 0 && loop?.splices) chunk = await this.wrap(position, loop);
      if (loopVersion !== this.loopVersion) return;
      if (chunk.rows[0].length > 0) this.chunks.push(chunk);
      else this.hasEnded = true;
    } catch (error) {
      this.failure = error;
      this.hasEnded = true;
    }
  }

  /** Nothing, at or past the end of the loop. */
  private async readFrom(position: number, loop: Loop | null): Promise<Chunk> {
    const frames = Math.max(0, Math.min(CHUNK_FRAMES, (loop?.endFrame ?? Number.POSITIVE_INFINITY) - position));
    return { position, rows: await this.readFrames(position, frames) };
  }

  /** The loop's start, faded in over what would have followed `position`. The loop keeps its exact length. */
  private async wrap(position: number, loop: Loop): Promise<Chunk> {
    const spliceFrames = Math.round(SPLICE_S * this.sampleRate);
    const beforeFrames = Math.min(position, spliceFrames + 2);
    const around = await this.readFrames(position - beforeFrames, beforeFrames + spliceFrames);
    const chunk = await this.readFrom(loop.startFrame, loop);
    const frames = Math.min(spliceFrames, chunk.rows[0].length);
    if (frames === 0 || beforeFrames < 2 || around[0].length < beforeFrames) return chunk;
    const before = around.map((row) => row.subarray(0, beforeFrames));
    if (before.every((row, channel) => isSeamless(row, chunk.rows[channel]))) return chunk;
    const after = around.map((row, channel) =>
      row.length >= beforeFrames + frames ? row.subarray(beforeFrames) : continued(before[channel], frames),
    );
    crossFade(after, chunk.rows, frames, 0, 1 / frames);
    return chunk;
  }
}
