import { aiff } from './aiff/format.ts';
import { caf } from './caf/format.ts';
import { ffmpeg } from './ffmpeg/format.ts';
import { flac } from './flac/format.ts';
import type { AudioFormat, WriteAbilities } from './format.ts';
import { mp3 } from './mp3/format.ts';
import { ogg } from './ogg/format.ts';
import { VIDEO_FORMATS } from './video/format.ts';
import { wav } from './wav/format.ts';

/** Every format, in the order in which their readers are tried. */
export const FORMATS: readonly AudioFormat[] = [
  // One line for each.
  wav,
  flac,
  aiff,
  caf,
  ogg,
  mp3,
  ffmpeg,
];

export type OutputFormat = AudioFormat & { readonly writes: WriteAbilities };

export const OUTPUT_FORMATS: readonly OutputFormat[] = [...FORMATS, ...VIDEO_FORMATS].filter(
  (format): format is OutputFormat => format.writes !== undefined,
);
export const AUDIO_EXTENSIONS: readonly string[] = FORMATS.flatMap((format) => format.extensions);

/** `id` is the value of the `format` export option, which has been checked. */
export function outputFormat(id: string): OutputFormat {
  return OUTPUT_FORMATS.find((format) => format.id === id) as OutputFormat;
}

/** The format that an output's extension selects. */
export function outputFormatOfPath(path: string): OutputFormat | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  return OUTPUT_FORMATS.find((format) => format.writes.extensions.includes(extension));
}
