import { inWavOrder, maskOf } from '../../audio/channel-order.ts';
import { writeIxml } from '../../audio/metadata.ts';
import type { AudioDescription } from '../../audio/writer.ts';
import { aiffTagChunks } from '../../tags/aiff.ts';
import { withProductionTags } from '../../tags/production.ts';
import { writeChunk } from '../shared/chunks.ts';
import { LAYOUT_BY_MASK } from '../shared/core-audio-layout.ts';

/** Its sizes are signed 32-bit numbers, and the header needs some of the room. */
export const MAX_AIFF_DATA_BYTES = 2 ** 31 - 2 ** 20;
const AIFC_VERSION = 0xa2805140;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

/** Everything before the samples, at a length that does not depend on `frames`. Floats make it an AIFF-C. */
export function aiffHeader(audio: AudioDescription, frames: number | null): Buffer {
  const { sampleRate, layout, pcm, order = inWavOrder(layout).order, metadata = {} } = audio;
  const chunk = (id: string, contents: Uint8Array, size?: number): Buffer =>
    writeChunk(id, contents, 'big-endian', size);
  const isFloat = pcm.encoding === 'float';
  const frameBytes = order.length * pcm.bytesPerSample;
  const frameCount = frames ?? Math.floor(MAX_AIFF_DATA_BYTES / frameBytes);
  const common = Buffer.alloc(isFloat ? 24 : 18);
  common.writeUInt16BE(order.length, 0);
  common.writeUInt32BE(frameCount, 2);
  common.writeUInt16BE(8 * pcm.bytesPerSample, 6);
  // The rate is an 80-bit float: a biased exponent, then a mantissa with its leading 1.
  common.writeUInt16BE(16383 + 31 - Math.clz32(sampleRate), 8);
  common.writeUInt32BE((sampleRate << Math.clz32(sampleRate)) >>> 0, 10);
  if (isFloat) common.write('fl32', 18, 'latin1');
  const mask = maskOf({ layout, order }, audio.surrounds);
  const dataBytes = frameCount * frameBytes;
  const chunks = Buffer.concat([
    ...(isFloat ? [chunk('FVER', words(AIFC_VERSION))] : []),
    chunk('COMM', common),
    ...(mask ? [chunk('CHAN', words(LAYOUT_BY_MASK, mask, 0))] : []),
    chunk('iXML', writeIxml({ layout, order }, metadata)),
    ...aiffTagChunks(withProductionTags(metadata, true), sampleRate),
    chunk('SSND', words(0, 0), 8 + dataBytes),
  ]);
  const form = chunk('FORM', Buffer.from(isFloat ? 'AIFC' : 'AIFF'), 4 + chunks.length + dataBytes + (dataBytes % 2));
  return Buffer.concat([form, chunks]);
}
