/** The `chna` chunk (ITU-R BS.2088), which ties each track of the file to ADM's IDs. */
import { AdmFault, quoted } from './limits.ts';
import { idOf } from './values.ts';

export interface ChnaEntry {
  /** From 0. */
  readonly track: number;
  readonly uid: string;
  /** An audioTrackFormat, or an audioChannelFormat. */
  readonly formatId: string;
  readonly packId: string;
}

const ENTRY_BYTES = 40;

export function readChna(chunk: Buffer, trackCount: number): ChnaEntry[] {
  const entries: ChnaEntry[] = [];
  for (let at = 4; at + ENTRY_BYTES <= chunk.length; at += ENTRY_BYTES) {
    const field = (from: number, to: number): string =>
      idOf(chunk.toString('latin1', at + from, at + to).replaceAll('\0', ''));
    const track = chunk.readUInt16LE(at) - 1;
    // Entries with no track are spare room.
    if (track < 0) continue;
    const uid = field(2, 14);
    if (track >= trackCount) throw new AdmFault(`chna puts ${quoted(uid)} on track ${track + 1} of ${trackCount}`);
    entries.push({ track, uid, formatId: field(14, 28).replace(/^(AC_.{8})_00$/, '$1'), packId: field(28, 39) });
  }
  return entries;
}

export function writeChna(entries: readonly ChnaEntry[]): Buffer {
  const chunk = Buffer.alloc(4 + ENTRY_BYTES * entries.length);
  chunk.writeUInt16LE(new Set(entries.map(({ track }) => track)).size, 0);
  chunk.writeUInt16LE(entries.length, 2);
  for (const [index, { track, uid, formatId, packId }] of entries.entries()) {
    chunk.writeUInt16LE(track + 1, 4 + ENTRY_BYTES * index);
    chunk.write(uid + formatId + packId, 6 + ENTRY_BYTES * index, 'latin1');
  }
  return chunk;
}
