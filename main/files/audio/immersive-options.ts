/** How the options for opening a source meet its ADM. This part is loaded for every file. */
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import { AS_MICROPHONES, AS_STORED } from '../../api/schemas/decode-to.ts';
import type { OpenOptions } from '../../api/schemas/open-options.ts';
import type { StreamHeader } from './decoder.ts';

/** Whether the file has speakers of its own, which reading would neither move nor scale. */
export function isInFileOrder({ stored, channels }: StreamHeader): boolean {
  if (!stored) return channels <= 2;
  return !stored.layout.kind && !stored.labelledCount && stored.order.every((place, channel) => place === channel);
}

export function ignoredAdmWarning(subject: string): string {
  return `${subject} has ADM metadata, which is ignored because an input layout or a track is chosen.`;
}

/** For a file with no ADM. */
export function unusedDecodeWarnings(subject: string, { decodeTo }: OpenOptions, layout: Layout): string[] {
  if (!decodeTo || decodeTo === AS_STORED || decodeTo === AS_MICROPHONES || layout.kind === 'ambisonic') return [];
  if (parseLayout(decodeTo).name === layout.name) return [];
  return [
    `${subject} is not read as ADM or Ambisonics, so --decode-to does nothing. Name Ambisonics with --input-layout ambix, or change speakers with the downmix or upmix stage. A pipe hides ADM that follows the audio.`,
  ];
}
