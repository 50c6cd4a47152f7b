/** Keeps coded audio that is stored as samples, such as a DTS CD or Dolby E, from being played as full-scale noise. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import type { Decoder, StreamHeader } from './decoder.ts';
import { type CodedAudio, SyncFinder } from './sync-words.ts';

/** Two of the longest DTS frames, and four of AC-3 or Dolby E. */
const LOOK_AHEAD_FRAMES = 8192;

export class CodedAudioError extends PeriphonError {
  override name = 'CodedAudioError';
  readonly codec: string;
  /** No channel holds anything else. */
  readonly fillsFile: boolean;

  constructor(subject: string, { name, channels }: CodedAudio, channelCount: number, atS: number) {
    const fillsFile = channels.length === channelCount;
    const where = fillsFile
      ? ''
      : ` in channel${channels.length > 1 ? 's' : ''} ${channels.map((channel) => channel + 1).join(' and ')}`;
    const when = atS > 0 ? ` near ${atS.toFixed(1)} s` : '';
    const others = fillsFile ? '' : ', or pick other channels (--input-layout tracks --track 1+2)';
    super(
      `${subject} holds ${name} stored as PCM${where}${when}, which would play as full-scale noise; decode it first${others}.`,
    );
    this.codec = name;
    this.fillsFile = fillsFile;
  }
}

/** It reads ahead at the start, after a seek, and wherever a block may hold a sync word. */
export class CodedAudioGuard implements Decoder {
  readonly header: StreamHeader;
  private readonly arena = new Arena();
  private readonly decoder: Decoder;
  private readonly subject: string;
  private readonly notes: readonly string[];
  private readonly isUsed: boolean[];
  private readonly finder: SyncFinder;
  private readonly queue: readonly Float32Array[];
  private queuedFrames = 0;
  private hasJumped = true;
  private position = 0;

  /** `notes` join the decoder's warnings. */
  constructor(decoder: Decoder, subject: string, notes: readonly string[]) {
    this.notes = notes;
    this.header = decoder.header;
    this.decoder = decoder;
    this.subject = subject;
    this.isUsed = new Array(this.header.channels).fill(true);
    this.finder = new SyncFinder(this.arena, this.isUsed);
    this.queue = this.arena.planes(this.header.channels, MAX_BLOCK_FRAMES + LOOK_AHEAD_FRAMES).rows;
  }

  get warnings(): Set<string> {
    return new Set([...this.notes, ...this.decoder.warnings]);
  }

  /** What a channel holds does not matter once it is left out. */
  ignore(channel: number): void {
    this.isUsed[channel] = false;
  }

  /** Throws if coded audio comes within the next `frames`, or soon after them. */
  async check(frames = 0): Promise<void> {
    await this.fillQueue(frames + LOOK_AHEAD_FRAMES);
    const found = this.finder.find(this.queue, this.queuedFrames);
    if (found)
      throw new CodedAudioError(this.subject, found, this.queue.length, this.position / this.header.sampleRate);
    this.hasJumped = false;
  }

  async read(rows: readonly Float32Array[], frames: number): Promise<number> {
    const { queue } = this;
    if (this.hasJumped) await this.check();
    if (this.queuedFrames === 0) {
      const count = await this.decoder.read(rows, frames);
      if (!this.finder.mayOccur(rows, count)) return this.advance(count);
      for (const [channel, row] of queue.entries()) row.set(rows[channel].subarray(0, count));
      this.queuedFrames = count;
    }
    await this.fillQueue(frames);
    const count = Math.min(frames, this.queuedFrames);
    if (this.finder.mayOccur(queue, count)) await this.check(count);
    for (const [channel, row] of queue.entries()) {
      rows[channel].set(row.subarray(0, count));
      row.copyWithin(0, count, this.queuedFrames);
    }
    this.queuedFrames -= count;
    return this.advance(count);
  }

  seek(frame: number): Promise<void> {
    this.queuedFrames = 0;
    this.hasJumped = true;
    this.position = frame;
    return this.decoder.seek(frame);
  }

  close(): Promise<void> {
    return this.decoder.close().finally(() => this.arena.dispose());
  }

  private advance(frames: number): number {
    this.position += frames;
    return frames;
  }

  private async fillQueue(frames: number): Promise<void> {
    while (this.queuedFrames < frames) {
      const wanted = Math.min(MAX_BLOCK_FRAMES, frames - this.queuedFrames);
      const count = await this.decoder.read(
        this.queue.map((row) => row.subarray(this.queuedFrames)),
        wanted,
      );
      this.queuedFrames += count;
      if (count < wanted) return;
    }
  }
}
