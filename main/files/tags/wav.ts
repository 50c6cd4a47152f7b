/** A WAV's `INFO` list, `id3 ` chunk, and cue points with their labels and lengths. */
import { writeChunk } from '../formats/shared/chunks.ts';
import { keyOf } from './id3-names.ts';
import { writeId3 } from './id3-write.ts';
import type { TagChunk } from './tag-chunks.ts';
import {
  addFallback,
  addMarker,
  decodeText,
  field,
  groupText,
  MAX_MARKERS,
  type Tags,
  type TextTag,
  tolerantly,
  uint32s,
} from './tags.ts';

/** Of two with one name, the first is written. */
const INFO_NAMES = new Map([
  ['INAM', 'TITLE'],
  ['IART', 'ARTIST'],
  ['IPRD', 'ALBUM'],
  ['ITRK', 'TRACKNUMBER'],
  ['IPRT', 'TRACKNUMBER'],
  ['ICRD', 'DATE'],
  ['IGNR', 'GENRE'],
  ['ICMT', 'COMMENT'],
  ['ICOP', 'COPYRIGHT'],
  ['IENG', 'ENGINEER'],
  ['ITCH', 'ENCODEDBY'],
  ['ISBJ', 'SUBJECT'],
  ['IKEY', 'KEYWORDS'],
  ['ILNG', 'LANGUAGE'],
  ['ISRC', 'SOURCE'],
  ['IMED', 'MEDIA'],
  ['IMUS', 'COMPOSER'],
  ['ISFT', 'ENCODER'],
]);
const CUE_POINT_BYTES = 24;
const RF64_MARKER_BYTES = 320;
const MAX_CUE_FRAME = 2 ** 32 - 1;

type ReadNumber = (bytes: Buffer, at: number) => number;

function* itemsOf(list: Buffer, number: ReadNumber): Generator<[string, Buffer]> {
  for (let at = 4, count = 0; at + 8 <= list.length && count < 4 * MAX_MARKERS; count++) {
    const body = field(list, at + 8, number(list, at + 4));
    yield [list.toString('latin1', at, at + 4), body];
    at += 8 + body.length;
    // Some writers leave out the pad byte.
    if (body.length % 2 && list[at] === 0) at++;
  }
}

function readCuePoints(tags: Tags, cues: Buffer, labels: [string, Buffer][], rate: number, number: ReadNumber): void {
  const items = new Map(labels.map(([id, body]) => [`${id}${number(body, 0)}`, body]));
  for (let index = 0; index < Math.min(number(cues, 0), MAX_MARKERS + 1); index++) {
    const point = field(cues, 4 + index * CUE_POINT_BYTES, CUE_POINT_BYTES);
    const [label, note, region] = ['labl', 'note', 'ltxt'].map((id) => items.get(`${id}${number(point, 0)}`));
    const [name = '', ...notes] = [label?.subarray(4), note?.subarray(4), region?.subarray(20)]
      .map((bytes) => (bytes ? decodeText(bytes) : ''))
      .filter(Boolean);
    if (notes.some((text) => text !== name)) tags.leftOut.add("the markers' notes");
    const frames = region ? number(region, 4) : 0;
    // Some writers fill in only the position, and not the offset.
    const frame = number(point, 20) || number(point, 4);
    addMarker(tags, { timeS: frame / rate, name, ...(frames > 0 ? { durationS: frames / rate } : {}) });
  }
}

/** EBU Tech 3306. The first flag says that an entry is in use. */
function readRf64Markers(tags: Tags, bytes: Buffer, sampleRate: number): void {
  for (let at = 0; at + RF64_MARKER_BYTES <= bytes.length; at += RF64_MARKER_BYTES) {
    const name = decodeText(bytes.subarray(at + 28, at + 284));
    if (bytes[at] & 1) addMarker(tags, { timeS: Number(bytes.readBigUInt64LE(at + 4)) / sampleRate, name });
  }
}

