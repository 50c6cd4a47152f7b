import { inWavOrder, maskOf } from '../../audio/channel-order.ts';
import { writeBext, writeIxml } from '../../audio/metadata.ts';
import type { AudioDescription } from '../../audio/writer.ts';
import { wavTagChunks } from '../../tags/wav.ts';
import { writeChunk } from '../shared/chunks.ts';

const UNKNOWN_SIZE = 0xffffffff;
const SUB_FORMAT_TAIL = Buffer.from('000000001000800000aa00389b71', 'hex');

function formatChunk({ sampleRate, layout, pcm }: AudioDescription, mask: number): Buffer {
  const frameBytes = layout.speakers.length * pcm.bytesPerSample;
  const chunk = Buffer.alloc(40);
  chunk.writeUInt16LE(0xfffe, 0);
  chunk.writeUInt16LE(layout.speakers.length, 2);
  chunk.writeUInt32LE(sampleRate, 4);
  chunk.writeUInt32LE(sampleRate * frameBytes, 8);
  chunk.writeUInt16LE(frameBytes, 12);
  chunk.writeUInt16LE(8 * pcm.bytesPerSample, 14);
  chunk.writeUInt16LE(22, 16);
  chunk.writeUInt16LE(8 * pcm.bytesPerSample, 18);
  chunk.writeUInt32LE(mask, 20);
  chunk.writeUInt16LE(pcm.encoding === 'float' ? 3 : 1, 24);
  chunk.set(SUB_FORMAT_TAIL, 26);
  return chunk;
}

const chunk = (id: string, contents: Uint8Array, size?: number): Buffer =>
  writeChunk(id, contents, 'little-endian', size);

/** The short form, with no mask. ADM names the channels instead, and its readers expect this form. */
export function plainFormatChunk(audio: AudioDescription): Buffer {
  const contents = formatChunk(audio, 0);
  contents.copy(contents, 0, 24, 26);
  return chunk('fmt ', contents.subarray(0, 16));
}

/**
 * Everything before the samples. Its length does not depend on `frames`, so it can be rewritten in place as a file
 * grows, and it turns into RF64 past 4 GiB. `null` is for a pipe of unknown length. An odd count of sample bytes
 * must be followed by one zero byte, and then by `trailerBytes` of further chunks.
 */
export function riffHeader(
  { layout, pcm }: AudioDescription,
  frames: number | null,
  chunks: readonly Buffer[],
  trailerBytes = 0,
  sizesBytes = 28,
): Buffer {
  const described = Buffer.concat(chunks);
  const sizes = Buffer.alloc(sizesBytes);
  const dataBytes = (frames ?? 0) * layout.speakers.length * pcm.bytesPerSample;
  const riffBytes = 4 + 8 + sizes.length + described.length + 8 + dataBytes + (dataBytes % 2) + trailerBytes;
  const isRf64 = riffBytes >= UNKNOWN_SIZE;
  if (isRf64) {
    for (const [index, size] of [riffBytes, dataBytes, frames ?? 0].entries())
      sizes.writeBigUInt64LE(BigInt(size), 8 * index);
  }
  const fits = frames !== null && !isRf64;
  return Buffer.concat([
    chunk(isRf64 ? 'RF64' : 'RIFF', Buffer.from('WAVE'), fits ? riffBytes : UNKNOWN_SIZE),
    chunk(isRf64 ? 'ds64' : 'JUNK', sizes),
    described,
    chunk('data', Buffer.alloc(0), fits ? dataBytes : UNKNOWN_SIZE),
  ]);
}

export function wavHeader(audio: AudioDescription, frames: number | null, trailerBytes = 0): Buffer {
  const { layout, pcm, order = inWavOrder(layout).order, metadata = {} } = audio;
  const frameCount = Buffer.alloc(4);
  frameCount.writeUInt32LE(Math.min(frames ?? UNKNOWN_SIZE, UNKNOWN_SIZE));
  const mask = maskOf({ layout, order }, audio.surrounds);
  const chunks = [
    metadata.adm && mask === 0 ? plainFormatChunk(audio) : chunk('fmt ', formatChunk(audio, mask)),
    ...(pcm.encoding === 'float' ? [chunk('fact', frameCount)] : []),
    ...(metadata.timeReference === undefined ? [] : [chunk('bext', writeBext(metadata))]),
    chunk('iXML', writeIxml({ layout, order }, metadata)),
    ...wavTagChunks(metadata.tags, audio.sampleRate),
  ];
  return riffHeader(audio, frames, chunks, trailerBytes);
}
