import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { PeriphonError, UsageError } from '../../../dsp/core/errors.ts';
import type { OpenOptions } from '../../api/schemas/open-options.ts';
import type { SourceInfo } from '../../api/schemas/sources.ts';
import { assetPath } from '../../locations.ts';
import { identifyFiles } from '../identify.ts';
import { ChannelMapper } from './channel-mapper.ts';
import { CodedAudioError, CodedAudioGuard } from './coded-audio-guard.ts';
import type { Decoder, StreamHeader } from './decoder.ts';
import { ignoredAdmWarning, isInFileOrder, unusedDecodeWarnings } from './immersive-options.ts';
import { chooseLayout, picksChannels } from './input-layout.ts';
import type { Metadata } from './metadata.ts';
import { openMonoSet } from './mono-set.ts';
import { openDecoder, openThroughFfmpeg } from './open-decoder.ts';
import type { AudioSource } from './source.ts';
import { detailsOf } from './source-details.ts';

/** A source, with what an export needs to know besides. */
export interface AudioFile extends AudioSource {
  /** Track names are in the layout's order. */
  readonly metadata: Metadata;
  /** No sample can be past full scale. */
  readonly isInteger: boolean;
  /** The length if it is known, or else a guess at it. */
  readonly estimatedFrames: number | null;
  /** It can be read only once. */
  readonly isPipe: boolean;
  /** Of a mix: the stem whose picture goes into a video. */
  readonly pictureSource?: SourceInfo;
  /** Of a mix: each stem's file, and where it starts. */
  readonly stemSources?: readonly { readonly source: AudioFile; readonly startS: number }[];
}

type Origin = Pick<SourceInfo, 'path' | 'name' | 'files'>;

/** The file that an input's name stands for. */
export function resolveInput(path: string): string {
  return path === 'demo' ? assetPath('demo.flac') : path;
}

export const subjectOf = (path: string): string => (path === '-' ? 'Standard input' : `"${path}"`);

export function noAudioError(path: string): PeriphonError {
  return new PeriphonError(`${subjectOf(path)} holds no audio; check that it was written completely.`);
}

export { isAssumedLayoutWarning } from './input-layout.ts';

/** A mono layout takes one file of a set of mono files by itself. */
export function opensAlone({ inputLayout }: OpenOptions): boolean {
  return /^(mono|1\.0|C)$/i.test(inputLayout?.trim() ?? '');
}

/** `--track` picks among a file's streams if it has several, and otherwise among a recorder's channels. */
function channelPicks(header: StreamHeader, { track, inputLayout }: OpenOptions, subject: string): string | null {
  if (!track || track === 'default' || header.audioTracks) return null;
  if (picksChannels(header, inputLayout)) return track;
  if (track.trim() === '1') return null;
  throw new UsageError(
    `${subject} has only one audio track, so there is no track ${track}; to pick among its channels, set the input layout to tracks (--input-layout).`,
  );
}

