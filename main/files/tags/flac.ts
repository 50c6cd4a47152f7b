/** FLAC's comment, picture and cue sheet blocks. */
import { type ByteInput, readAt } from '../io/bytes.ts';
import { addMarker, field, MAX_TAG_BYTES, OVERSIZED_TAGS, type Tags, tolerantly, valuesOf } from './tags.ts';
import { pictureBlock, readComments, readPictureBlock, writeComments } from './vorbis.ts';

const [APPLICATION, COMMENTS, CUE_SHEET] = [2, 4, 5];
export const PICTURE_BLOCK = 6;
const MAX_BLOCKS = 1024;
const MAX_BLOCK_BYTES = 2 ** 24 - 1;
/** What the writer's own comments can take. */
const RESERVED_BYTES = 2 ** 14;

/** A marker at each track's index 1. The last track is the lead-out. */
function readCueSheet(tags: Tags, block: Buffer, sampleRate: number): void {
  for (let at = 396, left = block.readUInt8(395) - 1; left > 0; left--) {
    const indexes = field(block, at + 36, 12 * block.readUInt8(at + 35));
    const indexAt = indexes[8] === 0 && indexes.length > 12 ? 12 : 0;
    const frame = Number(block.readBigUInt64BE(at) + indexes.readBigUInt64BE(indexAt));
    addMarker(tags, { timeS: frame / sampleRate, name: `Track ${block[at + 8]}` });
    at += 36 + indexes.length;
  }
}

/** A CD's cue sheet, kept as text. It counts 75 frames a second. */
export function readCueText(tags: Tags): void {
  const [sheet] = valuesOf(tags.text, 'CUESHEET');
  if (!sheet || tags.markers.length > 0) return;
  for (const track of sheet.split(/^[ \t]*TRACK /m, 100).slice(1)) {
    const [minutes, seconds, frames] = /INDEX 0?1 (\d+):(\d+):(\d+)/.exec(track)?.slice(1).map(Number) ?? [];
    const name = /TITLE "([^"\n]{0,4096})"/.exec(track)?.[1] ?? `Track ${Number.parseInt(track, 10)}`;
    addMarker(tags, { timeS: 60 * minutes + seconds + frames / 75, name });
  }
}

/** `start` is where `fLaC` stands. */
export async function readFlacTags(tags: Tags, input: ByteInput, start: number, sampleRate: number): Promise<void> {
  let cueSheet: Buffer | undefined;
  let takenBytes = 0;
  for (let position = start + 4, count = 0; count < MAX_BLOCKS; count++) {
    const header = await readAt(input, position, 4);
    if (header.length < 4) break;
    const [type, length] = [header[0] & 0x7f, header.readUIntBE(1, 3)];
    if (type === APPLICATION) tags.leftOut.add("other programs' private data");
    if (type >= COMMENTS && type <= PICTURE_BLOCK) {
      takenBytes += length;
      const block = takenBytes > MAX_TAG_BYTES ? null : await readAt(input, position + 4, length);
      if (!block) tags.leftOut.add(OVERSIZED_TAGS);
      else if (type === COMMENTS) readComments(tags, block);
      else if (type === CUE_SHEET) cueSheet = block;
      else tolerantly(tags, () => readPictureBlock(tags, block));
    }
    if (header[0] >= 0x80) break;
    position += 4 + length;
  }
  // Chapters and the sheet's text have names, so they come first.
  readCueText(tags);
  if (cueSheet && tags.markers.length === 0) tolerantly(tags, () => readCueSheet(tags, cueSheet, sampleRate));
}

export function flacComments(tags: Tags): string[] {
  let bytes = RESERVED_BYTES;
  return writeComments(tags).filter((comment) => {
    const total = bytes + 4 + Buffer.byteLength(comment);
    if (total > MAX_BLOCK_BYTES) tags.leftOut.add("text past FLAC's limit of 16 MB");
    else bytes = total;
    return bytes === total;
  });
}

export function flacPictures({ pictures, leftOut }: Tags): Buffer[] {
  const blocks = pictures.map(pictureBlock).filter((block) => block.length <= MAX_BLOCK_BYTES);
  if (blocks.length < pictures.length) leftOut.add("pictures past FLAC's limit of 16 MB each");
  return blocks;
}
