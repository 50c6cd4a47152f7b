/**
 * What ffmpeg loses of a sound track in MOV and MP4. Versions 5 and 6 report a labelled layout without putting the
 * channels in its order, and leave the encoder's padding at the end.
 */
import { type ByteInput, readAt } from '../../io/bytes.ts';

export interface MovTrack {
  /** The Core Audio channel layout in `chan`, and where it is in the file. */
  readonly channelLayout?: { readonly bytes: Buffer; readonly position: number };
  /** The contents of `SA3D`, which marks Ambisonics. Empty in other tracks. */
  readonly spatialAudio?: Buffer;
  /** The track's timestamps count this many to the second. */
  readonly timescale: number;
  /** The timestamp at which the sound ends, where the file states one. */
  readonly endS?: number;
}

interface Box {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

const MAX_BOXES = 1024;
const MAX_CONTENT_BYTES = 2 ** 16;
/** Where a sound description's own boxes start, for each of its versions. */
const DESCRIPTION_BYTES = [28, 44, 64];

async function boxesIn(input: ByteInput, { start, end }: Omit<Box, 'type'>, lastType?: string): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let position = start; position + 8 <= end && boxes.length < MAX_BOXES; ) {
    const header = await readAt(input, position, 16);
    if (header.length < 8) break;
    const isLarge = header.readUInt32BE(0) === 1 && header.length === 16;
    const size = isLarge ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0) || end - position;
    if (size < (isLarge ? 16 : 8)) break;
    const type = header.toString('latin1', 4, 8);
    boxes.push({ type, start: position + (isLarge ? 16 : 8), end: Math.min(end, position + size) });
    if (type === lastType) break;
    position += size;
  }
  return boxes;
}

async function findBox(input: ByteInput, parent: Omit<Box, 'type'>, path: string): Promise<Box | undefined> {
  const [type, ...rest] = path.split('/');
  const box = (await boxesIn(input, parent, type)).find((each) => each.type === type);
  return box && rest.length > 0 ? findBox(input, box, rest.join('/')) : box;
}

async function contentsOf(input: ByteInput, parent: Omit<Box, 'type'>, path: string): Promise<Buffer> {
  const box = await findBox(input, parent, path);
  return box ? readAt(input, box.start, Math.min(MAX_CONTENT_BYTES, box.end - box.start)) : Buffer.alloc(0);
}

/** The timescale and duration of `mvhd` or `mdhd`. In `tkhd`, the track's id has the place of the timescale. */
function readHeader(box: Buffer): [number, number] {
  if (box[0] === 1) return box.length < 32 ? [0, 0] : [box.readUInt32BE(20), Number(box.readBigUInt64BE(24))];
  return box.length < 20 ? [0, 0] : [box.readUInt32BE(12), box.readUInt32BE(16)];
}

/** An edit with a negative `mediaTime` is empty: it delays the track. */
function readEdits(box: Buffer): { duration: number; mediaTime: number }[] {
  const isLong = box[0] === 1;
  const entryBytes = isLong ? 20 : 12;
  return Array.from({ length: Math.max(0, Math.floor((box.length - 8) / entryBytes)) }, (_, index) => {
    const at = 8 + index * entryBytes;
    return isLong
      ? { duration: Number(box.readBigUInt64BE(at)), mediaTime: Number(box.readBigInt64BE(at + 8)) }
      : { duration: box.readUInt32BE(at), mediaTime: box.readInt32BE(at + 4) };
  });
}

function endOf(editList: Buffer, movieTimescale: number, [timescale, duration]: [number, number]): number {
  const edits = readEdits(editList);
  const last = edits.at(-1);
  if (!last) return duration / timescale;
  const lastStartS = edits.slice(0, -1).reduce((sum, edit) => sum + edit.duration / movieTimescale, 0);
  const editS = last.duration / movieTimescale;
  // An edit is often rounded to a millisecond. The media's own length is exact, with or without the encoder's delay.
  const exactS = [duration - last.mediaTime, duration]
    .map((ticks) => ticks / timescale)
    .find((lengthS) => Math.abs(lengthS - editS) < 1 / movieTimescale);
  return lastStartS + (exactS ?? editS);
}

async function readLabels(input: ByteInput, track: Box): Promise<Pick<MovTrack, 'channelLayout' | 'spatialAudio'>> {
  const table = await findBox(input, track, 'mdia/minf/stbl/stsd');
  const [description] = table ? await boxesIn(input, { start: table.start + 8, end: table.end }) : [];
  if (!description) return {};
  const version = (await readAt(input, description.start + 9, 1))[0];
  const boxes = { start: description.start + (DESCRIPTION_BYTES[version] ?? 0), end: description.end };
  const box = await findBox(input, boxes, 'chan');
  return {
    channelLayout: box && { bytes: (await contentsOf(input, boxes, 'chan')).subarray(4), position: box.start + 4 },
    spatialAudio: await contentsOf(input, boxes, 'SA3D'),
  };
}

/** By track id. It leaves out whatever is missing or damaged: ffmpeg is the judge of the file. */
export async function readMovTracks(input: ByteInput): Promise<Map<number, MovTrack>> {
  const tracks = new Map<number, MovTrack>();
  const movie = await findBox(input, { start: 0, end: input.size ?? 0 }, 'moov');
  if (!movie) return tracks;
  const boxes = await boxesIn(input, movie);
  // The header of a fragmented file does not count its fragments.
  const isFragmented = boxes.some(({ type }) => type === 'mvex');
  const [movieTimescale] = readHeader(await contentsOf(input, movie, 'mvhd'));
  for (const track of boxes.filter(({ type }) => type === 'trak')) {
    if ((await contentsOf(input, track, 'mdia/hdlr')).toString('latin1', 8, 12) !== 'soun') continue;
    const [id] = readHeader(await contentsOf(input, track, 'tkhd'));
    const media = readHeader(await contentsOf(input, track, 'mdia/mdhd'));
    const endS = endOf(await contentsOf(input, track, 'edts/elst'), movieTimescale, media);
    tracks.set(id, {
      timescale: media[0],
      ...(await readLabels(input, track)),
      endS: !isFragmented && Number.isFinite(endS) && endS > 0 ? endS : undefined,
    });
  }
  return tracks;
}
