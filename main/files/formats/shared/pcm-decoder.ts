/** Uncompressed samples, read in large pieces straight into the kernels' memory, one piece ahead. */
import { checkAudioLimits, MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { PcmCodec, type PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { cutOffWarning, type Decoder, type StreamHeader } from '../../audio/decoder.ts';
import type { ByteInput } from '../../io/bytes.ts';

const PIECE_BYTES = 2 ** 20;

export interface PcmStream extends Pick<StreamHeader, 'sampleRate' | 'channels' | 'stored' | 'metadata'> {
  readonly container: string;
  readonly pcm: PcmFormat;
  readonly dataStart: number;
  /** What the header promises. `null` is "up to the end". */
  readonly dataBytes: number | null;
}

function describe({ encoding, bytesPerSample }: PcmFormat): string {
  if (encoding === 'alaw') return 'A-law';
  if (encoding === 'mulaw') return 'µ-law';
  return `${8 * bytesPerSample}-bit${encoding === 'float' ? ' float' : ''}`;
}

export class PcmDecoder implements Decoder {
  readonly header: StreamHeader;
  readonly warnings = new Set<string>();
  private readonly input: ByteInput;
  private readonly dataStart: number;
  private readonly arena = new Arena();
  private readonly codec: PcmCodec;
  private current: Uint8Array;
  private spare: Uint8Array;
  private currentFrames = 0;
  private usedFrames = 0;
  /** The first frame after `current`, and the read of it into `spare`, if one has begun. */
  private nextFrame = 0;
  private ahead: Promise<number> | null = null;

  constructor(input: ByteInput, { container, pcm, dataStart, dataBytes, ...stream }: PcmStream) {
    checkAudioLimits(input.subject, stream.sampleRate, stream.channels);
    this.input = input;
    this.dataStart = dataStart;
    this.codec = new PcmCodec(this.arena, pcm, stream.channels);
    const { frameBytes } = this.codec;
    const promised = dataBytes === null ? null : Math.floor(dataBytes / frameBytes);
    const present = input.size === null ? null : Math.floor(Math.max(0, input.size - dataStart) / frameBytes);
    const isCutOff = promised !== null && present !== null && present < promised;
    if (isCutOff) this.warnings.add(cutOffWarning(input, present, stream.sampleRate));
    const frames = isCutOff ? present : (promised ?? present);
    this.header = { ...stream, frames, format: `${container} ${describe(pcm)}`, isInteger: pcm.encoding !== 'float' };
    // A pipe may be live, so it is not made to fill a large piece before any of it is heard.
    const blocks = input.size === null ? 4 : Math.ceil(PIECE_BYTES / (frameBytes * MAX_BLOCK_FRAMES));
    this.current = this.arena.bytes(blocks * MAX_BLOCK_FRAMES * frameBytes);
    this.spare = this.arena.bytes(this.current.length);
  }

  async read(rows: readonly Float32Array[], frames: number): Promise<number> {
    let filled = 0;
    while (filled < frames && (this.usedFrames < this.currentFrames || (await this.advance()))) {
      const count = Math.min(frames - filled, this.currentFrames - this.usedFrames);
      this.codec.decode(this.current.byteOffset + this.usedFrames * this.codec.frameBytes, rows, count, filled);
      this.usedFrames += count;
      filled += count;
    }
    return filled;
  }

  async seek(frame: number): Promise<void> {
    await this.ahead?.catch(() => 0);
    this.ahead = null;
    this.currentFrames = 0;
    this.nextFrame = frame;
  }

  async close(): Promise<void> {
    await this.input.close();
    await this.ahead?.catch(() => 0);
    this.arena.dispose();
  }

  private async advance(): Promise<boolean> {
    this.currentFrames = await (this.ahead ?? this.fetch());
    [this.current, this.spare] = [this.spare, this.current];
    this.usedFrames = 0;
    this.nextFrame += this.currentFrames;
    this.ahead = this.currentFrames > 0 ? this.fetch() : null;
    // Its failure is reported when its turn comes.
    this.ahead?.catch(() => 0);
    return this.currentFrames > 0;
  }

  private async fetch(): Promise<number> {
    const { input, header, spare, nextFrame } = this;
    const { frameBytes } = this.codec;
    const wanted = Math.min(spare.length / frameBytes, (header.frames ?? Number.POSITIVE_INFINITY) - nextFrame);
    if (wanted <= 0) return 0;
    const bytes = await input.readInto(spare.subarray(0, wanted * frameBytes), this.dataStart + nextFrame * frameBytes);
    const frames = Math.floor(bytes / frameBytes);
    if (frames < wanted) {
      if (header.frames !== null) this.warnings.add(cutOffWarning(input, nextFrame + frames, header.sampleRate));
      Object.assign(header, { frames: nextFrame + frames });
    }
    return frames;
  }
}
