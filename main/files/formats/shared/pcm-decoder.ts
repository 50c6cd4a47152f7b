/** Uncompressed samples, read in large pieces straight into the kernels' memory, one piece ahead. */
import { checkAudioLimits, MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { PcmCodec, type PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { cutOffWarning, type Decoder, type StreamHeader, staleSizeWarning } from '../../audio/decoder.ts';
import { type ByteInput, peekAt } from '../../io/bytes.ts';
import type { ChunkStyle } from './chunks.ts';
import { findDataExtent, isMoreAudio, type PcmData, SAMPLED_BYTES } from './stale-size.ts';

const PIECE_BYTES = 2 ** 20;
/** Opening a file checks its start for coded audio, so the first piece is small and nothing is read ahead of it. */
const FIRST_PIECE_FRAMES = 2 ** 14;
/** How long a pipe that has given all that it promised may take to give more. Its writer need not close it. */
const PIPE_WAIT_MS = 1000;

export interface PcmStream extends Pick<StreamHeader, 'sampleRate' | 'channels' | 'stored' | 'metadata'> {
  readonly container: string;
  readonly style: ChunkStyle;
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

class PcmDecoder implements Decoder {
  readonly header: StreamHeader;
  readonly warnings = new Set<string>();
  private input: ByteInput;
  /** Of a pipe, until what follows its promised audio has been looked at. */
  private unchecked: PcmData | null;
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

  constructor(input: ByteInput, { container, style, pcm, dataStart, dataBytes, ...stream }: PcmStream) {
    checkAudioLimits(input.subject, stream.sampleRate, stream.channels);
    this.input = input;
    this.dataStart = dataStart;
    const isSizedPipe = input.size === null && dataBytes !== null;
    this.unchecked = isSizedPipe ? { style, pcm, channels: stream.channels, dataStart, dataBytes } : null;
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
    const isFirst = this.nextFrame === 0;
    this.nextFrame += this.currentFrames;
    this.ahead = this.currentFrames > 0 && !isFirst ? this.fetch() : null;
    // Its failure is reported when its turn comes.
    this.ahead?.catch(() => 0);
    return this.currentFrames > 0;
  }

  private async lookPastPromise(data: PcmData): Promise<void> {
    const { header, nextFrame } = this;
    this.unchecked = null;
    const peeked = await peekAt(
      this.input,
      this.dataStart + nextFrame * this.codec.frameBytes,
      SAMPLED_BYTES,
      PIPE_WAIT_MS,
    );
    if (!peeked || !isMoreAudio(peeked.bytes, data)) return;
    this.input = peeked.input;
    this.warnings.add(staleSizeWarning(this.input, nextFrame, null, header.sampleRate));
    Object.assign(header, { frames: null });
  }

  private async fetch(): Promise<number> {
    if (this.unchecked && this.nextFrame === this.header.frames) await this.lookPastPromise(this.unchecked);
    const { input, header, spare, nextFrame } = this;
    const { frameBytes } = this.codec;
    const left = (header.frames ?? Number.POSITIVE_INFINITY) - nextFrame;
    const wanted = Math.min(spare.length / frameBytes, left, nextFrame === 0 ? FIRST_PIECE_FRAMES : left);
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

/** Reads on past a size that is stale, with a warning. */
export async function openPcm(input: ByteInput, stream: PcmStream): Promise<Decoder> {
  const promised = stream.dataBytes;
  if (promised === null) return new PcmDecoder(input, stream);
  const { dataBytes, unreadBytes } = await findDataExtent(input, { ...stream, dataBytes: promised });
  const decoder = new PcmDecoder(input, { ...stream, dataBytes });
  const promisedFrames = Math.floor(promised / (stream.channels * stream.pcm.bytesPerSample));
  if (dataBytes !== promised)
    decoder.warnings.add(staleSizeWarning(input, promisedFrames, decoder.header.frames, stream.sampleRate));
  if (unreadBytes > 0)
    decoder.warnings.add(`${input.subject} ends in ${unreadBytes} bytes that are not its audio, which were left out.`);
  return decoder;
}
