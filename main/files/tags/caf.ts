/** A CAF's `info` text, and its markers and regions, whose names are in `strg`. */
import { walkChunks } from '../formats/shared/chunks.ts';
import { type ByteInput, readAt } from '../io/bytes.ts';
import {
  addMarker,
  addText,
  decodeText,
  field,
  MAX_MARKERS,
  MAX_TAG_BYTES,
  MAX_TEXT_TAGS,
  OVERSIZED_TAGS,
  type Tags,
  tolerantly,
} from './tags.ts';

const TAG_CHUNKS = ['info', 'strg', 'mark', 'regn'];
/** Apple's names, where they are not ours. */
const INFO_NAMES = new Map([
  ['comments', 'COMMENT'],
  ['track number', 'TRACKNUMBER'],
  ['recorded date', 'DATE'],
  ['tempo', 'BPM'],
  ['key signature', 'INITIALKEY'],
  ['encoding application', 'ENCODER'],
]);
/** They describe the source's own encoding. */
const TECHNICAL_INFO =
  /^(approximate duration in seconds|nominal bit rate|channel layout|source bit depth|source encoder)$/;
const [STRING_ENTRY_BYTES, MARKER_BYTES, REGION_HEADER_BYTES] = [12, 28, 12];
const MAX_NAME_BYTES = 4096;

type NameOf = (id: number) => string;

function readInfo(tags: Tags, info: Buffer): void {
  const strings = info.toString('utf8', 4).split('\0', 2 * (MAX_TEXT_TAGS + 1));
  for (let at = 0; at + 1 < strings.length; at += 2)
    if (!TECHNICAL_INFO.test(strings[at])) addText(tags, INFO_NAMES.get(strings[at]) ?? strings[at], strings[at + 1]);
}

function readStrings(names: Map<number, string>, bytes: Buffer): void {
  const count = bytes.readUInt32BE(0);
  const entries = field(bytes, 4, count * STRING_ENTRY_BYTES);
  for (let at = 0; at < Math.min(entries.length, 2 * MAX_MARKERS * STRING_ENTRY_BYTES); at += STRING_ENTRY_BYTES) {
    const start = 4 + entries.length + Number(entries.readBigUInt64BE(at + 4));
    names.set(entries.readUInt32BE(at), decodeText(bytes.subarray(start, start + MAX_NAME_BYTES)));
  }
}

function markersAt(bytes: Buffer, at: number, count: number): { frame: number; id: number }[] {
  const list = field(bytes, at, count * MARKER_BYTES);
  return Array.from({ length: Math.min(count, MAX_MARKERS + 1) }, (_, index) => ({
    frame: list.readDoubleBE(index * MARKER_BYTES + 4),
    id: list.readUInt32BE(index * MARKER_BYTES + 12),
  }));
}

function readMarkers(tags: Tags, bytes: Buffer, nameOf: NameOf, sampleRate: number): void {
  for (const { frame, id } of markersAt(bytes, 8, bytes.readUInt32BE(4)))
    addMarker(tags, { timeS: frame / sampleRate, name: nameOf(id) });
}

/** A region runs from the first of its markers to the last. */
function readRegions(tags: Tags, bytes: Buffer, nameOf: NameOf, sampleRate: number): void {
  for (let at = 8, left = Math.min(bytes.readUInt32BE(4), MAX_MARKERS + 1); left > 0; left--) {
    const count = bytes.readUInt32BE(at + 8);
    const timesS = markersAt(bytes, at + REGION_HEADER_BYTES, count).map(({ frame }) => frame / sampleRate);
    const timeS = Math.min(...timesS);
    const durationS = Math.max(...timesS) - timeS;
    const length = durationS > 0 && Number.isFinite(durationS) ? { durationS } : {};
    addMarker(tags, { timeS, name: nameOf(bytes.readUInt32BE(at)), ...length });
    at += REGION_HEADER_BYTES + count * MARKER_BYTES;
  }
}

export async function readCafTags(tags: Tags, input: ByteInput, sampleRate: number): Promise<void> {
  const found = new Map<string, Buffer>();
  for await (const { id, start, size } of walkChunks(input, 'caf')) {
    if (!TAG_CHUNKS.includes(id) || found.has(id) || size < 0) continue;
    const length = Math.min(size, (input.size ?? 0) - start);
    if (length > MAX_TAG_BYTES) tags.leftOut.add(OVERSIZED_TAGS);
    else found.set(id, await readAt(input, start, length));
  }
  const [info, strings, markers, regions] = TAG_CHUNKS.map((id) => found.get(id));
  const names = new Map<number, string>();
  const nameOf: NameOf = (id) => names.get(id) ?? '';
  if (info) readInfo(tags, info);
  if (strings) tolerantly(tags, () => readStrings(names, strings));
  if (markers) tolerantly(tags, () => readMarkers(tags, markers, nameOf, sampleRate));
  if (regions) tolerantly(tags, () => readRegions(tags, regions, nameOf, sampleRate));
}
