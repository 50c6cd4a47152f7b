/** The tags around an MP3 stream: ID3v2 before it, and APEv2 and ID3v1 after it. */
import { id3Length } from '../formats/shared/id3-length.ts';
import { type ByteInput, readAt } from '../io/bytes.ts';
import { GENRES } from './id3-names.ts';
import { ID3_HEADER_BYTES, readId3 } from './id3-read.ts';
import { mimeTypeOf } from './images.ts';
import {
  addFallback,
  addPicture,
  decodeText,
  FRONT_COVER,
  field,
  MAX_TAG_BYTES,
  MAX_TEXT_TAGS,
  OVERSIZED_TAGS,
  type Tags,
  type TextTag,
  tolerantly,
} from './tags.ts';

const MAX_LEADING_TAGS = 8;
const ID3V1_BYTES = 128;
const APE_FOOTER_BYTES = 32;

/** Returns where the audio stream starts. */
export async function readLeadingId3(tags: Tags, input: ByteInput): Promise<number> {
  let start = 0;
  for (let count = 0; count < MAX_LEADING_TAGS; count++) {
    const header = await readAt(input, start, ID3_HEADER_BYTES);
    if (header.length < ID3_HEADER_BYTES || header.toString('latin1', 0, 3) !== 'ID3') break;
    const length = id3Length(header);
    if (start + length > MAX_TAG_BYTES) tags.leftOut.add(OVERSIZED_TAGS);
    else readId3(tags, await readAt(input, start, length));
    start += length;
  }
  return start;
}

function id3v1Entries(bytes: Buffer): TextTag[] {
  const text = (at: number, length: number): string => decodeText(bytes.subarray(at, at + length)).trim();
  return [
    ['TITLE', text(3, 30)],
    ['ARTIST', text(33, 30)],
    ['ALBUM', text(63, 30)],
    ['DATE', text(93, 4)],
    ['COMMENT', text(97, 30)],
    ['TRACKNUMBER', bytes[125] === 0 && bytes[126] > 0 ? String(bytes[126]) : ''],
    ['GENRE', GENRES[bytes[127]] ?? ''],
  ];
}

function readApeItems(tags: Tags, bytes: Buffer, count: number): void {
  const entries: TextTag[] = [];
  const hadPictures = tags.pictures.length > 0;
  for (let at = 0, index = 0; index < Math.min(count, MAX_TEXT_TAGS); index++) {
    const isText = (bytes.readUInt32LE(at + 4) & 6) !== 2;
    const name = decodeText(bytes.subarray(at + 8, at + 8 + 256));
    const value = field(bytes, at + 9 + name.length, bytes.readUInt32LE(at));
    at += 9 + name.length + value.length;
    if (isText) for (const text of value.toString().split('\0', 256)) entries.push([name, text]);
    else if (!/^cover art/i.test(name)) tags.leftOut.add("other programs' private data");
    else if (!hadPictures) {
      // A file name comes first.
      const data = value.subarray(value.indexOf(0) + 1);
      addPicture(tags, {
        kind: /front/i.test(name) ? FRONT_COVER : 0,
        mimeType: mimeTypeOf(data),
        description: '',
        data,
      });
    }
  }
  addFallback(tags, entries);
}

export async function readTrailingTags(tags: Tags, input: ByteInput): Promise<void> {
  const size = input.size ?? 0;
  const last = await readAt(input, Math.max(0, size - ID3V1_BYTES), ID3V1_BYTES);
  const hasId3v1 = last.length === ID3V1_BYTES && last.toString('latin1', 0, 3) === 'TAG';
  const end = size - (hasId3v1 ? ID3V1_BYTES : 0);
  const footer = await readAt(input, Math.max(0, end - APE_FOOTER_BYTES), APE_FOOTER_BYTES);
  if (footer.length === APE_FOOTER_BYTES && footer.toString('latin1', 0, 8) === 'APETAGEX') {
    const length = Math.min(footer.readUInt32LE(12), end);
    const items = length > MAX_TAG_BYTES ? null : await readAt(input, end - length, length);
    if (items) tolerantly(tags, () => readApeItems(tags, items, footer.readUInt32LE(16)));
    else tags.leftOut.add(OVERSIZED_TAGS);
  }
  if (hasId3v1) addFallback(tags, id3v1Entries(last));
}
