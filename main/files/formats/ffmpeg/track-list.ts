/** A file's audio tracks, and those that `--track` picks. */
import { UsageError } from '../../../../dsp/core/errors.ts';
import type { AudioTrack } from '../../../api/schemas/sources.ts';
import { describeLayout } from './layouts.ts';
import type { Probe, ProbedStream } from './probe.ts';

const CODEC_LABELS: Readonly<Record<string, string>> = {
  ac3: 'AC-3',
  eac3: 'E-AC-3',
  opus: 'Opus',
  truehd: 'TrueHD',
  vorbis: 'Vorbis',
};
const ROLES: Readonly<Record<string, string>> = {
  comment: 'commentary',
  'visual impaired': 'audio description',
  descriptions: 'audio description',
  'hearing impaired': 'for the hard of hearing',
  dub: 'dub',
};
const MAX_TITLE_LENGTH = 60;

export const audioStreamsOf = (probe: Probe): ProbedStream[] => probe.streams.filter(({ type }) => type === 'Audio');

export const codecLabel = (codec: string): string =>
  CODEC_LABELS[codec] ?? (codec.startsWith('pcm_') ? 'PCM' : codec.replace('_', ' ').toUpperCase());

export function listTracks(probe: Probe): AudioTrack[] {
  const streams = audioStreamsOf(probe);
  const defaultStream = streams.find(({ details }) => details.includes('(default)'));
  return streams.map((stream, index) => {
    const { codec, details, language, tags } = stream;
    const layout = describeLayout(/ Hz, ([^,]+)/.exec(details)?.[1] ?? '');
    const title = (tags.get('title') ?? tags.get('name'))?.slice(0, MAX_TITLE_LENGTH);
    const role = Object.entries(ROLES).find(([flag]) => details.includes(`(${flag})`))?.[1];
    const isDefault = stream === defaultStream;
    const parts = [
      `${layout} ${codecLabel(codec)}`.trim(),
      language,
      title && `“${title}”`,
      role,
      isDefault && 'default',
    ];
    return { number: index + 1, label: parts.filter(Boolean).join(', '), isMono: layout === 'mono', isDefault };
  });
}

const describeTracks = (tracks: readonly AudioTrack[]): string =>
  tracks.map(({ number, label }) => `${number}: ${label}`).join('; ');

/** The numbers, from 1, in `2`, `1+2` or `default`. */
export function parseTrackChoice(text: string, tracks: readonly AudioTrack[], path: string): number[] {
  if (text === 'default') return [tracks.find(({ isDefault }) => isDefault)?.number ?? 1];
  const numbers = text.split('+').map((part) => (/^\s*\d+\s*$/.test(part) ? Number(part) : Number.NaN));
  if (numbers.some((number) => !(number >= 1 && number <= tracks.length))) {
    throw new UsageError(
      `"${path}" has no audio track ${text}; choose one by its number (${describeTracks(tracks)}), or join several, as in 1+2.`,
    );
  }
  if (new Set(numbers).size < numbers.length)
    throw new UsageError(`The choice of tracks ${text} names one twice; name each once.`);
  return numbers;
}

export function severalTracksWarning(tracks: readonly AudioTrack[], path: string): string {
  const other = tracks.find(({ isDefault, number }) => isDefault && number > 1)?.number ?? 2;
  const joining = tracks.filter(({ isMono }) => isMono).map(({ number }) => number);
  const advice = joining.length > 1 ? `, or join mono tracks (--track ${joining.slice(0, 2).join('+')})` : '';
  return `"${path}" has ${tracks.length} audio tracks (${describeTracks(tracks)}), and only the first is read; choose another (--track ${other})${advice}.`;
}
