import { z } from 'zod';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { TimecodeRate } from '../../../dsp/core/timecode.ts';
import type { FileIdentity } from '../../plan/file-identity.ts';
import { idSchema, layoutTextSchema, pathSchema } from './common.ts';
import { openOptionsShape } from './open-options-shape.ts';
import { sourceSettingsShape } from './source-settings.ts';

export const fileSourceSchema = z.strictObject({
  id: idSchema,
  kind: z.literal('file'),
  /** A file, one file of a set of mono files, or `demo`. */
  path: pathSchema,
  ...openOptionsShape,
  ...sourceSettingsShape,
});
export type FileSource = z.infer<typeof fileSourceSchema>;

export const liveSourceSchema = z.strictObject({
  id: idSchema,
  kind: z.literal('live'),
  /** `null` is the system's default input. */
  deviceId: z.string().max(300).nullable().default(null),
  /** The device's inputs, from 1, in the order of the layout. */
  channels: z.array(z.int().min(1).max(256)).min(1).max(MAX_CHANNELS).default([1, 2]),
  inputLayout: layoutTextSchema.nullable().default(null),
  /** `null` is the device's own. */
  sampleRate: z.int().min(8000).max(384_000).nullable().default(null),
});
export type LiveSource = z.infer<typeof liveSourceSchema>;

export const sourceSchema = z.discriminatedUnion('kind', [fileSourceSchema, liveSourceSchema]);
export type Source = z.infer<typeof sourceSchema>;

/** A cue point, a region or a chapter. */
export interface SourceMarker {
  readonly timeS: number;
  /** May be empty. */
  readonly name: string;
  /** Of a region. */
  readonly durationS?: number;
}

/** One of a file's several audio streams. */
export interface AudioTrack {
  /** As `--track`, from 1. */
  readonly number: number;
  /** For people: `5.1 AC-3, eng, default`. */
  readonly label: string;
  readonly isMono: boolean;
  readonly isDefault: boolean;
}

export interface PictureInfo {
  /** ffmpeg's name for it. */
  readonly codec: string;
  readonly width: number;
  readonly height: number;
  readonly frameRate: number | null;
  /** Where its first frame is in the source. That is 0, unless the sound starts first. */
  readonly startS: number;
  /** The file's own timestamp for the start of the source. */
  readonly originS: number;
}

/** An inverted or late channel, or a DC offset. */
export interface ChannelFault {
  readonly message: string;
  /** What to add to the `repair` open option. */
  readonly repair: string;
}

export interface ImmersiveInfo {
  /** For people: `ADM, 10 bed channels, 4 objects`. */
  readonly contents: string;
  /** Of a source that is rendered. */
  readonly objectCount: number;
  /** The layouts that it has when it is not rendered, and when a microphone stage takes it. */
  readonly storedLayout: string;
  readonly microphoneLayout: string;
}

export interface SourceInfo {
  readonly path: string;
  /** For people: the file's name, without its folder. */
  readonly name: string;
  /** For people: `WAV 24-bit`, `MP3`. */
  readonly format: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** `null` while a pipe or a stream has not been read to its end. */
  readonly frames: number | null;
  /** Text for `parseLayout`. */
  readonly layout: string;
  /** The file named no layout, so the usual one for its channel count is used. */
  readonly layoutAssumed: boolean;
  /** Set for ADM and Ambisonics. `channels` and `layout` are then those that it is decoded to. */
  readonly immersive?: ImmersiveInfo;
  /** The file's own, in order of time. They are read only for the window. */
  readonly markers?: readonly SourceMarker[];
  /** The file's own count, which picked tracks or decoded Ambisonics do not keep. */
  readonly storedChannels?: number;
  /** Where the file's channels are tracks for `track` to pick from: the name of each, which may be empty. */
  readonly trackNames?: readonly string[];
  readonly warnings: readonly string[];
  /** Known once the whole file has been scanned. */
  readonly faults?: readonly ChannelFault[];
  /** What was opened: one file, or each file of a multi-mono set. */
  readonly files: readonly FileIdentity[];
  /** The time of the first frame, in seconds since midnight: a BWF's time reference, or a video's timecode. */
  readonly startTimeS?: number;
  readonly timecodeRate?: TimecodeRate;
  readonly picture?: PictureInfo;
  /** Only where the file has several. */
  readonly audioTracks?: readonly AudioTrack[];
  /** Of the track that is read, as the file names it: `eng`. */
  readonly language?: string;
}

/** A run of waveform columns over all channels. They arrive in order while the file is scanned. */
export interface WaveformChunk {
  readonly sourceId: string;
  readonly framesPerColumn: number;
  readonly firstColumn: number;
  /** Linear, from 0. */
  readonly peaks: readonly number[];
  readonly rms: readonly number[];
  /** On the last chunk: the true length, and what the scan found out (padded stereo, dual mono, a cut-off end). */
  readonly finished: SourceInfo | null;
}
