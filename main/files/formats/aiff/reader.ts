/** AIFF and AIFF-C. */

import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import type { PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { storedFromLabels } from '../../audio/channel-labels.ts';
import type { ReaderContext } from '../../audio/decoder.ts';
import { type Decoder, damaged, ForeignEncoding } from '../../audio/decoder.ts';
import { readIxml } from '../../audio/metadata.ts';
import { type ByteInput, readAt } from '../../io/bytes.ts';
import { keepTagChunk, type TagChunk } from '../../tags/tag-chunks.ts';
import { readChunk, walkChunks } from '../shared/chunks.ts';
import { readCoreAudioLayout } from '../shared/core-audio-layout.ts';
import { openPcm } from '../shared/pcm-decoder.ts';

/** By compression type, in lower case. Those with no width take it from the header. */
const ENCODINGS = new Map<string, Partial<PcmFormat>>([
  ['none', {}],
  ['twos', {}],
  ['sowt', { bigEndian: false }],
  ['raw ', { encoding: 'unsigned' }],
  ['in24', { bytesPerSample: 3 }],
  ['in32', { bytesPerSample: 4 }],
  ['42ni', { bytesPerSample: 3, bigEndian: false }],
  ['23ni', { bytesPerSample: 4, bigEndian: false }],
  ['fl32', { encoding: 'float', bytesPerSample: 4 }],
  ['fl64', { encoding: 'float', bytesPerSample: 8 }],
  ['alaw', { encoding: 'alaw', bytesPerSample: 1 }],
  ['ulaw', { encoding: 'mulaw', bytesPerSample: 1 }],
]);

function parseEncoding(input: ByteInput, common: Buffer, isCompressible: boolean): PcmFormat {
  const type = isCompressible && common.length >= 22 ? common.toString('latin1', 18, 22).toLowerCase() : 'none';
  const known = ENCODINGS.get(type);
  if (!known) throw new ForeignEncoding('a compressed AIFF');
  const bits = common.readUInt16BE(6);
  if (!known.bytesPerSample && (bits < 1 || bits > 32)) throw damaged(input, `its header gives ${bits} bits a sample`);
  return { encoding: 'signed', bytesPerSample: Math.ceil(bits / 8), bigEndian: true, ...known };
}

export async function openReader(input: ByteInput, { startByte }: ReaderContext): Promise<Decoder | null> {
  if (startByte > 0) return null;
  const isCompressible = (await readAt(input, 8, 4)).toString('latin1') === 'AIFC';
  const found = new Map<string, Buffer>();
  let dataStart: number | undefined;
  const tagChunks: TagChunk[] = [];
  for await (const chunk of walkChunks(input, 'big-endian')) {
    if (input.size === null) await keepTagChunk(tagChunks, input, chunk);
    if (['COMM', 'CHAN', 'iXML'].includes(chunk.id) && !found.has(chunk.id))
      found.set(chunk.id, await readChunk(input, chunk));
    if (chunk.id !== 'SSND' || dataStart !== undefined) continue;
    const offset = await readAt(input, chunk.start, 4);
    dataStart = chunk.start + 8 + (offset.length === 4 ? offset.readUInt32BE(0) : 0);
    if (chunk.size === 0 || input.size === null) break;
  }
  const common = found.get('COMM');
  if (!common || common.length < 18) throw damaged(input, 'its format chunk is missing or cut off');
  const channels = common.readUInt16BE(0);
  // The rate is an 80-bit float.
  const sampleRate = Math.round(common.readUInt32BE(10) * 2 ** (common.readUInt16BE(8) - 16383 - 31));
  checkAudioLimits(input.subject, sampleRate, channels);
  const pcm = parseEncoding(input, common, isCompressible);
  if (dataStart === undefined) throw damaged(input, 'it has no sound chunk');
  const promisedBytes = common.readUInt32BE(2) * channels * pcm.bytesPerSample;
  // Into a pipe, writers put no length, or one near the format's limit.
  const isOpenEnded = promisedBytes === 0 || (promisedBytes > 0x7e000000 && promisedBytes > (input.size ?? 0));
  const { metadata, labels } = readIxml(found.get('iXML') ?? Buffer.alloc(0), channels);
  return openPcm(input, {
    style: 'big-endian',
    container: isCompressible ? 'AIFF-C' : 'AIFF',
    pcm,
    sampleRate,
    channels,
    dataStart,
    dataBytes: isOpenEnded ? null : promisedBytes,
    stored: storedFromLabels(channels, { ...labels, ...readCoreAudioLayout(found.get('CHAN'), channels) }),
    metadata: { ...metadata, tagChunks },
  });
}
