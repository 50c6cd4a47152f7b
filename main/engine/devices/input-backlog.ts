/**
 * Cuts an input into the output's blocks, when both are on one clock. Input then piles up only if the output has lost
 * time in a dropout, and that surplus is skipped, so that it does not stay as delay.
 */
import type { StreamFormat } from './streams.ts';

/** How long a sound server takes to find its pace, after a start or a dropout. */
const SETTLE_S = 0.2;
const MIN_WATCHED_BLOCKS = 3;
/** Its periods beat against ours, which moves the surplus by up to this much with no dropout. */
const USUAL_SURPLUS_BLOCKS = 1.5;
const CAPACITY_S = 2;

export class InputBacklog {
  /** True from the start, and from a reported dropout, until the surplus has been dealt with. */
  isSettling = true;
  private readonly samples: Float32Array;
  private readonly block: Float32Array;
  /** The same memory as `samples` and `block`. */
  private readonly sampleBytes: Buffer;
  private readonly blockBytes: Buffer;
  private readonly channelCount: number;
  private readonly blockS: number;
  private readonly lateSamples: number;
  private count = 0;
  private leastSurplus = Number.POSITIVE_INFINITY;
  private watchedBlocks = 0;
  /** Samples to skip with the next block. */
  private skipped = 0;

  /** After a skip, the input of a block may come up to `lateFrames` after the block is due. */
  constructor({ sampleRate, channelCount }: StreamFormat, blockFrames: number, lateFrames: number) {
    this.lateSamples = lateFrames * channelCount;
    this.channelCount = channelCount;
    this.blockS = blockFrames / sampleRate;
    this.block = new Float32Array(blockFrames * channelCount);
    this.samples = new Float32Array((CAPACITY_S * sampleRate + 4 * blockFrames) * channelCount);
    this.sampleBytes = Buffer.from(this.samples.buffer);
    this.blockBytes = Buffer.from(this.block.buffer);
  }

  get blockCount(): number {
    return (this.count - this.skipped) / this.block.length;
  }

  /** Takes interleaved floats. When it is full, the oldest make way. */
  push(bytes: Buffer): void {
    const length = bytes.length / 4;
    const excess = Math.max(0, this.count + length - this.samples.length);
    this.drop(excess);
    this.skipped = Math.max(0, this.skipped - excess);
    bytes.copy(this.sampleBytes, 4 * this.count);
    this.count += length;
  }

  /** Call it when a block is due, before any wait for it. A surplus that lasts is skipped with the next block. */
  watch(hasDroppedOut: boolean): void {
    const surplus = this.count + this.lateSamples - this.block.length;
    const isUsual = !this.isSettling && surplus <= USUAL_SURPLUS_BLOCKS * this.block.length;
    if (hasDroppedOut || isUsual) this.startWatching(hasDroppedOut);
    if (isUsual) return;
    this.leastSurplus = Math.min(this.leastSurplus, surplus);
    if (++this.watchedBlocks < Math.max(MIN_WATCHED_BLOCKS, SETTLE_S / this.blockS)) return;
    this.skipped = Math.max(0, this.leastSurplus);
    this.startWatching(false);
  }

  /** The next block, once `blockCount` is 1 or more. It is valid until the next call. A skip is cross-faded. */
  take(): Buffer {
    const { samples, block, skipped, channelCount } = this;
    this.sampleBytes.copy(this.blockBytes);
    for (let at = 0; skipped > 0 && at < block.length; at++) {
      const share = (at - (at % channelCount)) / block.length;
      block[at] += share * (samples[at + skipped] - samples[at]);
    }
    this.drop(block.length + skipped);
    this.skipped = 0;
    return this.blockBytes;
  }

  private startWatching(isSettling: boolean): void {
    this.isSettling = isSettling;
    this.leastSurplus = Number.POSITIVE_INFINITY;
    this.watchedBlocks = 0;
  }

  private drop(count: number): void {
    if (count > 0) this.samples.copyWithin(0, count, this.count);
    this.count -= count;
  }
}
