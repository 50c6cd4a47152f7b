/** The part of a plan that says how stems are placed in time and summed. */
import { UsageError } from '../../dsp/core/errors.ts';
import { channelNames, type Layout, STANDARD_LAYOUTS } from '../../dsp/core/layouts.ts';
import { MAX_STEMS } from '../../dsp/core/limits.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import { dbToGain } from '../../dsp/core/units.ts';
import type { SourceSettings } from '../api/schemas/source-settings.ts';
import { type FileIdentity, identityKey } from './file-identity.ts';
import type { Track } from './plan.ts';
import { type ProcessingPlan, planProcessing, type SignalFormat } from './processing.ts';

export interface StemSettings {
  readonly chain: readonly StageSpec[];
  readonly gainDb: number;
  /** `null` leaves it to the file's time reference. */
  readonly startS: number | null;
  /** A silent stem still counts for the mix's layout and length, so that solo and mute change neither. */
  readonly isAudible: boolean;
}

export interface StemPlan {
  readonly track: Track;
  readonly processing: ProcessingPlan;
  /** At the mix's rate. */
  readonly startFrame: number;
  /** 0 for a stem that is not heard. */
  readonly gain: number;
}

export interface MixPlan {
  readonly stems: readonly StemPlan[];
  readonly format: SignalFormat;
  /** The time reference of the mix's first frame, if its stems have them. */
  readonly startTimeS: number | undefined;
}

/** A time reference of 0 beside a later one than this was never set. */
const LONGEST_LEAD_IN_S = 1800;

export function stemSettingsOf(sources: readonly SourceSettings[]): StemSettings[] {
  const hasSolo = sources.some((source) => source.solo);
  return sources.map(({ chain = [], gainDb = 0, startS = null, solo = false, mute = false }) => ({
    chain,
    gainDb,
    startS,
    isAudible: !mute && (solo || !hasSolo),
  }));
}

export function checkStemCount(count: number): UsageError | null {
  if (count <= MAX_STEMS) return null;
  return new UsageError(`The mix has ${count} stems, and the limit is ${MAX_STEMS}; mix some of them down first.`);
}

export function resampledLength(frames: number, fromRate: number, toRate: number): number {
  return frames === 0 ? 0 : Math.max(1, Math.round((frames * toRate) / fromRate));
}

type Placed = Pick<Track, 'startTimeS' | 'stem'>;

/** Where each stem starts: as its settings say, or else by its time reference, counted from the earliest. */
export function placeStems(tracks: readonly Placed[]): { startsS: number[]; originS: number | undefined } {
  const stamps = tracks.flatMap(({ startTimeS }) => startTimeS ?? []);
  const earliestSetS = Math.min(...stamps.filter((timeS) => timeS > 0));
  const countsZero = earliestSetS <= LONGEST_LEAD_IN_S || !Number.isFinite(earliestSetS);
  const firstS = countsZero ? Math.min(...stamps) : earliestSetS;
  const startsS = tracks.map(({ stem, startTimeS = firstS }) => stem?.startS ?? Math.max(0, startTimeS - firstS || 0));
  const first = tracks.findIndex(({ startTimeS }) => startTimeS === firstS);
  return { startsS, originS: first < 0 ? undefined : Math.max(0, firstS - startsS[first]) };
}

/** The widest of the layouts if it has every speaker of the others, or else the smallest standard one that has. */
function layoutHolding(layouts: readonly Layout[]): Layout {
  const widest = layouts.reduce((best, layout) => (layout.speakers.length > best.speakers.length ? layout : best));
  // A mono stem is a phantom centre where there is no centre speaker.
  const needed = layouts.filter((layout) => layout.speakers.length > 1).flatMap(channelNames);
  const holdsAll = (layout: Layout): boolean => needed.every((name) => channelNames(layout).includes(name));
  const larger = [...STANDARD_LAYOUTS].sort((a, b) => a.speakers.length - b.speakers.length);
  return [widest, ...larger].find(holdsAll) ?? widest;
}

/** The mix runs at the highest of its stems' rates. It needs at least one track. */
export function planMix(tracks: readonly Track[], files: readonly FileIdentity[]): MixPlan {
  const sampleRate = Math.max(...tracks.map(({ format }) => format.sampleRate));
  const chains = tracks.map(({ stem, format, files: own }) =>
    planProcessing(stem?.chain ?? [], { format, inputKey: identityKey(own), files }),
  );
  const layout = layoutHolding(chains.map(({ output }) => output));
  const { startsS, originS } = placeStems(tracks);
  const stems = tracks.map(
    (track, index): StemPlan =>
      Object.freeze({
        track,
        processing: chains[index],
        startFrame: Math.round(startsS[index] * sampleRate),
        gain: (track.stem?.isAudible ?? true) ? dbToGain(track.stem?.gainDb ?? 0) : 0,
      }),
  );
  const ends = stems.map(({ startFrame, track: { format } }) =>
    format.frames === null ? Number.NaN : startFrame + resampledLength(format.frames, format.sampleRate, sampleRate),
  );
  const frames = ends.some(Number.isNaN) ? null : Math.max(...ends);
  return Object.freeze({ stems, format: { sampleRate, layout, frames }, startTimeS: originS });
}
