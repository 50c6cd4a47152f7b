/** Tags, cover art and markers, in a form that belongs to no format. */
import type { SourceMarker } from '../../api/schemas/sources.ts';

export interface Picture {
  /** As ID3 and FLAC number it: 3 is the front cover. */
  readonly kind: number;
  readonly mimeType: string;
  readonly description: string;
  readonly data: Buffer;
}

export type TextTag = readonly [name: string, value: string];

export interface Tags {
  /** Under their Vorbis comment names, such as `ALBUMARTIST`. A name may have several values. */
  text: TextTag[];
  pictures: Picture[];
  markers: SourceMarker[];
  /** For people: what could not be read or written. Readers and writers both add to it. */
  readonly leftOut: Set<string>;
}

export const FRONT_COVER = 3;
/** For all the tags and pictures of one file. */
export const MAX_TAG_BYTES = 2 ** 26;
export const OVERSIZED_TAGS = 'tags or pictures past the limit of 64 MB';
export const DAMAGED_TAGS = 'damaged tags';
export const MAX_MARKERS = 10_000;
export const MAX_TEXT_TAGS = 4096;
export const MAX_PICTURES = 64;

/** Other names for a tag: ffmpeg's, APEv2's and older taggers'. */
const ALIASES = new Map([
  ['ALBUM_ARTIST', 'ALBUMARTIST'],
  ['ALBUM ARTIST', 'ALBUMARTIST'],
  ['TRACK', 'TRACKNUMBER'],
  ['DISC', 'DISCNUMBER'],
  ['TOTALTRACKS', 'TRACKTOTAL'],
  ['TOTALDISCS', 'DISCTOTAL'],
  ['YEAR', 'DATE'],
  ['ENCODED_BY', 'ENCODEDBY'],
  ['UNSYNCEDLYRICS', 'LYRICS'],
  ['SORT_NAME', 'TITLESORT'],
  ['SORT_ARTIST', 'ARTISTSORT'],
  ['SORT_ALBUM', 'ALBUMSORT'],
  ['SORT_ALBUM_ARTIST', 'ALBUMARTISTSORT'],
  ['SORT_COMPOSER', 'COMPOSERSORT'],
]);

/** ID3 and RIFF write these pairs as one value: `3/12`. */
const TOTALS = new Map([
  ['TRACKNUMBER', 'TRACKTOTAL'],
  ['DISCNUMBER', 'DISCTOTAL'],
]);

export const emptyTags = (): Tags => ({ text: [], pictures: [], markers: [], leftOut: new Set() });

export const valuesOf = (text: readonly TextTag[], name: string): string[] =>
  text.filter((tag) => tag[0] === name).map(([, value]) => value);

export function addText(tags: Tags, givenName: string, value: string): void {
  const upper = givenName.trim().toUpperCase();
  const name = ALIASES.get(upper) ?? upper;
  if (!name || !value.trim()) return;
  const total = TOTALS.get(name);
  const pair = total && /^(\d+)\/(\d+)$/.exec(value.trim());
  if (pair) {
    addText(tags, name, pair[1]);
    addText(tags, total, pair[2]);
  } else if (tags.text.length >= MAX_TEXT_TAGS) tags.leftOut.add(`tags past the limit of ${MAX_TEXT_TAGS}`);
  else if (!tags.text.some((tag) => tag[0] === name && tag[1] === value)) tags.text.push([name, value]);
}

/** For a file with two kinds of tag: takes from the poorer kind only the names that the richer lacks. */
export function addFallback(tags: Tags, entries: readonly TextTag[]): void {
  const fallback = { ...emptyTags(), leftOut: tags.leftOut };
  for (const [name, value] of entries) addText(fallback, name, value);
  const known = new Set(tags.text.map(([name]) => name));
  tags.text.push(...fallback.text.filter(([name]) => !known.has(name)));
}

export function addMarker(tags: Tags, marker: SourceMarker): void {
  if (tags.markers.length >= MAX_MARKERS) tags.leftOut.add(`markers past the limit of ${MAX_MARKERS}`);
  else if (marker.timeS >= 0 && Number.isFinite(marker.timeS)) tags.markers.push(marker);
}

export function addPicture(tags: Tags, picture: Picture): void {
  if (tags.pictures.length >= MAX_PICTURES) tags.leftOut.add(`pictures past the limit of ${MAX_PICTURES}`);
  else if (picture.data.length > 0) tags.pictures.push(picture);
}

/** Each name once, with all its values, and each total joined to its number. */
export function groupText(text: readonly TextTag[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [name, value] of text) groups.set(name, [...(groups.get(name) ?? []), value]);
  for (const [name, totalName] of TOTALS) {
    const [numbers, totals] = [groups.get(name), groups.get(totalName)];
    if (numbers?.length !== 1 || totals?.length !== 1 || !/^\d+\/\d+$/.test(`${numbers}/${totals}`)) continue;
    groups.set(name, [`${numbers}/${totals}`]);
    groups.delete(totalName);
  }
  return groups;
}

/** Text up to its first zero, from a format that names no encoding: UTF-8 if it is valid, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(text);
  } catch {
    // Without `stream`, some versions of Node take Windows-1252 for Latin-1.
    return new TextDecoder('windows-1252').decode(text, { stream: true });
  }
}

/** Runs one parser. Buffer throws a RangeError for a field past the end, and that must not stop an export. */
export function tolerantly(tags: Tags, parse: () => void): void {
  try {
    parse();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    tags.leftOut.add(DAMAGED_TAGS);
  }
}

/** As `subarray`, but a length that does not fit is a RangeError. */
export function field(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new RangeError('A field runs past the end of its tag.');
  return bytes.subarray(start, start + length);
}

export function uint32s(order: 'LE' | 'BE', ...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes[`writeUInt32${order}`](value, 4 * index);
  return bytes;
}
