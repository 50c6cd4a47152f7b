/** Apple's Core Audio Format, uncompressed. */
import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import type { PcmFormat } from '../../../../dsp/kernels/pcm.ts';
import { storedFromLabels } from '../../audio/channel-labels.ts';
import { type Decoder, damaged, ForeignEncoding, type ReaderContext } from '../../audio/decoder.ts';
import type { ByteInput } from '../../io/bytes.ts';
import { readChunk, walkChunks } from '../shared/chunks.ts';
import { doubtfulOrderWarnings, readCoreAudioLayout } from '../shared/core-audio-layout.ts';
import { openPcm } from '../shared/pcm-decoder.ts';

const [FLOAT_FLAG, LITTLE_ENDIAN_FLAG] = [1, 2];
/** The data chunk starts with a count of edits. */
const EDIT_COUNT_BYTES = 4;

export interface CafChunks {
  readonly description?: Buffer;
  readonly channelLayout?: Buffer;
  readonly packetTable?: Buffer;
  readonly info?: Buffer;
  readonly data?: { readonly dataStart: number; readonly dataBytes: number | null };
}

export async function readCafChunks(input: ByteInput): Promise<CafChunks> {
  const found = new Map<string, Buffer>();
  let data: CafChunks['data'];
  for await (const chunk of walkChunks(input, 'caf')) {
    if (['desc', 'chan', 'pakt', 'info'].includes(chunk.id) && !found.has(chunk.id))
      found.set(chunk.id, await readChunk(input, chunk));
    if (chunk.id !== 'data' || data) continue;
    const dataBytes = chunk.size < EDIT_COUNT_BYTES ? null : chunk.size - EDIT_COUNT_BYTES;
    data = { dataStart: chunk.start + EDIT_COUNT_BYTES, dataBytes };
    if (dataBytes === null || input.size === null) break;
  }
  return {
    description: found.get('desc'),
    channelLayout: found.get('chan'),
    packetTable: found.get('pakt'),
    info: found.get('info'),
    data,
  };
}

function parseEncoding(input: ByteInput, description: Buffer, channels: number): PcmFormat {
  const type = description.toString('latin1', 8, 12);
  if (type === 'alaw' || type === 'ulaw')
    return { encoding: type === 'alaw' ? 'alaw' : 'mulaw', bytesPerSample: 1, bigEndian: true };
  if (type !== 'lpcm') throw new ForeignEncoding('a compressed CAF');
  const [flags, frameBytes, bits] = [12, 16, 28].map((at) => description.readUInt32BE(at));
  const isFloat = (flags & FLOAT_FLAG) !== 0;
  // Bits that do not fill their bytes are at the top.
  const bytesPerSample = frameBytes / channels;
  if (!(isFloat ? [4, 8] : [1, 2, 3, 4]).includes(bytesPerSample) || bits > 8 * bytesPerSample)
    throw damaged(input, `its header gives ${bits} bits a sample in frames of ${frameBytes} bytes`);
  return { encoding: isFloat ? 'float' : 'signed', bytesPerSample, bigEndian: (flags & LITTLE_ENDIAN_FLAG) === 0 };
}

export async function openReader(input: ByteInput, { startByte }: ReaderContext): Promise<Decoder | null> {
  if (startByte > 0) return null;
  const { description, channelLayout, info, data } = await readCafChunks(input);
  if (!description || description.length < 32) throw damaged(input, 'its format chunk is missing or cut off');
  const [sampleRate, channels] = [Math.round(description.readDoubleBE(0)), description.readUInt32BE(24)];
  checkAudioLimits(input.subject, sampleRate, channels);
  const pcm = parseEncoding(input, description, channels);
  if (!data) throw damaged(input, 'it has no data chunk');
  const stored = storedFromLabels(channels, readCoreAudioLayout(channelLayout, channels));
  const decoder = await openPcm(input, {
    container: 'CAF',
    style: 'caf',
    pcm,
    sampleRate,
    channels,
    ...data,
    stored,
    metadata: {},
  });
  for (const warning of doubtfulOrderWarnings(input.subject, channelLayout, info?.toString('latin1')))
    decoder.warnings.add(warning);
  return decoder;
}
