/** What each format's reader provides. `open.ts` makes an `AudioSource` of it. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import type { SourceInfo } from '../../api/schemas/sources.ts';
import type { ByteInput } from '../io/bytes.ts';
import type { StoredLayout } from './channel-order.ts';
import type { Metadata } from './metadata.ts';

export interface StreamHeader extends Pick<SourceInfo, 'picture' | 'audioTracks' | 'language'> {
  /** For people: `WAV 24-bit`. */
  readonly format: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** `null` where only reading to the end can tell. */
  readonly frames: number | null;
  /** Where `frames` is `null`, a guess that is good enough for a progress bar. */
  readonly estimatedFrames?: number;
  /** `null` where the file names no layout. */
  readonly stored: StoredLayout | null;
  /** The samples are integers, so none is past full scale. */
  readonly isInteger: boolean;
  readonly metadata: Metadata;
}

/** As `AudioSource`, with the channels in the order that the file stores them. */
export interface Decoder {
  readonly header: StreamHeader;
  /** May grow as the file is read. */
  readonly warnings: Set<string>;
  read(rows: readonly Float32Array[], frames: number): Promise<number>;
  seek(frame: number): Promise<void>;
  close(): Promise<void>;
}

/** What a format's reader is told of the file, besides its bytes. */
export interface ReaderContext {
  readonly path: string;
  /** Where the audio stream starts, after any ID3v2 tags. */
  readonly startByte: number;
  /** What an earlier reader found the file to hold, but could not decode. */
  readonly foreignEncoding: string | null;
  /** As `--track`, for a file with several audio streams. */
  readonly track?: string | null;
}

/** The `openReader` of a format's `reader.ts`. It returns `null` for a file that is not of its format after all. */
export type OpenReader = (input: ByteInput, context: ReaderContext) => Promise<Decoder | null>;

/** A sound file in an encoding that we leave to ffmpeg. The message names the encoding. */
export class ForeignEncoding extends Error {}

export function damaged(input: ByteInput, fault: string): PeriphonError {
  return new PeriphonError(`${input.subject} is damaged: ${fault}; copy or export it again.`);
}

export function cutOffWarning(input: ByteInput, frames: number, sampleRate: number): string {
  return `${input.subject} is cut off, so it was read as far as it goes (${(frames / sampleRate).toFixed(3)} s).`;
}

export function staleSizeWarning(
  input: ByteInput,
  promised: number,
  frames: number | null,
  sampleRate: number,
): string {
  const seconds = (count: number): string => `${(count / sampleRate).toFixed(3)} s`;
  const whole = frames === null ? '' : ` (${seconds(frames)})`;
  return `${input.subject} holds more audio than the ${seconds(promised)} that its header gives, so it was read to its end${whole}.`;
}

export function gapWarning(input: ByteInput): string {
  return `${input.subject} has damaged sections, which were replaced by silence.`;
}
