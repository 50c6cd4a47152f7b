/** What each format's writer provides, and how it is started. */
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { PcmFormat } from '../../../dsp/kernels/pcm.ts';
import type { BitDepth } from '../formats/format.ts';
import type { OutputFormat } from '../formats/index.ts';
import type { OutputFile } from '../io/output-file.ts';
import type { Surrounds } from './channel-order.ts';
import type { Metadata } from './metadata.ts';

/** What a file that we write holds. */
export interface AudioDescription {
  readonly sampleRate: number;
  readonly layout: Layout;
  readonly pcm: PcmFormat;
  /** For each channel of the file, its place in the layout. The default is WAV order. */
  readonly order?: readonly number[];
  readonly surrounds?: Surrounds;
  readonly metadata?: Metadata;
}

export interface AudioWriter {
  /** `rows` are in the file's order, and come from an `Arena`. */
  write(rows: readonly Float32Array[], frames: number): Promise<void> | undefined;
  finish(): Promise<void>;
  /** Frees its memory, finished or not. */
  dispose(): Promise<void>;
}

export interface WriterSetup extends AudioDescription {
  /** Where it is known beforehand. A stream's header needs it. */
  readonly expectedFrames: number | null;
  /** Files that will be played together must not share their dither. */
  readonly ditherStream: number;
}

/** The `startWriter` of a format's `writer.ts`. The plan has checked the setup against the format's abilities. */
export type StartWriter = (file: OutputFile, setup: WriterSetup) => Promise<AudioWriter>;

export function pcmFormatOf({ writes }: OutputFormat, depth: BitDepth): PcmFormat {
  const bigEndian = writes.byteOrder === 'big-endian';
  if (depth === '32f') return { encoding: 'float', bytesPerSample: 4, bigEndian };
  return { encoding: 'signed', bytesPerSample: Number(depth) / 8, bigEndian };
}

export async function loadWriter({ id }: OutputFormat): Promise<StartWriter> {
  return (await import(`../formats/${id}/writer.ts`)).startWriter;
}
