/** The second half of the method: the filters on the channels' sum and on their difference. */
import { dbToGain } from '../../core/units.ts';
import type { WidenValues } from './declaration.ts';
import {
  butterworth,
  type Complex,
  divide,
  minus,
  ONE,
  plus,
  power,
  type Response,
  real,
  scaled,
  smoothed,
  smoothStep,
  times,
} from './response.ts';

/** From a speaker of a symmetric pair to the ear on its side and to the other. */
export interface EarPaths {
  readonly near: Response;
  readonly far: Response;
}

export interface SumAndDifference {
  readonly sum: Response;
  readonly difference: Response;
}

/** Relative to the near ear's power. It keeps the canceller from inverting notches that only one HRTF has. */
const REGULARISATION = 0.03;
/** Boosts fade in over this range, since small speakers have no excursion to spare in the bass. */
const BASS_FADE_HZ = [250, 500] as const;
/** Above these, cancellation would suit only one HRTF and one listening position. */
const TREBLE_FADE_HZ = [5000, 9000] as const;
/** How far the difference may be raised over the sum, which is what cancellation costs in level. */
const MAX_TILT_DB = { low: 4, high: 10 } as const;
const TILT_RISE_HZ = [550, 1100] as const;
/** The crossfeed is smoothed over this, since finer detail differs between listeners. */
const DETAIL_OCTAVES = 1 / 3;
const EQUALISER_OCTAVES = 1 / 3;
/** The sum-and-difference form raises the difference by this, and lowers the sum as much. */
const FORM_TILT_DB = { full: 1.5, half: 0.75, none: 0 } as const;

/** The largest share of `crossfeed`, up to all of it, for which |1 − k|² / |1 + k|² stays within `tilt`. */
function crossfeedLimit(crossfeed: Complex, tilt: number): number {
  const half = (-crossfeed.re * (tilt + 1)) / (tilt - 1);
  const discriminant = half * half - power(crossfeed);
  return half <= 0 || discriminant <= 0 ? 1 : Math.min(1, 1 / (half + Math.sqrt(discriminant)));
}

/**
 * What each channel must feed the opposite speaker, relative to its own, for the ears to hear the virtual pair.
 * Only this ratio affects localisation. The two filters' common factor is coloration, which the equaliser sets.
 */
export function crossfeed(speakers: EarPaths, virtual: EarPaths, frequenciesHz: readonly number[]): Response {
  const feed = frequenciesHz.map((hz, bin) => {
    const [sum, difference] = [plus, minus].map((combine) =>
      divide(
        combine(virtual.near[bin], virtual.far[bin]),
        combine(speakers.near[bin], speakers.far[bin]),
        REGULARISATION * power(speakers.near[bin]) + 1e-30,
      ),
    );
    const total = plus(sum, difference);
    const ideal = divide(minus(sum, difference), total, REGULARISATION * (power(sum) + power(difference)) + 1e-30);
    const tiltDb = MAX_TILT_DB.low + (MAX_TILT_DB.high - MAX_TILT_DB.low) * smoothStep(hz, ...TILT_RISE_HZ);
    const fade = smoothStep(hz, ...BASS_FADE_HZ) * (1 - smoothStep(hz, ...TREBLE_FADE_HZ));
    return scaled(ideal, fade * crossfeedLimit(ideal, 10 ** (tiltDb / 10)));
  });
  const [re, im] = (['re', 'im'] as const).map((part) =>
    smoothed(
      feed.map((value) => value[part]),
      DETAIL_OCTAVES,
    ),
  );
  return re.map((_, bin) => ({ re: re[bin], im: im[bin] }));
}

/** The powers that a centred source gives the left and the right speaker. */
function centredPowers(feed: Response, decorrelators: readonly Response[]): number[][] {
  return decorrelators.map((own, channel) =>
    feed.map((k, bin) => power(plus(own[bin], times(k, decorrelators[1 - channel][bin])))),
  );
}

/** The inverse of the geometric mean of two gains: that of a centred source, and that of uncorrelated channels. */
function equaliser(feed: Response, decorrelators: readonly Response[]): number[] {
  const [left, right] = centredPowers(feed, decorrelators);
  const centred = left.map((value, bin) => (value + right[bin]) / 2);
  const unrelated = feed.map(
    (k, bin) => ((1 + power(k)) * (power(decorrelators[0][bin]) + power(decorrelators[1][bin]))) / 2,
  );
  const [a, b] = [centred, unrelated].map((powers) => smoothed(powers, EQUALISER_OCTAVES));
  return a.map((value, bin) => (value * b[bin]) ** -0.25);
}

/** Cancellation and virtual speakers (`feed`, if any), equaliser, gains and bass protection, multiplied together. */
export function sumAndDifference(
  values: WidenValues,
  feed: Response | null,
  decorrelators: readonly Response[],
  frequenciesHz: readonly number[],
): SumAndDifference {
  const levels = feed && equaliser(feed, decorrelators);
  const tiltDb = values.form === 'sum-difference' ? FORM_TILT_DB[values.width] : 0;
  const filter = (combine: typeof plus, gainDb: number): Response =>
    frequenciesHz.map((hz, bin) => {
      const aboveBass = smoothStep(hz, ...BASS_FADE_HZ);
      const gain = dbToGain(gainDb > 0 ? gainDb * aboveBass : gainDb) * (levels?.[bin] ?? 1) ** aboveBass;
      const protection = values.bassHz === null ? ONE : butterworth('highPass', hz, values.bassHz);
      return scaled(times(combine(ONE, feed?.[bin] ?? real(0)), protection), gain);
    });
  return { sum: filter(plus, values.sumDb - tiltDb), difference: filter(minus, values.differenceDb + tiltDb) };
}
