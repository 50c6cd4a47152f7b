/** Vorbis comments, with their chapters, and FLAC's picture blocks. FLAC, Vorbis and Opus share them. */
import type { SourceMarker } from '../../api/schemas/sources.ts';
import { imageSize, mimeTypeOf } from './images.ts';
import {
  addMarker,
  addPicture,
  addText,
  decodeText,
  FRONT_COVER,
  field,
  type Picture,
  type Tags,
  tolerantly,
  uint32s,
} from './tags.ts';

const MAX_COMMENTS = 30_000;
/** Chapters are numbered with three digits, and we count from 1. */
const MAX_CHAPTERS = 999;
/** Chapters have no length, and stop at milliseconds. This holds each one's exact `START` or `START+LENGTH`, in seconds. */
const EXACT_MARKERS = 'PERIPHON_MARKERS_V1';

export function readPictureBlock(tags: Tags, block: Buffer): void {
  const mimeType = field(block, 8, block.readUInt32BE(4));
  const description = field(block, 12 + mimeType.length, block.readUInt32BE(8 + mimeType.length));
  const sizeAt = 28 + mimeType.length + description.length;
  const data = field(block, sizeAt + 4, block.readUInt32BE(sizeAt));
  const kind = Math.min(255, block.readUInt32BE(0));
  addPicture(tags, {
    kind,
    mimeType: mimeTypeOf(data, decodeText(mimeType)),
    description: decodeText(description),
    data,
  });
}

export function pictureBlock({ kind, mimeType, description, data }: Picture): Buffer {
  const counted = (bytes: Buffer): Buffer[] => [uint32s('BE', bytes.length), bytes];
  return Buffer.concat([
    uint32s('BE', kind),
    ...counted(Buffer.from(mimeType)),
    ...counted(Buffer.from(description)),
    uint32s('BE', ...imageSize(data), 0),
    ...counted(data),
  ]);
}

function addChapters(tags: Tags, comments: ReadonlyMap<string, string>): void {
  const exact = comments.get(EXACT_MARKERS)?.split(',', MAX_CHAPTERS) ?? [];
  for (const [key, clock] of comments) {
    if (!/^CHAPTER\d+$/.test(key)) continue;
    const timeS = clock.split(':', 3).reduce((seconds, part) => 60 * seconds + Number(part), 0);
    const [exactS, durationS] = exact[Number(key.slice(7)) - 1]?.split('+', 2).map(Number) ?? [];
    // Another program may have moved the chapter since.
    const isCurrent = Math.abs(exactS - timeS) < 0.001;
    const length = isCurrent && durationS > 0 && Number.isFinite(durationS) ? { durationS } : {};
    addMarker(tags, { timeS: isCurrent ? exactS : timeS, name: comments.get(`${key}NAME`) ?? '', ...length });
  }
}

/** `block` begins with the vendor's name. */
export function readComments(tags: Tags, block: Buffer): void {
  const chapters = new Map<string, string>();
  tolerantly(tags, () => {
    let at = 8 + block.readUInt32LE(0);
    for (let left = Math.min(block.readUInt32LE(at - 4), MAX_COMMENTS); left > 0; left--) {
      const bytes = field(block, at + 4, block.readUInt32LE(at));
      at += 4 + bytes.length;
      const comment = decodeText(bytes);
      const name = comment.slice(0, Math.max(0, comment.indexOf('='))).toUpperCase();
      const value = comment.slice(name.length + 1);
      if (name === 'METADATA_BLOCK_PICTURE')
        tolerantly(tags, () => readPictureBlock(tags, Buffer.from(value, 'base64')));
      else if (name === 'COVERART') {
        const data = Buffer.from(value, 'base64');
        addPicture(tags, { kind: FRONT_COVER, mimeType: mimeTypeOf(data), description: '', data });
      } else if (/^CHAPTER\d+(NAME)?$/.test(name) || name === EXACT_MARKERS) chapters.set(name, value);
      else if (/^CHAPTER\d/.test(name)) tags.leftOut.add("the chapters' pictures and links");
      else if (name !== 'COVERARTMIME') addText(tags, name, value);
    }
  });
  addChapters(tags, chapters);
  // ffmpeg, and the programs built on it, store a comment under this name.
  if (!tags.text.some(([name]) => name === 'COMMENT'))
    tags.text = tags.text.map(([name, value]) => [name === 'DESCRIPTION' ? 'COMMENT' : name, value]);
}

function clockOf(timeS: number): string {
  const ms = Math.round(1000 * timeS);
  return `${String(Math.floor(ms / 3_600_000)).padStart(2, '0')}${new Date(ms % 3_600_000).toISOString().slice(13, 23)}`;
}

function chapterComments(markers: readonly SourceMarker[]): string[] {
  const seconds = (value: number): string => value.toFixed(7).replace(/\.?0+$/, '');
  const exact = markers.map(({ timeS, durationS }) => seconds(timeS) + (durationS ? `+${seconds(durationS)}` : ''));
  return [
    ...markers.flatMap(({ timeS, name }, index) => {
      const key = `CHAPTER${String(index + 1).padStart(3, '0')}`;
      return [`${key}=${clockOf(timeS)}`, ...(name ? [`${key}NAME=${name}`] : [])];
    }),
    ...(exact.some((text) => /\+|\.\d{4}/.test(text)) ? [`${EXACT_MARKERS}=${exact.join()}`] : []),
  ];
}

/** Each as `NAME=value`. */
export function writeComments({ text, markers, leftOut }: Tags): string[] {
  if (markers.length > MAX_CHAPTERS) leftOut.add(`markers past FLAC's limit of ${MAX_CHAPTERS}`);
  const comments = text.flatMap(([name, value]) => {
    if (/^[ -<>-}]+$/.test(name)) return [`${name}=${value}`];
    leftOut.add('tags whose names FLAC does not allow');
    return [];
  });
  return [...comments, ...chapterComments(markers.slice(0, MAX_CHAPTERS))];
}
