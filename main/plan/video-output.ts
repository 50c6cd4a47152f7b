/** The part of a plan that says whether the source's picture and the new sound can go into a video. */
import { UsageError } from '../../dsp/core/errors.ts';
import { type Layout, layoutLabel } from '../../dsp/core/layouts.ts';
import { inWavOrder, maskOf } from '../files/audio/channel-order.ts';
import { type OutputFormat, outputFormat } from '../files/formats/index.ts';
import { LOSSY_CODECS } from '../files/formats/video/format.ts';
import type { ExportOption, ExportOptions } from './export-options.ts';

interface VideoOutput {
  readonly path: string;
  readonly options: ExportOptions;
  readonly format: OutputFormat;
  readonly layout: Layout;
  readonly sampleRate: number;
}

/** A plan's track. The first that has a picture gives it. */
interface PictureSource {
  readonly name: string;
  readonly hasPicture?: boolean;
}

export const isVideoFormat = (formatId: string): boolean => outputFormat(formatId).writes.isVideo === true;

export const suitsFormat = ({ medium }: ExportOption, formatId: string): boolean =>
  medium === undefined || isVideoFormat(formatId) === (medium === 'video');

/** The source's rate, unless the codec has no such rate. */
export function usualRateFor({ format, codec }: ExportOptions, sourceRate: number): number {
  const rates = isVideoFormat(format) ? LOSSY_CODECS[codec]?.sampleRates : undefined;
  return !rates || rates.includes(sourceRate) ? sourceRate : rates[rates.length - 1];
}

function codecObstacle({ options, format, layout, sampleRate }: VideoOutput): string | null {
  const codec = LOSSY_CODECS[options.codec];
  const name = layoutLabel(layout);
  if (!codec) {
    const fits = format.id !== 'mp4' || (layout.speakers.length <= 8 && maskOf(inWavOrder(layout)) !== 0);
    return fits ? null : `MP4 cannot hold ${name}; write an MKV or a MOV.`;
  }
  if (!codec.containers.includes(format.id))
    return `${format.label} cannot hold ${codec.label}; choose another codec (--codec), or write an MKV or an MP4.`;
  if (!codec.layouts.includes(layout.name))
    return `${codec.label} cannot hold ${name} here, only ${codec.layouts.join(', ')}; keep the sound lossless (--codec), or fold it down.`;
  if (codec.sampleRates.includes(sampleRate)) return null;
  return `${codec.label} has no sample rate of ${sampleRate} Hz; use 48000 (--rate).`;
}

function videoObstacle(output: VideoOutput, tracks: readonly PictureSource[], isRegion: boolean): string | null {
  const { path, options } = output;
  if (tracks.length > 0 && !tracks.some((track) => track.hasPicture)) {
    return tracks.length === 1
      ? `"${tracks[0].name}" has no picture to put into "${path}"; write a WAV, FLAC or AIFF.`
      : `No stem has a picture to put into "${path}"; add the video to the mix, muted if need be, or write a WAV.`;
  }
  if (options.split) return `A video cannot be split into mono files; write WAV files, or turn that off (--no-split).`;
  if (isRegion)
    return 'The picture is copied whole, so a region cannot go into a video; export the whole file, or a WAV.';
  return codecObstacle(output);
}

export function checkVideo(
  output: VideoOutput,
  tracks: readonly PictureSource[],
  isRegion: boolean,
): UsageError | null {
  const obstacle = output.format.writes.isVideo ? videoObstacle(output, tracks, isRegion) : null;
  return obstacle === null ? null : new UsageError(obstacle);
}
