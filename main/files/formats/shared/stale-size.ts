/** Tells audio that goes on past a header's size, as an interrupted recording leaves it, from tags and padding. */
import type { PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { type ByteInput, readAt } from '../../io/bytes.ts';
import { CHUNK_SHAPES, type ChunkStyle, chunkSize, isChunkId } from './chunks.ts';

export interface PcmData {
  readonly style: ChunkStyle;
  readonly pcm: PcmFormat;
  readonly channels: number;
  readonly dataStart: number;
  /** What the header promises. */
  readonly dataBytes: number;
}

export const SAMPLED_BYTES = 2 ** 16;
/** Fewer bytes than this are a writer's slip, and too few to judge. */
const MIN_EXTRA_BYTES = 64;
const KNOWN_NAMES =
  'LIST|list|JUNK|junk|FLLR|PAD |fmt |fact|cue |bext|iXML|axml|chna|dbmd|smpl|inst|id3 |ID3 |_PMX|MARK|COMT|NAME|AUTH|ANNO|APPL|CHAN|COMM|info|chan|free|mark|strg|ovvw|peak|uuid';
/** A chunk, a tag or another file, after any pad bytes. */
const KNOWN_START = new RegExp(`^[^]?\\0{0,7}(${KNOWN_NAMES}|RIFF|FORM|ID3[\\x02-\\x04]|APETAGEX|LYRICSBEGIN)`);
const ID3V1_BYTES = 128;
const MAX_ID3V1_BYTES = ID3V1_BYTES + 228;

/** Whether whole chunks fill the bytes from `at` up to the end of the file, or at least number three. */
function startsChunks(bytes: Buffer, at: number, leftInFile: number, style: ChunkStyle): boolean {
  const { headerBytes, alignment } = CHUNK_SHAPES[style];
  let position = at;
  for (let count = 0; count < 3; count++) {
    if (position + headerBytes > bytes.length) return count > 0;
    if (!isChunkId(bytes.subarray(position))) return count > 0 && bytes.subarray(position).every((byte) => byte === 0);
    const size = chunkSize(bytes.subarray(position), style);
    if (size < 0 || position + headerBytes + size > leftInFile) return false;
    position += headerBytes + Math.ceil(size / alignment) * alignment;
  }
  return true;
}

/** The mean size of the samples, from their top bytes: about a half for bytes that are not audio. */
function meanLevel(bytes: Buffer, { encoding, bytesPerSample, bigEndian }: PcmFormat): number {
  const count = Math.floor(bytes.length / bytesPerSample);
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const top = bytes[index * bytesPerSample + (bigEndian ? 0 : bytesPerSample - 1)];
    // A float's top byte is most of its exponent, and this much is far past full scale.
    if (encoding === 'float') sum += Number((top & 0x7f) > 0x41);
    else if (encoding === 'signed') sum += Math.abs((top << 24) >> 24) / 128;
    else if (encoding === 'unsigned') sum += Math.abs(top - 128) / 128;
  }
  return sum / Math.max(1, count);
}

/** How much each byte differs from the one a frame earlier, in the samples' top bytes: a third for random bytes. */
function roughness(bytes: Buffer, { pcm, channels }: PcmData): number {
  const frameBytes = pcm.bytesPerSample * channels;
  const offset = pcm.encoding === 'signed' ? 128 : 0;
  let [sum, count] = [0, 0];
  for (
    let at = frameBytes + (pcm.bigEndian ? 0 : pcm.bytesPerSample - 1);
    at < bytes.length;
    at += pcm.bytesPerSample
  ) {
    sum += Math.abs((bytes[at] ^ offset) - (bytes[at - frameBytes] ^ offset)) / 256;
    count++;
  }
  return sum / Math.max(1, count);
}

/** Whether these bytes would play as full-scale noise. */
function isNoise(bytes: Buffer, data: PcmData): boolean {
  const level = meanLevel(bytes, data.pcm);
  return data.pcm.encoding === 'float' ? level > 0.01 : level > 0.35 && roughness(bytes, data) > 0.25;
}

/** `after` starts where the header says that the audio ends. `leftInFile` is infinite for a pipe. */
function isTagsOrPadding(after: Buffer, leftInFile: number, { style, pcm, dataBytes }: PcmData): boolean {
  const head = after.toString('latin1', 0, MIN_EXTRA_BYTES);
  const { alignment } = CHUNK_SHAPES[style];
  const padBytes = (alignment - (dataBytes % alignment)) % alignment;
  return (
    after.length < MIN_EXTRA_BYTES ||
    KNOWN_START.test(head) ||
    (after.length <= MAX_ID3V1_BYTES && /^\0?TAG/.test(head)) ||
    [0, padBytes].some((at) => startsChunks(after, at, leftInFile, style)) ||
    (after.length < SAMPLED_BYTES && after.every((byte) => byte === after[0])) ||
    (pcm.bytesPerSample > 1 && /^[\t\n\r -~]+$/.test(head))
  );
}

/** For a pipe, where nothing but the next bytes can be seen. */
export function isMoreAudio(after: Buffer, data: PcmData): boolean {
  return !isTagsOrPadding(after, Number.POSITIVE_INFINITY, data) && !isNoise(after, data);
}

/** Where the chunks or the tag at the end of a file start, or else its end. */
async function findTrailer(input: ByteInput, from: number, style: ChunkStyle): Promise<number> {
  const size = input.size ?? 0;
  const start = Math.max(from, size - 16 * SAMPLED_BYTES);
  const tail = await readAt(input, start, size - start);
  const text = tail.toString('latin1');
  for (const { index } of text.matchAll(new RegExp(KNOWN_NAMES, 'g')))
    if (startsChunks(tail, index, tail.length, style)) return start + index;
  return text.slice(-ID3V1_BYTES).startsWith('TAG') ? size - ID3V1_BYTES : size;
}

export interface DataExtent {
  readonly dataBytes: number;
  /** What follows the audio and is neither audio nor tags: another file, or bytes that would play as noise. */
  readonly unreadBytes: number;
}

/** The true size of a file's audio, which is the header's unless more audio follows. */
export async function findDataExtent(input: ByteInput, data: PcmData): Promise<DataExtent> {
  const { dataStart, dataBytes } = data;
  const frameBytes = data.pcm.bytesPerSample * data.channels;
  const end = dataStart + dataBytes;
  const left = (input.size ?? 0) - end;
  const asPromised = { dataBytes, unreadBytes: 0 };
  if (left < MIN_EXTRA_BYTES) return asPromised;
  // Nearly always a chunk follows, and a few bytes show it.
  const next = KNOWN_START.exec((await readAt(input, end, 32)).toString('latin1'))?.[1];
  if (next) return { dataBytes, unreadBytes: /RIFF|FORM/.test(next) ? left : 0 };
  const after = await readAt(input, end, SAMPLED_BYTES);
  if (isTagsOrPadding(after, left, data)) return asPromised;
  const trailer = await findTrailer(input, end, data.style);
  const extra = after.subarray(0, trailer - end);
  if (extra.length < SAMPLED_BYTES && extra.every((byte) => byte === 0)) return asPromised;
  const start = await readAt(input, dataStart, Math.min(dataBytes, SAMPLED_BYTES));
  const isJunk =
    isNoise(extra.subarray((frameBytes - (dataBytes % frameBytes)) % frameBytes), data) && !isNoise(start, data);
  return isJunk ? { dataBytes, unreadBytes: left } : { dataBytes: trailer - dataStart, unreadBytes: 0 };
}
