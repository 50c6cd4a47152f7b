/** What a source's info says of its place in time, its picture and its other tracks. */
import { type TimecodeRate, timecodeRateNear } from '../../../dsp/core/timecode.ts';
import type { SourceInfo } from '../../api/schemas/sources.ts';
import type { StreamHeader } from './decoder.ts';

/** As iXML holds a timecode rate. */
export function timecodeFields({ numerator, denominator, isDropFrame }: TimecodeRate): Record<string, string> {
  return { TIMECODE_RATE: `${numerator}/${denominator}`, TIMECODE_FLAG: isDropFrame ? 'DF' : 'NDF' };
}

function timecodeRateOf(fields: Readonly<Record<string, string>> = {}): TimecodeRate | null {
  const [numerator, denominator = 1] = (fields.TIMECODE_RATE ?? '').split('/').map(Number);
  return timecodeRateNear(numerator / denominator, fields.TIMECODE_FLAG?.trim() === 'DF');
}

/** It has only the fields that apply. */
export function detailsOf({ metadata, sampleRate, picture, audioTracks, language }: StreamHeader): Partial<SourceInfo> {
  const timecodeRate = timecodeRateOf(metadata.fields);
  return {
    ...(metadata.timeReference !== undefined && { startTimeS: metadata.timeReference / sampleRate }),
    ...(timecodeRate && { timecodeRate }),
    ...(picture && { picture }),
    ...(audioTracks && { audioTracks }),
    ...(language && { language }),
  };
}
