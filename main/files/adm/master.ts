/** What the two kinds of ADM that we write have in common. */
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { AudioDescription } from '../audio/writer.ts';
import { writeChna } from './chna.ts';
import { type AdmChunks, chunkOf } from './chunks.ts';
import { element, hex, leaf, type Markup, named, TICKS_PER_SECOND, timeText } from './xml-writer.ts';

export interface Master {
  /** For each track of the file, its speaker's place in the layout. −1 is a silent track. */
  readonly places: readonly number[];
  chunks(frames: number): AdmChunks;
}

export type MasterOf = (layout: Layout, audio: AudioDescription) => Master;

/** The digits that a track's formats and its pack have in their IDs. */
export interface TrackIds {
  readonly channel: string;
  readonly pack: string;
}

export const TYPES = {
  bed: { typeLabel: '0001', typeDefinition: 'DirectSpeakers' },
  object: { typeLabel: '0003', typeDefinition: 'Objects' },
  ambisonic: { typeLabel: '0004', typeDefinition: 'HOA' },
};
const PCM = { formatLabel: '0001', formatDefinition: 'PCM' };
const TICKS_PER_DAY = 86_400 * TICKS_PER_SECOND;

export const uidOf = (track: number): string => `ATU_${hex(track + 1, 8)}`;

export function timesOf(
  { sampleRate, metadata }: AudioDescription,
  frames: number,
): Record<'start' | 'end' | 'duration', string> {
  const [start, duration] = [metadata?.timeReference ?? 0, frames].map((it) =>
    Math.round((it / sampleRate) * TICKS_PER_SECOND),
  );
  return {
    start: timeText(start % TICKS_PER_DAY),
    end: timeText((start % TICKS_PER_DAY) + duration),
    duration: timeText(duration),
  };
}

export function packFormat(
  pack: string,
  name: string,
  type: Markup['attributes'],
  tracks: readonly TrackIds[],
): Markup {
  const channels = tracks.map(({ channel }) => leaf('audioChannelFormatIDRef', `AC_${channel}`));
  return named('audioPackFormat', `AP_${pack}`, name, type, channels);
}

export function blockFormat({ channel }: TrackIds, times: Markup['attributes'], content: readonly Markup[]): Markup {
  return element('audioBlockFormat', { audioBlockFormatID: `AB_${channel}_00000001`, ...times }, content);
}

export const position = (coordinate: string, value: number): Markup =>
  element('position', { coordinate }, value.toFixed(10));

/** Dolby's profile wants the pack named here too, which BS.2076 forbids. */
export function streamFormat({ channel, pack }: TrackIds, name: string, namesPack: boolean): Markup {
  return named('audioStreamFormat', `AS_${channel}`, `PCM_${name}`, PCM, [
    leaf('audioChannelFormatIDRef', `AC_${channel}`),
    ...(namesPack ? [leaf('audioPackFormatIDRef', `AP_${pack}`)] : []),
    leaf('audioTrackFormatIDRef', `AT_${channel}_01`),
  ]);
}

export function trackFormat({ channel }: TrackIds, name: string): Markup {
  return named('audioTrackFormat', `AT_${channel}_01`, `PCM_${name}`, PCM, [
    leaf('audioStreamFormatIDRef', `AS_${channel}`),
  ]);
}

export function trackUids(tracks: readonly TrackIds[], { sampleRate, pcm }: AudioDescription): Markup[] {
  return tracks.map(({ channel, pack }, track) =>
    element('audioTrackUID', { UID: uidOf(track), bitDepth: 8 * pcm.bytesPerSample, sampleRate }, [
      leaf('audioTrackFormatIDRef', `AT_${channel}_01`),
      leaf('audioPackFormatIDRef', `AP_${pack}`),
    ]),
  );
}

export function chnaOf(tracks: readonly TrackIds[]): AdmChunks['chna'] {
  const entries = tracks.map(({ channel, pack }, track) => ({
    track,
    uid: uidOf(track),
    formatId: `AT_${channel}_01`,
    packId: `AP_${pack}`,
  }));
  return chunkOf(writeChna(entries));
}
