/** Writes one audio file from blocks in WAV order. */
import { PeriphonError, UsageError } from '../../../dsp/core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { type PcmFormat, Quantizer } from '../../../dsp/kernels/pcm.ts';
import type { ExportOptions } from '../../api/schemas/export.ts';
import { aiffHeader, MAX_AIFF_DATA_BYTES } from './aiff-header.ts';
import type { OutputFile } from './output-file.ts';
import { type AudioDescription, wavHeader } from './wav-header.ts';
import { WriteBuffer } from './write-buffer.ts';

export type OutputFormat = ExportOptions['format'];

export interface AudioWriter {
  /** `rows` are in the file's order, and come from an `Arena`. */
  write(rows: readonly Float32Array[], frames: number): Promise<void> | undefined;
  finish(): Promise<void>;
  /** Frees its memory, finished or not. */
  dispose(): Promise<void>;
}

export interface WriterSetup extends AudioDescription {
  readonly format: OutputFormat;
  /** Where it is known beforehand. A stream's header needs it. */
  readonly expectedFrames: number | null;
  /** Files that will be played together must not share their dither. */
  readonly ditherStream: number;
}

const MAX_FLAC_CHANNELS = 8;

export function pcmFormatOf(format: OutputFormat, depth: ExportOptions['depth']): PcmFormat {
  if (format === 'flac' && depth === '32f') {
    throw new UsageError('FLAC cannot hold floating-point samples; use a depth of 24, or write a WAV.');
  }
  const bigEndian = format === 'aiff';
  if (depth === '32f') return { encoding: 'float', bytesPerSample: 4, bigEndian };
  return { encoding: 'signed', bytesPerSample: Number(depth) / 8, bigEndian };
}

async function startPcm(file: OutputFile, setup: WriterSetup): Promise<AudioWriter> {
  const header = setup.format === 'aiff' ? aiffHeader : wavHeader;
  const channels = setup.layout.speakers.length;
  const frameBytes = channels * setup.pcm.bytesPerSample;
  const checkSize = (frames: number): void => {
    if (setup.format === 'aiff' && frames * frameBytes > MAX_AIFF_DATA_BYTES) {
      throw new PeriphonError(`"${file.path}" would pass AIFF's limit of 2 GiB; write a WAV, or split the channels.`);
    }
  };
  checkSize(setup.expectedFrames ?? 0);
  await file.append(header(setup, setup.expectedFrames));
  const arena = new Arena();
  const quantizer = new Quantizer(arena, setup.pcm, channels, setup.ditherStream);
  const buffer = new WriteBuffer(arena, MAX_BLOCK_FRAMES * frameBytes, (bytes) => file.append(bytes));
  let written = 0;
  return {
    write(rows, frames): Promise<void> | undefined {
      written += frames;
      checkSize(written);
      quantizer.encode(rows, buffer.pointer, frames);
      return buffer.advance(frames * frameBytes);
    },
    async finish(): Promise<void> {
      await buffer.flush();
      const isOpenEnded = file.isStream && setup.expectedFrames === null;
      if ((written * frameBytes) % 2 && !isOpenEnded) await file.append(new Uint8Array(1));
      await file.rewriteStart(header(setup, written));
    },
    dispose: () => buffer.settle().then(() => arena.dispose()),
  };
}

export async function startWriter(file: OutputFile, setup: WriterSetup): Promise<AudioWriter> {
  if (setup.format !== 'flac') return startPcm(file, setup);
  const channels = setup.layout.speakers.length;
  if (channels > MAX_FLAC_CHANNELS) {
    throw new UsageError(
      `"${file.path}" would have ${channels} channels, and FLAC's limit is ${MAX_FLAC_CHANNELS}; write a WAV, or one file for each channel (--split).`,
    );
  }
  return (await import('./flac-writer.ts')).startFlac(file, setup);
}
