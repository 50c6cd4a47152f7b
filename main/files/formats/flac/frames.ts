/** FLAC's frames (RFC 9639): finding them, checking them and decoding them. */
import { Arena, type Planes } from '../../../../dsp/kernels/arena.ts';
import { type ByteInput, ByteWindow } from '../../io/bytes.ts';
import { kernels } from './generated/kernels.ts';

/** Each frame states these for itself, so they can change in midstream. */
export interface FlacFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bits: number;
}

export interface FlacShape extends FlacFormat {
  readonly maxBlockFrames: number;
}

export interface FlacFrame {
  readonly firstFrame: number;
  readonly frames: number;
  /** In the file. */
  readonly start: number;
  readonly end: number;
}

interface FrameHeader extends FlacFormat {
  /** Of the frame in the stream, or of its first sample. */
  readonly number: number;
  readonly countsSamples: boolean;
  readonly frames: number;
  readonly assignment: number;
  readonly length: number;
}

/** By the code in a frame's header; 0 defers to the stream's header. */
export const FLAC_SAMPLE_BITS: readonly number[] = [0, 8, 12, -1, 16, 20, 24, 32];
export const FLAC_SAMPLE_RATES: readonly number[] = [
  0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000,
];
const WINDOW_BYTES = 2 ** 18;

export function flacCrc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 0x80 ? (crc << 1) ^ 0x107 : crc << 1;
  }
  return crc;
}

export const isSameFormat = (a: FlacFormat, b: FlacFormat): boolean =>
  a.sampleRate === b.sampleRate && a.channels === b.channels && a.bits === b.bits;

/** `shape` is what the stream's header says. */
export function parseHeader(bytes: Buffer, shape: FlacShape): FrameHeader | null {
  if (bytes.length < 9 || bytes[0] !== 0xff || (bytes[1] & 0xfe) !== 0xf8) return null;
  const [sizeCode, rateCode, assignment] = [bytes[2] >> 4, bytes[2] & 15, bytes[3] >> 4];
  const bits = FLAC_SAMPLE_BITS[(bytes[3] >> 1) & 7] || shape.bits;
  const channels = assignment < 8 ? assignment + 1 : 2;
  if (sizeCode === 0 || rateCode === 15 || assignment > 10 || bits < 0) return null;
  // The frame's number is coded as UTF-8 codes a character.
  const leadingOnes = Math.clz32(~(bytes[4] << 24));
  let number = bytes[4] & (0x7f >> leadingOnes);
  let at = 5;
  for (; at < 4 + leadingOnes; at++) number = number * 64 + (bytes[at] & 0x3f);
  let frames = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  if (sizeCode === 6) frames = bytes[at++] + 1;
  if (sizeCode === 7) frames = bytes[at++] * 256 + bytes[at++] + 1;
  let sampleRate = FLAC_SAMPLE_RATES[rateCode] || shape.sampleRate;
  if (rateCode === 12) sampleRate = 1000 * bytes[at++];
  if (rateCode > 12) sampleRate = (bytes[at++] * 256 + bytes[at++]) * (rateCode === 14 ? 10 : 1);
  if (!(frames <= shape.maxBlockFrames) || flacCrc8(bytes.subarray(0, at)) !== bytes[at]) return null;
  return {
    number,
    countsSamples: (bytes[1] & 1) === 1,
    sampleRate,
    channels,
    bits,
    frames,
    assignment,
    length: at + 1,
  };
}

export class FlacFrames {
  /** The samples of the frame that was found last. */
  readonly decoded: Planes;
  private readonly arena = new Arena();
  private readonly shape: FlacShape;
  private readonly window: ByteWindow;
  private readonly maxFrameBytes: number;
  private readonly work: number;
  private readonly crcTable: number;
  /** What one step in the number of a fixed-size frame stands for. */
  private framesPerNumber: number;

  constructor(input: ByteInput, shape: FlacShape) {
    const { arena } = this;
    this.shape = shape;
    this.framesPerNumber = shape.maxBlockFrames;
    // Twice what the samples take uncompressed, since an encoder need not fall back on that.
    this.maxFrameBytes = 1024 + Math.ceil((shape.maxBlockFrames * shape.channels * (shape.bits + 1)) / 4);
    this.window = new ByteWindow(input, arena.bytes(WINDOW_BYTES + this.maxFrameBytes));
    this.decoded = arena.planes(shape.channels, shape.maxBlockFrames);
    this.work = arena.doubles(2 * (shape.maxBlockFrames + 64)).byteOffset;
    this.crcTable = arena.ints(1024).byteOffset;
    kernels.flacCrcTable(this.crcTable);
  }

  /** Decodes the first sound frame that starts from `position` up to `limit`. */
  async find(position: number, limit = Number.POSITIVE_INFINITY): Promise<FlacFrame | null> {
    for (let start = position; start < limit; ) {
      const bytes = await this.window.at(start, this.maxFrameBytes);
      if (bytes.length === 0) break;
      const header = parseHeader(bytes, this.shape);
      const length = header && isSameFormat(header, this.shape) ? this.decode(bytes, header) : 0;
      if (header && length > 0) {
        const firstFrame = header.number * (header.countsSamples ? 1 : this.framesPerNumber);
        return { firstFrame, frames: header.frames, start, end: start + length };
      }
      let skip = 1;
      while (skip < bytes.length && (bytes[skip] !== 0xff || bytes[skip + 1] >> 1 !== 0x7c)) skip++;
      start += skip === bytes.length ? Math.max(1, skip - 1) : skip;
    }
    return null;
  }

  /**
   * As `find`, and learns how the frames are numbered. Encoders from before the format had a flag for it number
   * variable blocks by their first sample.
   */
  async findFirst(position: number): Promise<FlacFrame | null> {
    const first = await this.find(position);
    const second = first && (await this.find(first.end, first.end + 1));
    if (!first || !second) return first;
    const step = (second.firstFrame - first.firstFrame) / this.framesPerNumber;
    if (step === first.frames) this.framesPerNumber = 1;
    else if (step === 1) this.framesPerNumber = first.frames;
    return this.find(first.start);
  }

  /** Whether a frame of another format starts here. */
  async changesAt(position: number): Promise<boolean> {
    const header = parseHeader(await this.window.at(position, this.maxFrameBytes), this.shape);
    return header !== null && !isSameFormat(header, this.shape);
  }

  dispose(): void {
    this.arena.dispose();
  }

  /** Returns the frame's length in bytes, or 0 if it is damaged. */
  private decode(bytes: Buffer, { length, frames, assignment }: FrameHeader): number {
    const { pointer, strideBytes } = this.decoded;
    const available = Math.min(bytes.length, this.maxFrameBytes) - length - 2;
    const body = bytes.byteOffset + length;
    const used = kernels.flacDecodeFrame(
      body,
      available,
      frames,
      assignment,
      this.shape.bits,
      this.work,
      pointer,
      strideBytes,
    );
    const total = length + used + 2;
    return used > 0 && kernels.flacCrc(bytes.byteOffset, total, this.crcTable) === 0 ? total : 0;
  }
}
