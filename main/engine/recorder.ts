/** Records the chain's output to a 32-bit float WAV whose header is kept up to date, so a crash leaves it readable. */
import { type FileHandle, open } from 'node:fs/promises';
import type { Chain } from '../../dsp/core/chain.ts';
import { PeriphonError } from '../../dsp/core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import { FLOAT32_PCM, PcmCodec } from '../../dsp/kernels/pcm.ts';
import { inWavOrder } from '../files/audio/channel-order.ts';
import type { AudioDescription } from '../files/audio/writer.ts';
import { wavHeader } from '../files/formats/wav/header.ts';
import { fileError } from '../files/io/file-errors.ts';
import type { Program } from './signal/program.ts';
import type { Rows } from './signal/ring.ts';

/** How much a crash may lose. */
const FLUSH_S = 0.25;
const LONGEST_BACKLOG_S = 20;

export class Recorder {
  readonly path: string;
  /** Why it has stopped by itself. What came before is in the file. */
  failure: PeriphonError | null = null;
  private readonly arena = new Arena();
  private readonly file: FileHandle;
  private readonly audio: AudioDescription;
  private readonly headerBytes: number;
  private readonly rows: Rows;
  private readonly fileRows: Rows;
  private readonly codec: PcmCodec;
  private readonly block: Uint8Array;
  private pending: Buffer[] = [];
  private takenFrames = 0;
  private flushedFrames = 0;
  private writtenFrames = 0;
  private writing: Promise<void>;

  static async create(path: string, chain: Chain): Promise<Recorder> {
    try {
      return new Recorder(path, await open(path, 'wx'), chain);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw fileError('write', path, error);
      throw new PeriphonError(`"${path}" exists, and a recording never replaces a file; choose another name.`);
    }
  }

  private constructor(path: string, file: FileHandle, { sampleRate, outputLayout: layout }: Chain) {
    this.path = path;
    this.file = file;
    this.audio = { sampleRate, layout, pcm: FLOAT32_PCM };
    this.headerBytes = wavHeader(this.audio, 0).length;
    this.rows = this.arena.planes(layout.speakers.length).rows;
    this.fileRows = inWavOrder(layout).order.map((place) => this.rows[place]);
    this.codec = new PcmCodec(this.arena, FLOAT32_PCM, this.rows.length);
    this.block = this.arena.bytes(MAX_BLOCK_FRAMES * this.codec.frameBytes);
    this.writing = this.append(Buffer.alloc(0));
  }

  get seconds(): number {
    return this.takenFrames / this.audio.sampleRate;
  }

  process(program: Program, frame: number, frames: number): void {
    const { sampleRate, layout } = this.audio;
    if (program.chain.sampleRate !== sampleRate || program.chain.outputLayout.name !== layout.name) {
      this.giveUp('the layout or the sample rate changed; start a new recording');
    } else if (this.takenFrames - this.writtenFrames > LONGEST_BACKLOG_S * sampleRate) {
      this.giveUp('the disk cannot keep up; record to a faster one');
    }
    if (this.failure) return;
    program.read(frame, this.rows, frames);
    this.codec.encode(this.fileRows, this.block.byteOffset, frames);
    this.pending.push(Buffer.from(this.block.subarray(0, frames * this.codec.frameBytes)));
    this.takenFrames += frames;
    if (this.takenFrames - this.flushedFrames >= FLUSH_S * sampleRate) this.flush();
  }

  flush(): void {
    const bytes = Buffer.concat(this.pending);
    this.pending = [];
    this.flushedFrames = this.takenFrames;
    this.writing = this.writing.then(() => this.append(bytes));
  }

  async close(): Promise<void> {
    this.flush();
    this.arena.dispose();
    await this.writing;
    await this.file.close();
  }

  private giveUp(reason: string): void {
    this.failure ??= new PeriphonError(`The recording "${this.path}" has ended, because ${reason}.`);
  }

  /** The samples go first, so the header never promises more than the file holds. */
  private async append(bytes: Buffer): Promise<void> {
    try {
      const at = this.headerBytes + this.writtenFrames * this.codec.frameBytes;
      for (let done = 0; done < bytes.length; ) {
        done += (await this.file.write(bytes, done, bytes.length - done, at + done)).bytesWritten;
      }
      this.writtenFrames += bytes.length / this.codec.frameBytes;
      await this.file.write(wavHeader(this.audio, this.writtenFrames), 0, this.headerBytes, 0);
    } catch (error) {
      this.failure ??= fileError('write', this.path, error);
    }
  }
}
