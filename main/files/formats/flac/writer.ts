import { createHash } from 'node:crypto';
import { MAX_BLOCK_FRAMES } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { Quantizer } from '../../../../dsp/kernels/pcm.ts';
import { heap } from '../../../../dsp/kernels/runtime.ts';
import { inWavOrder, maskOf } from '../../audio/channel-order.ts';
import { formatStoredLayout } from '../../audio/metadata.ts';
import type { AudioWriter, WriterSetup } from '../../audio/writer.ts';
import type { OutputFile } from '../../io/output-file.ts';
import { WriteBuffer } from '../../io/write-buffer.ts';
import { flacComments, flacPictures, PICTURE_BLOCK } from '../../tags/flac.ts';
import { withProductionTags } from '../../tags/production.ts';
import { FLAC_SAMPLE_BITS, FLAC_SAMPLE_RATES, flacCrc8 } from './frames.ts';
import { kernels } from './generated/kernels.ts';

const BLOCK_FRAMES = 4096;
const BLOCK_SIZE_CODE = 12;
/** Room for a tag editor, so that it need not rewrite the file. */
const PADDING_BYTES = 4096;

function metadataBlock(type: number, contents: Buffer): Buffer {
  const header = Buffer.of(type, 0, 0, 0);
  header.writeUIntBE(contents.length, 1, 3);
  return Buffer.concat([header, contents]);
}

function commentBlock({ layout, order = inWavOrder(layout).order, surrounds, metadata }: WriterSetup): Buffer {
  const count = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
  const counted = (text: string): Buffer[] => [count(Buffer.byteLength(text)), Buffer.from(text)];
  const mask = maskOf({ layout, order }, surrounds);
  const comments = [
    `WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x${mask.toString(16).toUpperCase().padStart(4, '0')}`,
    ...(mask ? [] : [`PERIPHON_LAYOUT_V1=${formatStoredLayout({ layout, order })}`]),
    ...(metadata?.timeReference === undefined ? [] : [`TIME_REFERENCE=${metadata.timeReference}`]),
    ...flacComments(withProductionTags(metadata ?? {}, false)),
  ];
  return metadataBlock(
    4,
    Buffer.concat([...counted('Periphon'), count(comments.length), ...comments.flatMap(counted)]),
  );
}

/** Zeros stand for a length or a checksum that is not known. */
function streamHeader(setup: WriterSetup, frames: number, md5: Buffer): Buffer {
  const info = Buffer.alloc(34);
  info.writeUInt16BE(BLOCK_FRAMES, 0);
  info.writeUInt16BE(BLOCK_FRAMES, 2);
  const shape = setup.sampleRate * 256 + (setup.layout.speakers.length - 1) * 32 + 8 * setup.pcm.bytesPerSample - 1;
  info.writeBigUInt64BE((BigInt(shape) << 36n) + BigInt(frames < 2 ** 36 ? frames : 0), 10);
  info.set(md5, 18);
  const padding = metadataBlock(0x81, Buffer.alloc(PADDING_BYTES));
  const tags = setup.metadata?.tags;
  const pictures = tags ? flacPictures(tags).map((block) => metadataBlock(PICTURE_BLOCK, block)) : [];
  return Buffer.concat([Buffer.from('fLaC'), metadataBlock(0, info), commentBlock(setup), ...pictures, padding]);
}

/** A number coded as UTF-8 codes a character. */
function codedNumber(value: number): number[] {
  if (value < 0x80) return [value];
  const tail: number[] = [];
  let rest = value;
  for (; rest >= 0x40 >> tail.length; rest >>>= 6) tail.unshift(0x80 | (rest & 0x3f));
  return [((0xff80 >> tail.length) & 0xff) | rest, ...tail];
}

function frameHeader({ sampleRate, pcm }: WriterSetup, index: number, frames: number, assignment: number): number[] {
  const isWhole = frames === BLOCK_FRAMES;
  const inTens = sampleRate % 10 === 0;
  const rateCode = FLAC_SAMPLE_RATES.includes(sampleRate) ? FLAC_SAMPLE_RATES.indexOf(sampleRate) : inTens ? 14 : 0;
  const twoBytes = (value: number): number[] => [value >> 8, value & 0xff];
  const bytes = [
    0xff,
    0xf8,
    ((isWhole ? BLOCK_SIZE_CODE : 7) << 4) | rateCode,
    (assignment << 4) | (FLAC_SAMPLE_BITS.indexOf(8 * pcm.bytesPerSample) << 1),
    ...codedNumber(index),
    ...(isWhole ? [] : twoBytes(frames - 1)),
    ...(rateCode === 14 ? twoBytes(sampleRate / 10) : []),
  ];
  return [...bytes, flacCrc8(Uint8Array.from(bytes))];
}

export async function startWriter(file: OutputFile, setup: WriterSetup): Promise<AudioWriter> {
  await file.append(streamHeader(setup, setup.expectedFrames ?? 0, Buffer.alloc(16)));
  const arena = new Arena();
  const channels = setup.layout.speakers.length;
  const width = setup.pcm.bytesPerSample;
  const frameBytes = channels * width;
  const quantizer = new Quantizer(arena, setup.pcm, channels, setup.ditherStream);
  const samples = arena.bytes((BLOCK_FRAMES + MAX_BLOCK_FRAMES) * frameBytes);
  const work = arena.bytes(kernels.flacEncoderBytes()).byteOffset;
  const crcTable = arena.ints(1024).byteOffset;
  kernels.flacCrcTable(crcTable);
  const buffer = WriteBuffer.ofFile(arena, 2 * BLOCK_FRAMES * frameBytes, file);
  const memory = Buffer.from(heap);
  const md5 = createHash('md5');
  let held = 0;
  let written = 0;
  const encode = (frames: number): Promise<void> | undefined => {
    const { pointer } = buffer;
    const assignment =
      channels === 2 ? kernels.flacChooseStereo(samples.byteOffset, frames, width, work) : channels - 1;
    const header = frameHeader(setup, written / BLOCK_FRAMES, frames, assignment);
    memory.set(header, pointer);
    const body = pointer + header.length;
    const length = header.length + kernels.flacEncodeFrame(samples.byteOffset, frames, width, assignment, work, body);
    memory.writeUInt16BE(kernels.flacCrc(pointer, length, crcTable), pointer + length);
    md5.update(samples.subarray(0, frames * frameBytes));
    samples.copyWithin(0, frames * frameBytes, held * frameBytes);
    held -= frames;
    written += frames;
    return buffer.advance(length + 2);
  };
  return {
    write(rows, frames): Promise<void> | undefined {
      quantizer.encode(rows, samples.byteOffset + held * frameBytes, frames);
      held += frames;
      return held >= BLOCK_FRAMES ? encode(BLOCK_FRAMES) : undefined;
    },
    async finish(): Promise<void> {
      if (held > 0) await encode(held);
      await buffer.flush();
      await file.rewriteStart(streamHeader(setup, written, md5.digest()));
    },
    dispose: () => buffer.settle().then(() => arena.dispose()),
  };
}
