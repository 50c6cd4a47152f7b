/** Where a source starts and ends among its file's timestamps, and what timecode it carries. */
import { framesOfTimecode, framesPerDay, type TimecodeRate, timecodeRateNear } from '../../../../dsp/core/timecode.ts';
import type { Metadata } from '../../audio/metadata.ts';
import { timecodeFields } from '../../audio/source-details.ts';
import type { CafChunks } from '../caf/reader.ts';
import type { MovTrack } from './mov.ts';
import { isAacInCaf, type Probe } from './probe.ts';
import type { OpenedTrack, TrackSpan } from './track-reader.ts';

/** The delays of the usual encoders, in frames. A container may hide one only by starting the sound that much early. */
const ENCODER_DELAYS: Readonly<Record<string, readonly number[]>> = {
  aac: [1024, 2048, 2112],
  aac_latm: [1024, 2048, 2112],
  ac3: [256],
  eac3: [256],
  mp2: [481],
  mp3: [1105],
  opus: [312],
  vorbis: [128, 256],
};
/** Matroska rounds both the picture's and the sound's timestamps to a millisecond. */
const ROUNDING_S = 0.001;

/**
 * The timestamp of the source's first frame. It is the picture's first, so that sound which starts late keeps its
 * place. Sound that starts before the picture is all kept, unless that part is only the encoder's delay.
 */
export function originOf(probe: Probe, tracks: readonly OpenedTrack[]): number {
  const { first, stream, shape } = tracks.reduce((a, b) => (b.first.timeS < a.first.timeS ? b : a));
  const zeroS = probe.picture?.startS ?? Math.max(0, first.timeS);
  const earlyS = zeroS - first.timeS;
  if (earlyS <= 0) return probe.container === 'matroska' && earlyS > -0.6 * ROUNDING_S ? first.timeS : zeroS;
  const delaysS = (ENCODER_DELAYS[stream.codec] ?? []).map((frames) => frames / shape.sampleRate);
  return first.timeS + (delaysS.find((delayS) => Math.abs(delayS - earlyS) <= ROUNDING_S) ?? 0);
}

/** Where the encoder's padding starts. iTunes and fdkaac state it in a tag: flags, delay, padding and length. */
export function endOf({ probe, stream, first }: OpenedTrack, mov: MovTrack | undefined): number | undefined {
  if (!mov || !Object.hasOwn(ENCODER_DELAYS, stream.codec)) return undefined;
  const words = (probe.tags.get('itunsmpb') ?? '').trim().split(/\s+/);
  const length = Number.parseInt(words[3], 16);
  return length > 0 && stream.codec === 'aac' ? first.timeS + length / mov.timescale : mov.endS;
}

/** The sound between the encoder's delay and its padding. A packet table counts packets, then frames, then the delay. */
export function cafSpan(
  { probe, stream, first }: OpenedTrack,
  { description, packetTable }: CafChunks,
): TrackSpan | null {
  if (!isAacInCaf(probe, stream) || !description || description.length < 8 || !packetTable || packetTable.length < 20)
    return null;
  const sampleRate = description.readDoubleBE(0);
  const [frames, delayFrames] = [Number(packetTable.readBigUInt64BE(8)), packetTable.readUInt32BE(16)];
  if (!(sampleRate > delayFrames)) return null;
  const originS = first.timeS + delayFrames / sampleRate;
  return { originS, endS: frames > 0 ? originS + frames / sampleRate : undefined };
}

export function frameRateOf({ picture }: Probe): number | null {
  const details = picture?.stream.details ?? '';
  const rates = ['fps', 'tbr'].map((unit) => Number(new RegExp(`([\\d.]+) ${unit}`).exec(details)?.[1]));
  // A cut or a dropped frame moves the mean rate, which comes first, off the nominal one.
  const exact = rates.map((rate) => timecodeRateNear(rate, false)).find(Boolean);
  return exact ? exact.numerator / exact.denominator : (rates.find((rate) => rate > 0) ?? null);
}

export function timecodeOf(probe: Probe): string | undefined {
  const holders = [probe.picture?.stream, probe, ...probe.streams];
  return holders.map((holder) => holder?.tags.get('timecode')).find(Boolean);
}

/** The start time and timecode rate, as a BWF holds them. */
export function timeMetadata(probe: Probe, originS: number, sampleRate: number): Metadata {
  const timecode = timecodeOf(probe) ?? '';
  const rate: TimecodeRate | null = timecodeRateNear(frameRateOf(probe) ?? 0, /[;.]\d+$/.test(timecode));
  const fields = rate ? { fields: timecodeFields(rate) } : {};
  const frames = rate && framesOfTimecode(timecode, rate);
  if (!rate || frames === null || !probe.picture) {
    const stated = probe.tags.get('time_reference') ?? '';
    return /^\d{1,15}$/.test(stated) ? { ...fields, timeReference: Number(stated) } : fields;
  }
  const startS = (frames * rate.denominator) / rate.numerator + originS - probe.picture.startS;
  // A time reference cannot be negative, so sound that starts before midnight belongs to the day before.
  const dayS = startS < -ROUNDING_S ? (framesPerDay(rate) * rate.denominator) / rate.numerator : 0;
  return { ...fields, timeReference: Math.max(0, Math.round((startS + dayS) * sampleRate)) };
}
