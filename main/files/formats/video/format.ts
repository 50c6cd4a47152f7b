/** The containers that take the source's picture with the new sound, and what each codec can hold. */
import type { AudioFormat, BitDepth } from '../format.ts';

/** ffmpeg reads these files, so none has a reader of its own. */
function container(id: string, depths: readonly BitDepth[], maxChannels: number, extensions = [id]): AudioFormat {
  const writes = { depths, maxChannels, byteOrder: 'little-endian', extensions, isVideo: true } as const;
  return { id, label: id.toUpperCase(), extensions, signature: null, writes };
}

export const VIDEO_FORMATS: readonly AudioFormat[] = [
  container('mkv', ['16', '24', '32f'], 64),
  container('mov', ['16', '24', '32f'], 64),
  container('mp4', ['16', '24'], 8, ['mp4', 'm4v']),
];

export interface LossyCodec {
  readonly label: string;
  /** ffmpeg's. */
  readonly encoder: string;
  /** By name. ffmpeg would fold any other layout down without a word. */
  readonly layouts: readonly string[];
  /** The last is used for a source that has none of them. */
  readonly sampleRates: readonly number[];
  /** Its encoder takes 5.1 only with the surrounds labelled as backs. */
  readonly needsBacks: boolean;
  readonly containers: readonly string[];
  kilobitsPerS(fullRangeChannels: number): number;
}

const DOLBY = {
  layouts: '1.0 2.0 2.1 3.0 3.1 quad lcrs 5.0 5.1'.split(' '),
  sampleRates: [32_000, 44_100, 48_000],
  needsBacks: false,
  containers: ['mkv', 'mov', 'mp4'],
  kilobitsPerS: (channels: number): number => [192, 384, 448][channels - 1] ?? 640,
};

export const LOSSY_CODECS: Readonly<Record<string, LossyCodec | undefined>> = {
  aac: {
    label: 'AAC',
    encoder: 'aac',
    layouts: '1.0 2.0 3.0 lcrs 5.0 5.1 7.1'.split(' '),
    sampleRates: [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 64_000, 88_200, 96_000, 48_000],
    needsBacks: true,
    containers: ['mkv', 'mov', 'mp4'],
    kilobitsPerS: (channels) => 128 * channels,
  },
  ac3: { ...DOLBY, label: 'AC-3', encoder: 'ac3' },
  eac3: { ...DOLBY, label: 'E-AC-3', encoder: 'eac3' },
  opus: {
    label: 'Opus',
    encoder: 'libopus',
    layouts: '1.0 2.0 3.0 quad 5.0 5.1 6.1 7.1'.split(' '),
    sampleRates: [48_000],
    needsBacks: true,
    containers: ['mkv', 'mp4'],
    kilobitsPerS: (channels) => 96 * channels,
  },
};
