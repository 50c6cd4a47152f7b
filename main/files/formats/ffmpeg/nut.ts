/**
 * Reads one stream of packets from a NUT pipe. Unlike WAV, NUT carries each packet's timestamp, exact to the sample,
 * which is how late starts and gaps are found.
 */
import type { Readable } from 'node:stream';

export interface NutPacket {
  readonly timeS: number;
  readonly bytes: Buffer;
}

/** What a frame's first byte stands for. */
interface FrameCode {
  readonly flags: number;
  readonly ptsDelta: number;
  readonly sizeMultiplier: number;
  readonly sizeBase: number;
  readonly reservedCount: number;
  readonly prefixIndex: number;
}

/** NUT cannot hold the negative timestamps of an encoder's delay, so all are moved by this much. */
const TIME_OFFSET_S = 1000;

export const NUT_OUTPUT_ARGS: readonly string[] =
  `-map_metadata -1 -map_chapters -1 -output_ts_offset ${TIME_OFFSET_S} -write_index 0 -f nut pipe:1`.split(' ');

const FILE_ID_BYTES = 25;
/** Every packet that is not a frame starts with `N` and a letter for its kind. */
const [STARTCODE, MAIN_HEADER, STREAM_HEADER, SYNCPOINT] = Buffer.from('NMSK');
const FLAG = { pts: 8, stream: 16, size: 32, checksum: 64, reserved: 128, prefix: 1024, match: 2048, coded: 4096 };
const SMALL_PACKET_BYTES = 4096;
const CHECKSUM_BYTES = 4;

/** Reads past the end give zeros, and leave `position` past the end. */
class Cursor {
  readonly buffer: Buffer;
  position: number;

  constructor(buffer: Buffer, position = 0) {
    this.buffer = buffer;
    this.position = position;
  }

  get isPastEnd(): boolean {
    return this.position > this.buffer.length;
  }

  unsigned(): number {
    for (let value = 0; ; ) {
      const byte = this.buffer[this.position++] ?? 0;
      value = 128 * value + (byte & 127);
      if (byte < 128) return value;
    }
  }

  signed(): number {
    const value = this.unsigned() + 1;
    return value % 2 ? -(value - 1) / 2 : value / 2;
  }

  take(length: number): Buffer {
    this.position += length;
    return this.buffer.subarray(this.position - length, this.position);
  }

  skipNumbers(count: number): void {
    for (let index = 0; index < count && !this.isPastEnd; index++) this.unsigned();
  }
}

