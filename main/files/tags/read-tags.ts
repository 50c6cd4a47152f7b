/** Reads a source's tags in a pass of their own, so that opening it to play or measure it costs nothing more. */
import type { SourceInfo, SourceMarker } from '../../api/schemas/sources.ts';
import { aiff } from '../formats/aiff/format.ts';
import { caf } from '../formats/caf/format.ts';
import { flac } from '../formats/flac/format.ts';
import { wav } from '../formats/wav/format.ts';
import { type ByteInput, openInput, readAt } from '../io/bytes.ts';
import { readAiffTags } from './aiff.ts';
import { readCueText, readFlacTags } from './flac.ts';
import { readId3 } from './id3-read.ts';
import { readLeadingId3, readTrailingTags } from './mp3.ts';
import { findTagChunks, type TagChunk, UNCARRIED_CHUNKS } from './tag-chunks.ts';
import { emptyTags, OVERSIZED_TAGS, type Tags } from './tags.ts';
import { readWavTags } from './wav.ts';

/** An MPEG audio frame, or the zeros that some encoders put before the first. */
const MPEG_SIGNATURE = /^(\xff[\xe0-\xff]|\0{16})/;

/** They describe the source's own encoding or container, and would be false in any other file. */
const TECHNICAL_NAMES = new RegExp(
  `^(${[
    'ENCODER|ENCODER[ _]?(SETTINGS|OPTIONS)|ENCODING[ _]PARAMS|LENGTH|DURATION|BPS|NUMBER_OF_(FRAMES|BYTES)|_STATISTICS_.*',
    'MAJOR_BRAND|MINOR_VERSION|COMPATIBLE_BRANDS|HANDLER_NAME|VENDOR_ID|ITUNSMPB|ITUNPGAP|GAPLESS_PLAYBACK',
    'WAVEFORMATEXTENSIBLE_CHANNEL_MASK|PERIPHON_LAYOUT_V1|TIME_REFERENCE|TIMECODE|ISMP|VALID_BITS|HDCD|MQA.*',
    'WMFSDK.*|ISVBR|DEVICECONFORMANCETEMPLATE|OPERATIONAL_PATTERN_UL|(GENERATION_)?UID|.*_UMID',
  ].join('|')})$`,
);

function readChunks(tags: Tags, chunks: readonly TagChunk[], sampleRate: number, bigEndian: boolean): void {
  for (const { id, bytes } of chunks) {
    const uncarried = bytes ? UNCARRIED_CHUNKS.get(id) : OVERSIZED_TAGS;
    if (uncarried) tags.leftOut.add(uncarried);
    else if (bytes && id.toUpperCase() === 'ID3 ') readId3(tags, bytes);
  }
  // The two formats share no other chunk's name.
  readWavTags(tags, chunks, sampleRate, bigEndian);
  readAiffTags(tags, chunks, sampleRate);
}

/** Returns false for a container that only ffmpeg reads. */
async function readOwnFormat(tags: Tags, input: ByteInput, sampleRate: number): Promise<boolean> {
  const start = await readLeadingId3(tags, input);
  const signature = (await readAt(input, start, 40)).toString('latin1');
  if (start === 0 && (wav.signature.test(signature) || aiff.signature.test(signature))) {
    const bigEndian = /^(RIFX|FORM)/.test(signature);
    const style = signature.startsWith('riff') ? 'wave64' : bigEndian ? 'big-endian' : 'little-endian';
    readChunks(tags, await findTagChunks(input, style), sampleRate, bigEndian);
  } else if (flac.signature.test(signature)) await readFlacTags(tags, input, start, sampleRate);
  else if (start === 0 && caf.signature.test(signature))
    await (await import('./caf.ts')).readCafTags(tags, input, sampleRate);
  else if (signature.startsWith('OggS')) return (await import('./ogg.ts')).readOggTags(tags, input);
  else if (start > 0 || MPEG_SIGNATURE.test(signature)) await readTrailingTags(tags, input);
  else return false;
  return true;
}

async function readFile(tags: Tags, path: string, sampleRate: number, withPictures: boolean): Promise<void> {
  const input = await openInput(path);
  try {
    if (await readOwnFormat(tags, input, sampleRate)) return;
    const isOgg = (await readAt(input, 0, 4)).toString('latin1') === 'OggS';
    await (await import('./ffmpeg.ts')).readFfmpegTags(tags, path, isOgg, withPictures);
  } finally {
    await input.close();
  }
}

function tidy(tags: Tags): Tags {
  readCueText(tags);
  tags.text = tags.text.filter(([name]) => !TECHNICAL_NAMES.test(name));
  tags.markers.sort((first, second) => first.timeS - second.timeS);
  return tags;
}

/** The tags of a source that is a file. A set of mono files has those of its first. */
export async function readTags({ files, sampleRate }: SourceInfo, withPictures = true): Promise<Tags> {
  const tags = emptyTags();
  await readFile(tags, files[0].path, sampleRate, withPictures);
  return tidy(tags);
}

/** The tags of a pipe, from the chunks that its reader kept as they went by. */
export function readPipedTags(chunks: readonly TagChunk[], sampleRate: number): Tags {
  const tags = emptyTags();
  readChunks(tags, chunks, sampleRate, false);
  return tidy(tags);
}

export async function readMarkers(info: SourceInfo): Promise<SourceMarker[]> {
  return (await readTags(info, false)).markers;
}