/** Any ID3 chunk has been read already. */
export function readWavTags(tags: Tags, chunks: readonly TagChunk[], sampleRate: number, bigEndian: boolean): void {
  const number: ReadNumber = (bytes, at) => (bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at));
  const listed = (kind: string): [string, Buffer][] => {
    const items: [string, Buffer][] = [];
    for (const { id, bytes } of chunks) {
      if (id.toUpperCase() !== 'LIST' || bytes?.toString('latin1', 0, 4) !== kind) continue;
      tolerantly(tags, () => {
        for (const item of itemsOf(bytes, number)) items.push(item);
      });
    }
    return items;
  };
  addFallback(
    tags,
    listed('INFO').map(([id, body]): TextTag => [INFO_NAMES.get(id) ?? id, decodeText(body)]),
  );
  const [long, cues] = ['r64m', 'cue '].map((wanted) => chunks.find(({ id }) => id === wanted)?.bytes);
  const chapters = tags.markers.splice(0);
  if (long) readRf64Markers(tags, long, sampleRate);
  if (cues && tags.markers.length === 0)
    tolerantly(tags, () => readCuePoints(tags, cues, listed('adtl'), sampleRate, number));
  if (tags.markers.length === 0) tags.markers = chapters;
}

const chunk = (id: string, ...parts: Buffer[]): Buffer => writeChunk(id, Buffer.concat(parts), 'little-endian');
const terminated = (text: string): Buffer => Buffer.from(`${text}\0`);

function markerChunks({ markers, leftOut }: Tags, sampleRate: number): Buffer[] {
  const points = markers
    .map(({ timeS, durationS = 0, name }, index) => {
      const [frame, frames] = [timeS, durationS].map((seconds) => Math.round(seconds * sampleRate));
      return { id: index + 1, frame, frames: Math.min(frames, MAX_CUE_FRAME), name };
    })
    .filter(({ frame }) => frame <= MAX_CUE_FRAME);
  if (points.length < markers.length) leftOut.add("markers past WAV's limit of 2³² frames");
  if (points.length === 0) return [];
  const cues = points.flatMap(({ id, frame }) => [
    uint32s('LE', id, frame),
    Buffer.from('data'),
    uint32s('LE', 0, 0, frame),
  ]);
  // ffmpeg stops at the first item that is not a label, so the lengths come last.
  const labels = points
    .filter(({ name }) => name)
    .map(({ id, name }) => chunk('labl', uint32s('LE', id), terminated(name)));
  const lengths = points
    .filter(({ frames }) => frames > 0)
    .map(({ id, frames }) => chunk('ltxt', uint32s('LE', id, frames), Buffer.from('rgn '), Buffer.alloc(8)));
  const list = Buffer.concat([...labels, ...lengths]);
  return [
    chunk('cue ', uint32s('LE', points.length), Buffer.concat(cues)),
    ...(list.length > 0 ? [chunk('LIST', Buffer.from('adtl'), list)] : []),
  ];
}

/** `INFO` is the more widely read. ID3 is added for what it cannot hold: other names, lists, pictures, and an encoding. */
export function wavTagChunks(tags: Tags | undefined, sampleRate: number): Buffer[] {
  if (!tags) return [];
  const groups = [...groupText(tags.text)].map(([name, values]) => ({ id: keyOf(INFO_NAMES, name), values }));
  const info = groups.flatMap(({ id, values }) => (id ? [chunk(id, terminated(values.join('; ')))] : []));
  const needsId3 =
    tags.pictures.length > 0 || groups.some(({ id, values }) => !id || values.length > 1 || /[^\n -~]/.test(values[0]));
  return [
    ...markerChunks(tags, sampleRate),
    ...(info.length > 0 ? [chunk('LIST', Buffer.from('INFO'), ...info)] : []),
    ...(needsId3 ? [chunk('id3 ', writeId3(tags))] : []),
  ];
}