export class NutReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private buffer: Buffer = Buffer.alloc(0);
  private position = FILE_ID_BYTES;
  private codes: FrameCode[] = [];
  /** Common first bytes, which small frames leave out. */
  private prefixes: Buffer[] = [];
  private tickS = 0;
  private ptsRange = 0;
  private pts = 0;

  constructor(stream: Readable) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** `null` at the end. */
  async next(): Promise<NutPacket | null> {
    for (;;) {
      const cursor = new Cursor(this.buffer, this.position);
      const packet = this.buffer[this.position] === STARTCODE ? this.readHeader(cursor) : this.readFrame(cursor);
      if (!cursor.isPastEnd) this.position = cursor.position;
      else if (!(await this.readUpTo(cursor.position))) return null;
      if (packet) return packet;
    }
  }

  private async readUpTo(end: number): Promise<boolean> {
    const dropped = Math.min(this.position, this.buffer.length);
    const parts = [this.buffer.subarray(dropped)];
    // A header that is cut short is read again with more bytes, so `end` is only a lower bound.
    for (let length = this.buffer.length; length < end; ) {
      // A pipe that was destroyed ends with an error.
      const chunk = await this.chunks.next().catch(() => null);
      if (!chunk || chunk.done) break;
      parts.push(chunk.value);
      length += chunk.value.length;
    }
    this.buffer = Buffer.concat(parts);
    this.position -= dropped;
    return parts.length > 1;
  }

  private readHeader(cursor: Cursor): null {
    const kind = cursor.take(8)[1];
    const length = cursor.unsigned();
    if (length > SMALL_PACKET_BYTES) cursor.take(CHECKSUM_BYTES);
    const body = new Cursor(cursor.take(length));
    if (cursor.isPastEnd) return null;
    if (kind === MAIN_HEADER) this.readMainHeader(body);
    else if (kind === SYNCPOINT) this.pts = body.unsigned();
    else if (kind === STREAM_HEADER) {
      body.skipNumbers(2);
      body.take(body.unsigned());
      body.skipNumbers(1);
      this.ptsRange = 2 ** body.unsigned();
    }
    return null;
  }

  /** With one stream and no chapters there is one time base. */
  private readMainHeader(body: Cursor): void {
    const version = body.unsigned();
    body.skipNumbers(version > 3 ? 4 : 3);
    this.tickS = body.unsigned() / body.unsigned();
    this.codes = [];
    let [ptsDelta, sizeMultiplier, prefixIndex] = [0, 1, 0];
    while (this.codes.length < 256 && !body.isPastEnd) {
      const [flags, fields] = [body.unsigned(), body.unsigned()];
      if (fields > 0) ptsDelta = body.signed();
      if (fields > 1) sizeMultiplier = body.unsigned();
      if (fields > 2) body.unsigned();
      const size = fields > 3 ? body.unsigned() : 0;
      const reservedCount = fields > 4 ? body.unsigned() : 0;
      const count = fields > 5 ? body.unsigned() : sizeMultiplier - size;
      if (fields > 6) body.signed();
      if (fields > 7) prefixIndex = body.unsigned();
      body.skipNumbers(fields - 8);
      for (let index = 0; index < count && this.codes.length < 256; index++) {
        const code = { flags, ptsDelta, sizeMultiplier, sizeBase: size + index, reservedCount, prefixIndex };
        // The byte `N` is not a frame code, so the table skips it.
        if (this.codes.length === STARTCODE) this.codes.push(code);
        this.codes.push(code);
      }
    }
    const prefixCount = Math.min(128, body.unsigned());
    this.prefixes = [Buffer.alloc(0), ...Array.from({ length: prefixCount }, () => body.take(body.unsigned()))];
  }

  private readFrame(cursor: Cursor): NutPacket | null {
    const code = this.codes[cursor.take(1)[0]];
    if (!code) return null;
    const flags = code.flags & FLAG.coded ? code.flags ^ cursor.unsigned() : code.flags;
    if (flags & FLAG.stream) cursor.unsigned();
    const pts = flags & FLAG.pts ? this.fullPts(cursor.unsigned()) : this.pts + code.ptsDelta;
    const size = code.sizeBase + (flags & FLAG.size ? code.sizeMultiplier * cursor.unsigned() : 0);
    if (flags & FLAG.match) cursor.signed();
    const prefixIndex = flags & FLAG.prefix ? cursor.unsigned() : code.prefixIndex;
    cursor.skipNumbers(flags & FLAG.reserved ? cursor.unsigned() : code.reservedCount);
    if (flags & FLAG.checksum) cursor.take(CHECKSUM_BYTES);
    const prefix = this.prefixes[size > SMALL_PACKET_BYTES ? 0 : prefixIndex] ?? this.prefixes[0];
    const rest = cursor.take(Math.max(0, size - prefix.length));
    if (cursor.isPastEnd) return null;
    this.pts = pts;
    return { timeS: pts * this.tickS - TIME_OFFSET_S, bytes: prefix.length > 0 ? Buffer.concat([prefix, rest]) : rest };
  }

  /** A small number holds only the low bits, and stands for the nearest timestamp that has them. */
  private fullPts(coded: number): number {
    const range = this.ptsRange;
    if (coded >= range) return coded - range;
    const lowest = this.pts - (range / 2 - 1);
    return lowest + ((((coded - lowest) % range) + range) % range);
  }
}
