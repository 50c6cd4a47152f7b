/** Dolby's metadata chunk. Its specification is not public: the layout is that of real masters, and of Dolby's open parser. */
import { version } from '../../../package.json';

const VERSION = [6, 0, 0, 1];
const SEGMENT = { digitalPlus: 7, atmos: 9, supplemental: 10 };
const SUPPLEMENTAL_SYNC = 0xf8726fbd;
const TRIM = { at: 7, count: 9, bytes: 15, automatic: 1 };
const TRACKS_AT = TRIM.at + TRIM.count * TRIM.bytes;
const HEADPHONE_MODE = { off: 0x80, unset: 0x84 };
const DOWNMIX_AT = 152;
/** The low nibble of byte 111, by iXML's TIMECODE_RATE. */
const FRAME_RATES: Readonly<Record<string, number>> = {
  '24000/1001': 1,
  '24/1': 2,
  '25/1': 3,
  '30000/1001': 5,
  '30/1': 6,
};
const DROP_FRAME = 4;

function segment(id: number, payload: Buffer): Buffer {
  const checksum = -payload.reduce((sum, byte) => sum + byte, payload.length) & 0xff;
  return Buffer.concat([
    Buffer.from([id, payload.length & 0xff, payload.length >> 8]),
    payload,
    Buffer.from([checksum]),
  ]);
}

function bytesAt(length: number, values: Readonly<Record<number, number>>): Buffer {
  return Buffer.from(Array.from({ length }, (_, at) => values[at] ?? 0));
}

/** `isLfe` has an entry for each track. `fields` are the source's iXML fields. */
export function writeDbmd(isLfe: readonly boolean[], fields: Readonly<Record<string, string>> = {}): Buffer {
  const rate = FRAME_RATES[fields.TIMECODE_RATE?.replace(/^\d+$/, '$&/1')];
  const frameRate =
    rate === 5 && fields.TIMECODE_FLAG === 'DF' ? DROP_FRAME : typeof rate === 'number' ? rate : FRAME_RATES['24/1'];
  // Every known writer sets these bytes so. Their meanings are not published.
  const digitalPlus = bytesAt(96, { 1: 0x47, 5: 0x60, 8: 0x24, 9: 0x24, 14: 2, 15: 2 });
  const constant = { 103: 3, 118: 3, 134: 0xf0, 135: 8, 168: 0xf0, 170: 8, 184: 0xf0, 186: 8, 200: 0xf0, 202: 8 };
  // No first frame of action, and the direct 5.1 downmix.
  const atmos = bytesAt(248, { ...constant, 111: 0x20 | frameRate, 112: 0xff, [DOWNMIX_AT]: 0x80 });
  atmos.write('Created using Periphon', 0, 'latin1');
  atmos.write('Periphon', 32, 'latin1');
  atmos.set(
    version.split('.', 3).map((part) => Number.parseInt(part, 10)),
    96,
  );
  const supplemental = Buffer.alloc(TRACKS_AT + 2 * isLfe.length);
  supplemental.writeUInt32LE(SUPPLEMENTAL_SYNC, 0);
  supplemental.writeUInt16LE(isLfe.length, 4);
  for (let trim = 0; trim < TRIM.count; trim++) supplemental[TRIM.at + trim * TRIM.bytes] = TRIM.automatic;
  supplemental.set(
    isLfe.map((is) => (is ? HEADPHONE_MODE.off : HEADPHONE_MODE.unset)),
    TRACKS_AT + isLfe.length,
  );
  const body = Buffer.concat([
    Buffer.from(VERSION),
    segment(SEGMENT.digitalPlus, digitalPlus),
    segment(SEGMENT.atmos, atmos),
    segment(SEGMENT.supplemental, supplemental),
  ]);
  return Buffer.concat([body, Buffer.alloc(2 - (body.length % 2))]);
}

/** The settings in the chunk that Dolby's renderer would apply and ours does not. `isDownmix` is for 5.1 or smaller. */
export function unappliedDolbySettings(chunk: Buffer, isDownmix: boolean): string[] {
  const found = new Set<string>();
  for (let at = VERSION.length; at + 3 <= chunk.length && chunk[at] !== 0; at += 4 + chunk.readUInt16LE(at + 1)) {
    const payload = chunk.subarray(at + 3, at + 3 + chunk.readUInt16LE(at + 1));
    if (chunk[at] === SEGMENT.atmos && isDownmix && [1, 2, 3].includes(payload[DOWNMIX_AT] & 7))
      found.add("Dolby's downmix mode");
    if (chunk[at] !== SEGMENT.supplemental || payload.length < TRACKS_AT) continue;
    for (let trim = 0; trim < TRIM.count; trim++) {
      if (!(payload[TRIM.at + trim * TRIM.bytes] & TRIM.automatic)) found.add("Dolby's manual trims");
    }
    const modes = payload.subarray(TRACKS_AT + payload.readUInt16LE(4));
    if (modes.some((mode) => [1, 2, 3].includes(mode & 7))) found.add("Dolby's binaural modes (near, mid and far)");
  }
  return [...found];
}
