/** RIFF, RIFX, RF64, BW64 and Wave64. */

import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import type { PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { type AdmChunks, admOf, keepAdmChunk } from '../../adm/chunks.ts';
import { storedAsFuma } from '../../audio/ambisonic-formats.ts';
import { storedFromLabels } from '../../audio/channel-labels.ts';
import type { OpenReader } from '../../audio/decoder.ts';
import { type Decoder, damaged, ForeignEncoding } from '../../audio/decoder.ts';
import { readBext, readIxml, trackNamesOfBext } from '../../audio/metadata.ts';
import { type ByteInput, readAt } from '../../io/bytes.ts';
import { keepTagChunk, type TagChunk } from '../../tags/tag-chunks.ts';
import { type Chunk, type ChunkStyle, isChunkId, readChunk, walkChunks } from '../shared/chunks.ts';
import { openPcm } from '../shared/pcm-decoder.ts';

const EXTENSIBLE = 0xfffe;
/** What follows the tag in the sub-format of an `.amb` file, which holds FuMa B-format. */
const B_FORMAT_TAIL = Buffer.from('2107d3118644c8c1ca000000', 'hex');
const ENCODINGS: Readonly<Record<number, PcmFormat['encoding']>> = { 1: 'signed', 3: 'float', 6: 'alaw', 7: 'mulaw' };
const CONTAINERS: Readonly<Record<string, string>> = { RIFF: 'WAV', riff: 'Wave64' };
const KEPT_CHUNKS = ['fmt ', 'ds64', 'bext', 'iXML'];

interface Format {
  readonly pcm: PcmFormat;
  readonly channels: number;
  readonly sampleRate: number;
  readonly mask: number;
  readonly isBFormat: boolean;
}

function parseFormat(input: ByteInput, chunk: Buffer | undefined, bigEndian: boolean): Format {
  if (!chunk || chunk.length < 16) throw damaged(input, 'its format chunk is missing or cut off');
  const number = (at: number, bytes: number): number => chunk[bigEndian ? 'readUIntBE' : 'readUIntLE'](at, bytes);
  const isExtensible = number(0, 2) === EXTENSIBLE;
  if (isExtensible && chunk.length < 28) throw damaged(input, 'its format chunk is cut off');
  // In RIFX, writers disagree on which half of the sub-format's first field holds the tag.
  const tag = isExtensible ? number(24, 2) || number(26, 2) : number(0, 2);
  const [channels, sampleRate, blockBytes, bits] = [number(2, 2), number(4, 4), number(12, 2), number(14, 2)];
  checkAudioLimits(input.subject, sampleRate, channels);
  const encoding = ENCODINGS[tag];
  if (!encoding) throw new ForeignEncoding(`a compressed WAV (format 0x${tag.toString(16)})`);
  const packed = Math.ceil(bits / 8);
  // 24 bits may sit in 4 bytes. Any other disagreement is a writer's slip in the block size.
  const bytesPerSample = packed === 3 && blockBytes === 4 * channels ? 4 : packed;
  const widths = encoding === 'signed' ? [1, 2, 3, 4] : encoding === 'float' ? [4, 8] : [1];
  if (!widths.includes(bytesPerSample)) throw damaged(input, `its header gives ${bits} bits a sample`);
  const isUnsigned = encoding === 'signed' && bytesPerSample === 1;
  return {
    pcm: { encoding: isUnsigned ? 'unsigned' : encoding, bytesPerSample, bigEndian },
    channels,
    sampleRate,
    mask: isExtensible ? number(20, 4) : 0,
    isBFormat: isExtensible && chunk.subarray(28, 40).equals(B_FORMAT_TAIL),
  };
}

/** Whether a whole chunk starts here, and not audio that happens to look like a name. */
async function isChunkAt(input: ByteInput, position: number): Promise<boolean> {
  const header = await readAt(input, position, 8);
  return header.length === 8 && isChunkId(header) && position + 8 + header.readUInt32LE(4) <= (input.size ?? 0);
}

/** The data's size, or `null` where the writer could not go back to fill it in. */
async function dataSize(input: ByteInput, data: Chunk, ds64: Buffer | undefined): Promise<number | null> {
  const size = data.size === 0xffffffff && ds64 && ds64.length >= 16 ? Number(ds64.readBigUInt64LE(8)) : data.size;
  if (size === 0) return input.size !== null && (await isChunkAt(input, data.start)) ? 0 : null;
  const present = input.size === null ? null : input.size - data.start;
  // Pipes leave the largest signed or unsigned size; SoX and arecord leave a little less or more.
  const isPlaceholder = size === 0xffffffff || size >= 2 ** 62 || (size >= 0x7fff0000 && size <= 0x80000000);
  if (isPlaceholder && !(present !== null && Math.abs(present - size) < 2 ** 20)) return null;
  // A plain WAV written past 4 GiB keeps only the low 32 bits of its size.
  return present !== null && !ds64 ? size + 2 ** 32 * Math.max(0, Math.floor((present - size) / 2 ** 32)) : size;
}

export async function openWav(input: ByteInput): Promise<Decoder> {
  const magic = (await readAt(input, 0, 4)).toString('latin1');
  const style: ChunkStyle = magic === 'riff' ? 'wave64' : magic === 'RIFX' ? 'big-endian' : 'little-endian';
  const found = new Map<string, Buffer>();
  let data: { dataStart: number; dataBytes: number | null } | undefined;
  const tagChunks: TagChunk[] = [];
  const admChunks: AdmChunks = {};
  for await (const chunk of walkChunks(input, style)) {
    if (input.size === null) await keepTagChunk(tagChunks, input, chunk);
    await keepAdmChunk(admChunks, input, chunk);
    if (KEPT_CHUNKS.includes(chunk.id) && !found.has(chunk.id)) found.set(chunk.id, await readChunk(input, chunk));
    if (chunk.id !== 'data' || data) continue;
    data = { dataStart: chunk.start, dataBytes: await dataSize(input, chunk, found.get('ds64')) };
    if (data.dataBytes === null || input.size === null) break;
    chunk.size = data.dataBytes;
  }
  const { mask, isBFormat, ...format } = parseFormat(input, found.get('fmt '), style === 'big-endian');
  if (!data) throw damaged(input, 'it has no data chunk');
  const ixml = readIxml(found.get('iXML') ?? Buffer.alloc(0), format.channels);
  const bext = readBext(found.get('bext') ?? Buffer.alloc(0));
  const trackNames = ixml.metadata.trackNames ?? trackNamesOfBext(bext, format.channels);
  const stated = isBFormat ? storedAsFuma(format.channels) : null;
  return openPcm(input, {
    style,
    ...format,
    ...data,
    container: CONTAINERS[magic] ?? magic,
    stored: storedFromLabels(format.channels, { ...ixml.labels, names: trackNames, stated, mask }),
    metadata: {
      ...ixml.metadata,
      ...bext,
      ...(trackNames ? { trackNames } : {}),
      tagChunks,
      adm: await admOf(admChunks),
    },
  });
}

/** WAV has no place for a tag before its header, but ffmpeg reads such files. */
export const openReader: OpenReader = async (input, { startByte }) => (startByte === 0 ? openWav(input) : null);
