/** An AIFF's text chunks, `ID3 ` chunk and markers. */
import { writeChunk } from '../formats/shared/chunks.ts';
import { writeId3 } from './id3-write.ts';
import type { TagChunk } from './tag-chunks.ts';
import { addFallback, addMarker, decodeText, field, type Tags, type TextTag, tolerantly, uint32s } from './tags.ts';

const TEXT_CHUNKS = new Map([
  ['NAME', 'TITLE'],
  ['AUTH', 'ARTIST'],
  ['(c) ', 'COPYRIGHT'],
  ['ANNO', 'COMMENT'],
]);
const MAX_NAME_BYTES = 255;
const MAX_MARKER_FRAME = 2 ** 32 - 1;

function readMarkers(tags: Tags, bytes: Buffer, sampleRate: number): void {
  for (let at = 2, left = bytes.readUInt16BE(0); left > 0; left--) {
    const name = field(bytes, at + 7, bytes.readUInt8(at + 6));
    addMarker(tags, { timeS: bytes.readUInt32BE(at + 2) / sampleRate, name: decodeText(name) });
    at += 7 + (name.length | 1);
  }
}

function readCommentChunk(entries: TextTag[], bytes: Buffer): void {
  for (let at = 2, left = bytes.readUInt16BE(0); left > 0; left--) {
    const text = field(bytes, at + 8, bytes.readUInt16BE(at + 6));
    entries.push(['COMMENT', decodeText(text)]);
    at += 8 + text.length + (text.length % 2);
  }
}

/** Any ID3 chunk has been read already. */
export function readAiffTags(tags: Tags, chunks: readonly TagChunk[], sampleRate: number): void {
  const entries: TextTag[] = [];
  const chapters = tags.markers.splice(0);
  for (const { id, bytes } of chunks) {
    if (!bytes) continue;
    const name = TEXT_CHUNKS.get(id);
    if (name) entries.push([name, decodeText(bytes)]);
    if (id === 'COMT') tolerantly(tags, () => readCommentChunk(entries, bytes));
    if (id === 'MARK') tolerantly(tags, () => readMarkers(tags, bytes, sampleRate));
  }
  addFallback(tags, entries);
  if (tags.markers.length === 0) tags.markers = chapters;
}

function markerChunk({ markers, leftOut }: Tags, sampleRate: number): Buffer {
  const entries = markers.map(({ timeS, durationS, name }, index) => {
    const text = Buffer.alloc(MAX_NAME_BYTES);
    // It stops before a character that would not fit whole.
    const length = text.write(name);
    if (length < Buffer.byteLength(name)) leftOut.add(`marker names past AIFF's limit of ${MAX_NAME_BYTES} bytes`);
    if (durationS) leftOut.add("the markers' lengths, which AIFF cannot hold");
    const frame = Math.min(Math.round(timeS * sampleRate), MAX_MARKER_FRAME);
    const parts = [uint32s('BE', index + 1).subarray(2), uint32s('BE', frame), Buffer.of(length), text];
    return Buffer.concat(parts, 7 + (length | 1));
  });
  return writeChunk('MARK', Buffer.concat([uint32s('BE', markers.length).subarray(2), ...entries]), 'big-endian');
}

export function aiffTagChunks(tags: Tags, sampleRate: number): Buffer[] {
  return [
    ...(tags.markers.length > 0 ? [markerChunk(tags, sampleRate)] : []),
    ...(tags.text.length + tags.pictures.length > 0 ? [writeChunk('ID3 ', writeId3(tags), 'big-endian')] : []),
  ];
}