function sourceOf(decoder: CodedAudioGuard, origin: Origin, options: OpenOptions): AudioFile {
  const { header } = decoder;
  const { path } = origin;
  const subject = subjectOf(path);
  const isPipe = path === '-' || !statSync(resolveInput(path)).isFile();
  if (header.frames === 0) throw noAudioError(path);
  const picks = channelPicks(header, options, subject);
  // A layout or tracks that the user gives take the place of the ADM. Otherwise it needs the tracks as they are stored.
  const adm = options.inputLayout || picks ? undefined : header.metadata.adm;
  const inputLayout = adm && !isInFileOrder(header) ? 'tracks' : options.inputLayout;
  const chosen = chooseLayout(header, { subject, fileName: origin.name, inputLayout, picks });
  const { layout, order, isAssumed: layoutAssumed, trackNames } = chosen;
  const unused = header.metadata.adm
    ? adm
      ? []
      : [ignoredAdmWarning(subject)]
    : unusedDecodeWarnings(subject, options, layout);
  const names = header.metadata.trackNames;
  const details = detailsOf(header);
  for (const [channel, place] of order.entries()) if (place < 0) decoder.ignore(channel);
  const mapper = new ChannelMapper(chosen);
  let position = 0;
  let foundFrames: number | null = null;
  return {
    layout,
    isPipe,
    estimatedFrames: header.frames ?? header.estimatedFrames ?? null,
    isInteger: header.isInteger && !chosen.gains,
    metadata: {
      ...header.metadata,
      adm,
      trackNames: names && layout.speakers.map((_, place) => names[order.indexOf(place)] ?? ''),
    },
    get info(): SourceInfo {
      const { format, sampleRate } = header;
      const channels = layout.speakers.length;
      const frames = foundFrames ?? header.frames;
      const warnings = [...chosen.warnings, ...unused, ...decoder.warnings];
      return {
        ...origin,
        ...details,
        format,
        sampleRate,
        channels,
        storedChannels: header.channels,
        frames,
        layout: layout.name,
        layoutAssumed,
        warnings,
        ...(trackNames && !adm && { trackNames }),
      };
    },
    async read(rows, frames): Promise<number> {
      const count = await mapper.read(decoder, rows, frames);
      position += count;
      if (count < frames) foundFrames = position;
      return count;
    },
    async seek(frame): Promise<void> {
      if (isPipe) throw new PeriphonError(`${subject} is a pipe, which cannot be rewound; save it as a file first.`);
      // Past an end that is not known yet, the position says nothing about the length.
      const end = foundFrames ?? header.frames;
      const target = Math.max(0, Math.min(Math.round(frame), end ?? Number.POSITIVE_INFINITY));
      await decoder.seek(target);
      position = target;
    },
    close: () => decoder.close().finally(() => mapper.dispose()),
  };
}

/** A file that starts with coded audio is refused here, before anything of it is played. */
async function checkedSource(
  decoder: Decoder,
  origin: Origin,
  options: OpenOptions,
  notes: readonly string[] = [],
): Promise<AudioFile> {
  const guard = new CodedAudioGuard(decoder, subjectOf(origin.path), notes);
  let source: AudioFile | undefined;
  try {
    source = sourceOf(guard, origin, options);
    if (!source.isPipe) await guard.check();
    const isImmersive = source.metadata.adm || source.layout.kind === 'ambisonic';
    return isImmersive ? await (await import('./immersive.ts')).decoded(source, options.decodeTo) : source;
  } catch (error) {
    await (source ?? guard).close();
    throw error;
  }
}

/** ffmpeg finds the stream in a WAV, such as a rip of a DTS CD. If it does not, the refusal stands. */
async function decodedSource(refusal: CodedAudioError, origin: Origin, options: OpenOptions): Promise<AudioFile> {
  try {
    const decoder = await openThroughFfmpeg(resolveInput(origin.path));
    const note = `${subjectOf(origin.path)} holds ${refusal.codec} stored as PCM, which was decoded.`;
    return await checkedSource(decoder, origin, options, [note]);
  } catch (error) {
    throw error instanceof PeriphonError && !(error instanceof UsageError) ? refusal : error;
  }
}

/** Opens a file of any format, the set of mono files that it belongs to, `demo`, or `-` for a WAV on standard input. */
export async function openAudio(path: string, options: OpenOptions = {}): Promise<AudioFile> {
  const set = opensAlone(options) ? null : await openMonoSet(path);
  const name = set?.name ?? (path === '-' ? 'standard input' : basename(path));
  const files = await identifyFiles(set?.paths ?? (path === '-' ? [] : [resolveInput(path)]));
  const decoder = set?.decoder ?? (await openDecoder(resolveInput(path), options.track));
  const origin = { path, name, files };
  const file = await checkedSource(decoder, origin, options).catch((error) => {
    const mayDecode = error instanceof CodedAudioError && error.fillsFile && !set && /^WAV/.test(decoder.header.format);
    return mayDecode ? decodedSource(error, origin, options) : Promise.reject(error);
  });
  if (!options.repair) return file;
  try {
    return await (await import('./repair.ts')).repaired(file, options.repair);
  } catch (error) {
    await file.close();
    throw error;
  }
}
