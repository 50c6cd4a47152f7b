/** FLAC's frames (RFC 9639): finding them, checking them and decoding them. */
import { Arena, type Planes } from '../../../../dsp/kernels/arena.ts';
import { type ByteInput, ByteWindow } from '../../io/bytes.ts';
import { kernels } from './generated/kernels.ts';

export interface FlacShape {
  readonly channels: number;
  readonly bits: number;
  readonly maxBlockFrames: number;
}

export interface FlacFrame {
  readonly firstFrame: number;
  readonly frames: number;
  /** In the file. */
  readonly start: number;
  readonly end: number;
}

interface FrameHeader {
  readonly firstFrame: number;
  readonly frames: number;
  readonly assignment: number;
  readonly length: number;
}

/** By the code in a frame's header; 0 defers to the stream's header. */
export const FLAC_SAMPLE_BITS: readonly number[] = [0, 8, 12, -1, 16, 20, 24, 32];
const WINDOW_BYTES = 2 ** 18;

export function flacCrc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 0x80 ? (crc << 1) ^ 0x107 : crc << 1;
  }
  return crc;
}

function parseHeader(bytes: Buffer, shape: FlacShape): FrameHeader | null {
  if (bytes.length < 9 || bytes[0] !== 0xff || (bytes[1] & 0xfe) !== 0xf8) return null;
  const [sizeCode, rateCode, assignment] = [bytes[2] >> 4, bytes[2] & 15, bytes[3] >> 4];
  const bits = FLAC_SAMPLE_BITS[(bytes[3] >> 1) & 7] || shape.bits;
  const channels = assignment < 8 ? assignment + 1 : 2;
  if (sizeCode === 0 || assignment > 10 || bits !== shape.bits || channels !== shape.channels) return null;
  // The frame's number is coded as UTF-8 codes a character.
  const leadingOnes = Math.clz32(~(bytes[4] << 24));
  let number = bytes[4] & (0x7f >> leadingOnes);
  let at = 5;
  for (; at < 4 + leadingOnes; at++) number = number * 64 + (bytes[at] & 0x3f);
  let frames = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  if (sizeCode === 6) frames = bytes[at++] + 1;
  if (sizeCode === 7) frames = bytes[at++] * 256 + bytes[at++] + 1;
  at += rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0;
  if (!(frames <= shape.maxBlockFrames) || flacCrc8(bytes.subarray(0, at)) !== bytes[at]) return null;
  return { firstFrame: bytes[1] & 1 ? number : number * shape.maxBlockFrames, frames, assignment, length: at + 1 };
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

  constructor(input: ByteInput, shape: FlacShape) {
    const { arena } = this;
    this.shape = shape;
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
      const length = header ? this.decode(bytes, header) : 0;
      if (header && length > 0)
        return { firstFrame: header.firstFrame, frames: header.frames, start, end: start + length };
      let skip = 1;
      while (skip < bytes.length && (bytes[skip] !== 0xff || bytes[skip + 1] >> 1 !== 0x7c)) skip++;
      start += skip === bytes.length ? Math.max(1, skip - 1) : skip;
    }
    return null;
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
