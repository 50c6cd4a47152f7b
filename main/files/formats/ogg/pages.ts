/** Ogg's pages (RFC 3533), checked, and the packets in them. */
import { type ByteInput, ByteWindow } from '../../io/bytes.ts';

export interface OggPage {
  readonly start: number;
  readonly end: number;
  readonly serial: number;
  readonly sequence: number;
  /** The stream's time at the end of the last packet that ends here, or −1 if none does. */
  readonly granule: number;
  readonly continues: boolean;
  readonly isLast: boolean;
  readonly lacing: Uint8Array;
  readonly body: Buffer;
}

const HEADER_BYTES = 27;
const MAX_PAGE_BYTES = HEADER_BYTES + 255 + 255 * 255;
const CRC_AT = 22;
const FIRST_PAGE = Buffer.from('OggS\0\x02', 'latin1');
/** Longer packets hold cover art, which is not needed. */
const MAX_PACKET_BYTES = 2 ** 17;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

function parsePage(bytes: Buffer, start: number): OggPage | null {
  if (bytes.length < HEADER_BYTES || bytes[4] !== 0) return null;
  const bodyStart = HEADER_BYTES + bytes[26];
  const length = bytes.subarray(HEADER_BYTES, bodyStart).reduce((sum, part) => sum + part, bodyStart);
  if (length > bytes.length) return null;
  const page = Buffer.from(bytes.subarray(0, length)).fill(0, CRC_AT, CRC_AT + 4);
  let crc = 0;
  for (let at = 0; at < length; at++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ page[at]];
  if (crc !== bytes.readInt32LE(CRC_AT)) return null;
  return {
    start,
    end: start + length,
    serial: page.readUInt32LE(14),
    sequence: page.readUInt32LE(18),
    granule: Number(page.readBigInt64LE(6)),
    continues: (page[5] & 1) !== 0,
    isLast: (page[5] & 4) !== 0,
    lacing: page.subarray(HEADER_BYTES, bodyStart),
    body: page.subarray(bodyStart),
  };
}

export class OggPages {
  private readonly window: ByteWindow;

  constructor(input: ByteInput) {
    this.window = new ByteWindow(input, new Uint8Array(4 * MAX_PAGE_BYTES));
  }

  /** The first sound page from `position` on. */
  async find(position: number): Promise<OggPage | null> {
    for (let start = position; ; ) {
      const bytes = await this.window.at(start, MAX_PAGE_BYTES);
      if (bytes.length < HEADER_BYTES) return null;
      const at = bytes.indexOf('OggS', 0, 'latin1');
      const page = at === 0 ? parsePage(bytes, start) : null;
      if (page) return page;
      start += at < 0 ? bytes.length - 3 : Math.max(1, at);
    }
  }

  /**
   * Where each link of a chained file starts. The whole file is searched, because files that were joined often share
   * a serial number, which hides the join from a bisection.
   */
  async findLinks(): Promise<number[]> {
    const starts = [0];
    let firstPagesEnd = 0;
    for (let start = 0; ; ) {
      const bytes = await this.window.at(start, MAX_PAGE_BYTES);
      if (bytes.length < HEADER_BYTES) return starts;
      const at = bytes.indexOf(FIRST_PAGE);
      const page = at === 0 ? parsePage(bytes, start) : null;
      // Streams that play together have their first pages side by side.
      if (page && start > firstPagesEnd) starts.push(start);
      if (page) firstPagesEnd = page.end;
      start += at < 0 ? bytes.length - FIRST_PAGE.length : Math.max(1, at);
    }
  }
}

/** Joins the packets that run from one page into the next. */
export class PacketJoiner {
  private open: Buffer | null = null;
  private sequence = Number.NaN;

  /** The packets that end on this page, less one whose start was not seen. */
  take(page: OggPage): Buffer[] {
    const packets: Buffer[] = [];
    const follows = page.sequence === this.sequence + 1;
    let open = page.continues ? (follows ? this.open : null) : Buffer.alloc(0);
    let from = 0;
    let to = 0;
    const joined = (): Buffer | null => {
      const part = page.body.subarray(from, to);
      return open && (open.length === 0 ? part : Buffer.concat([open, part]).subarray(0, MAX_PACKET_BYTES));
    };
    for (const length of page.lacing) {
      to += length;
      if (length === 255) continue;
      const packet = joined();
      if (packet) packets.push(packet);
      open = Buffer.alloc(0);
      from = to;
    }
    this.open = joined();
    this.sequence = page.sequence;
    return packets;
  }
}
