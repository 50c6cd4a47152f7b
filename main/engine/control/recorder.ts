/** Records the chain's output to a 32-bit float WAV whose header is kept up to date, so a crash leaves it readable. */
import { type FileHandle, open } from 'node:fs/promises';
import type { Chain } from '../../../dsp/core/chain.ts';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { FLOAT32_PCM } from '../../../dsp/kernels/pcm.ts';
import type { AudioDescription } from '../../files/audio/writer.ts';
import { wavHeader } from '../../files/formats/wav/header.ts';
import { fileError } from '../../files/io/file-errors.ts';
import { writeFully } from '../../files/io/transfer.ts';
import type { ChainPlayer } from '../realtime/chain-player.ts';
import { RecordBuffer } from '../realtime/record-buffer.ts';

/** How much a crash may lose. */
const FLUSH_S = 0.25;

export class Recorder {
  readonly path: string;
  /** Why it has stopped by itself. What came before is in the file. */
  failure: PeriphonError | null = null;
  private readonly file: FileHandle;
  private readonly audio: AudioDescription;
  private readonly buffer: RecordBuffer;
  private readonly headerBytes: number;
  private flushedFrames = 0;
  private writing: Promise<void> = Promise.resolve();

  static async create(path: string, chain: Chain): Promise<Recorder> {
    try {
      return new Recorder(path, await open(path, 'wx'), chain);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw fileError('write', path, error);
      throw new PeriphonError(`"${path}" exists, and a recording never replaces a file; choose another name.`);
    }
  }

  private constructor(path: string, file: FileHandle, chain: Chain) {
    this.path = path;
    this.file = file;
    this.audio = { sampleRate: chain.sampleRate, layout: chain.outputLayout, pcm: FLOAT32_PCM };
    this.buffer = new RecordBuffer(chain);
    this.headerBytes = wavHeader(this.audio, 0).length;
    this.flush();
  }

  get seconds(): number {
    return this.buffer.takenFrames / this.audio.sampleRate;
  }

  process(player: ChainPlayer, frame: number, frames: number): void {
    const { sampleRate, layout } = this.audio;
    if (this.failure) return;
    if (player.chain.sampleRate !== sampleRate || player.chain.outputLayout.name !== layout.name) {
      this.giveUp('the layout or the sample rate changed; start a new recording');
    } else if (!this.buffer.take(player, frame, frames)) {
      this.giveUp('the disk cannot keep up; record to a faster one');
    }
    if (this.failure || this.buffer.takenFrames - this.flushedFrames >= FLUSH_S * sampleRate) this.flush();
  }

  flush(): void {
    this.flushedFrames = this.buffer.takenFrames;
    this.writing = this.writing.then(() => this.save());
  }

  async close(): Promise<void> {
    this.flush();
    await this.writing;
    this.buffer.dispose();
    await this.file.close();
  }

  private giveUp(reason: string): void {
    this.failure = new PeriphonError(`The recording "${this.path}" has ended, because ${reason}.`);
  }

  /** The samples go first, so the header never promises more than the file holds. */
  private async save(): Promise<void> {
    const { buffer, file } = this;
    try {
      for (const endFrame = buffer.takenFrames; buffer.savedFrames < endFrame; ) {
        const bytes = buffer.unsaved();
        await writeFully(file.fd, bytes, this.headerBytes + buffer.savedFrames * buffer.frameBytes);
        buffer.savedFrames += bytes.length / buffer.frameBytes;
      }
      await writeFully(file.fd, wavHeader(this.audio, buffer.savedFrames), 0);
    } catch (error) {
      this.failure ??= fileError('write', this.path, error);
    }
  }
}
