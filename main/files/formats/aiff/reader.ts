/** AIFF and AIFF-C. */

import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import type { PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { MASK_BITS, type StoredLayout, storedFromMask, storedFromNames } from '../../audio/channel-order.ts';
import type { ReaderContext } from '../../audio/decoder.ts';
import { type Decoder, damaged, ForeignEncoding } from '../../audio/decoder.ts';
import { readIxml } from '../../audio/metadata.ts';
import { type ByteInput, readAt } from '../../io/bytes.ts';
import { keepTagChunk, type TagChunk } from '../../tags/tag-chunks.ts';
import { readChunk, walkChunks } from '../shared/chunks.ts';
import { PcmDecoder } from '../shared/pcm-decoder.ts';
import { LAYOUT_BY_MASK } from './header.ts';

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

/** Core Audio's layout tags, by their upper 16 bits. */
const TAGGED_LAYOUTS: Readonly<Record<number, string>> = {
  100: 'C',
  101: 'L R',
  108: 'L R Ls Rs',
  113: 'L R C',
  114: 'C L R',
  115: 'L R C Cs',
  116: 'C L R Cs',
  117: 'L R C Ls Rs',
  118: 'L R Ls Rs C',
  119: 'L C R Ls Rs',
  120: 'C L R Ls Rs',
  121: 'L R C LFE Ls Rs',
  122: 'L R Ls Rs C LFE',
  123: 'L C R Ls Rs LFE',
  124: 'C L R Ls Rs LFE',
  125: 'L R C LFE Ls Rs Cs',
  126: 'L R C LFE Ls Rs Lc Rc',
  128: 'L R C LFE Ls Rs Lb Rb',
  131: 'L R Cs',
  132: 'L R Ls Rs',
  133: 'L R LFE',
  136: 'L R C LFE',
  192: 'L R C LFE Ls Rs Lb Rb Ltf Rtf Ltb Rtb',
  193: 'L R C LFE Ls Rs Lb Rb Lw Rw Ltf Rtf Ltm Rtm Ltb Rtb',
  194: 'L R C LFE Ls Rs Ltm Rtm',
  195: 'L R C LFE Ls Rs Ltf Rtf Ltb Rtb',
  196: 'L R C LFE Ls Rs Lb Rb Ltm Rtm',
};
const DESCRIPTION_BYTES = 20;
const [REAR_LEFT_LABEL, REAR_RIGHT_LABEL] = [33, 34];

function parseLayoutChunk(chunk: Buffer | undefined, channels: number): StoredLayout | null {
  if (!chunk || chunk.length < 12) return null;
  const tag = chunk.readUInt32BE(0);
  if (tag === LAYOUT_BY_MASK) return storedFromMask(chunk.readUInt32BE(4), channels);
  let names = TAGGED_LAYOUTS[tag >>> 16]?.split(' ') ?? [];
  if (tag === 0 && chunk.length >= 12 + channels * DESCRIPTION_BYTES) {
    const labels = Array.from({ length: channels }, (_, index) => chunk.readUInt32BE(12 + index * DESCRIPTION_BYTES));
    // Labels count as a mask's bits do, but where there is a rear pair, labels 5 and 6 are the sides.
    const others: Record<number, string> = labels.includes(REAR_LEFT_LABEL)
      ? { 5: 'Ls', 6: 'Rs', [REAR_LEFT_LABEL]: 'Lb', [REAR_RIGHT_LABEL]: 'Rb' }
      : {};
    names = labels.map((label) => others[label] ?? MASK_BITS[label - 1] ?? '');
  }
  return names.length === channels ? storedFromNames(names) : null;
}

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
  const { metadata, stored } = readIxml(found.get('iXML') ?? Buffer.alloc(0), channels);
  return new PcmDecoder(input, {
    container: isCompressible ? 'AIFF-C' : 'AIFF',
    pcm,
    sampleRate,
    channels,
    dataStart,
    dataBytes: isOpenEnded ? null : promisedBytes,
    stored: parseLayoutChunk(found.get('CHAN'), channels) ?? stored,
    metadata: { ...metadata, tagChunks },
  });
}
