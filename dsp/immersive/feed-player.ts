/** Mixes one feed into the speakers, with ITU-R BS.2127's timing: to the sample, and with linear ramps between blocks. */
import { kernels } from '../kernels/runtime.ts';
import type { Feed } from './feeds.ts';
import { blockIndexAt } from './scene.ts';

/** A time that is a whole frame may come out a hair above it in floating point. */
const ROUNDING_FRAMES = 1e-4;

export class FeedPlayer {
  private readonly feed: Feed;
  private readonly sampleRate: number;
  private readonly endFrame: number;
  /** The gains of block `loaded`, and those that its ramp starts from. */
  private to: Float32Array;
  private from: Float32Array;
  private loaded = Number.NaN;
  private next = 0;

  constructor(feed: Feed, sampleRate: number, gainCount: number) {
    this.feed = feed;
    this.sampleRate = sampleRate;
    this.endFrame = this.frameAt(feed.endS - feed.startS);
    this.to = new Float32Array(gainCount);
    this.from = new Float32Array(gainCount);
  }

  seek(frame: number): void {
    this.next = blockIndexAt(this.feed.blocks, (frame - 1) / this.sampleRate - this.feed.startS);
  }

  /** Adds the row at address `source` to those at `targets`, one for each gain. `first` is the frame of the file at which the rows start. */
  add(source: number, targets: readonly number[], first: number, frames: number): void {
    const { blocks } = this.feed;
    const last = Math.min(first + frames, this.endFrame);
    for (; this.next < blocks.length; this.next++) {
      const { startS, endS } = blocks[this.next];
      const start = Math.max(first, this.frameAt(startS));
      const end = this.frameAt(endS);
      if (start >= last) return;
      if (start < end) this.addBlock(source, targets, first, start, Math.min(end, last));
      if (end > last) return;
    }
  }

  /** The first frame at or after this time of the feed. */
  private frameAt(timeS: number): number {
    return Math.ceil((this.feed.startS + timeS) * this.sampleRate - ROUNDING_FRAMES);
  }

  private addBlock(source: number, targets: readonly number[], first: number, start: number, end: number): void {
    const { blocks } = this.feed;
    const { startS, rampS } = blocks[this.next];
    const ramps = rampS > 0 && this.next > 0 && blocks[this.next - 1].endS === startS;
    this.load(ramps);
    const { from, to } = this;
    const rampStart = this.frameAt(startS);
    const split = ramps ? Math.max(start, Math.min(end, this.frameAt(startS + rampS))) : start;
    // A ramp may start between two frames. One shorter than a frame holds at most that frame.
    const rampFrames = Math.max(rampS * this.sampleRate, 1e-3);
    const lead = Math.max(0, rampStart - (this.feed.startS + startS) * this.sampleRate);
    const rampAt = 4 * (start - first);
    const levelAt = 4 * (split - first);
    for (let row = 0; row < targets.length; row++) {
      if (to[row] === 0 && (split === start || from[row] === 0)) continue;
      const target = targets[row];
      if (split > start) {
        const step = (to[row] - from[row]) / rampFrames;
        kernels.addRamped(
          source + rampAt,
          target + rampAt,
          split - start,
          from[row] + step * lead,
          step,
          start - rampStart,
        );
      }
      if (to[row] !== 0 && end > split) kernels.addScaled(source + levelAt, target + levelAt, end - split, to[row]);
    }
  }

  private load(ramps: boolean): void {
    const { feed, next } = this;
    if (this.loaded === next) return;
    if (this.loaded === next - 1) [this.from, this.to] = [this.to, this.from];
    else if (ramps) feed.gainsOf(next - 1, this.from.fill(0));
    feed.gainsOf(next, this.to.fill(0));
    this.loaded = next;
  }
}
