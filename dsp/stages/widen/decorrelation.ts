/** The first half of the method: an all-pass on each channel, with opposite signs, that acts on the highs only. */
import type { WidenValues } from './declaration.ts';
import {
  butterworth,
  type Complex,
  divide,
  minus,
  ONE,
  phasor,
  plus,
  power,
  type Response,
  real,
  scaled,
  smoothed,
  smoothStep,
  times,
} from './response.ts';

/** The patent's 25 samples at 48 kHz. */
const PATENT_DELAY_S = 25 / 48000;
/**
 * With virtual speakers. A phase difference between the speakers is a level difference at the ears, whose sign changes
 * every 1 / (2 × delay). This delay puts a change within the ear canal's resonance, where the patent's puts the whole
 * resonance on one side, and centred noise with it.
 */
const VIRTUALIZED_DELAY_S = 0.00045;
const ALL_PASS_GAINS = { full: 0.8, half: 0.4 } as const;
/** tan(phase difference / 2) that `steepened` leaves at 90°. These keep the all-passes' mean correlation. */
const STEEPENING_PIVOTS = { full: 1.4, half: 0.78 } as const;
/** A real filter has no phase shift at half the sample rate, so the channels come back into phase before it. */
const NYQUIST_FADE_HZ = 400;
/** Where the two bands partly cancel, the level is restored over this width, by 15 dB at most. */
const LEVELLING_OCTAVES = 1 / 24;
const MIN_LEVELLED_POWER = 1 / 32;

const delay = (hz: number, seconds: number): Complex => phasor(-2 * Math.PI * hz * seconds);

function allPass(hz: number, gain: number, delayS: number): Complex {
  const delayed = delay(hz, delayS);
  return divide(plus(real(gain), delayed), plus(ONE, scaled(delayed, gain)));
}

type Form = (hz: number, gain: number) => Complex;

/**
 * The lows are delayed to meet the highs. No delay suits both all-passes, whose phases are nearly opposite and change quickly,
 * so this takes the one that leaves the shallowest dip in either channel.
 */
function linkwitzRiley(crossoverHz: number, delayS: number, strength: number): Form {
  const withLag =
    (lagS: number): Form =>
    (hz: number, gain: number): Complex => {
      const low = butterworth('lowPass', hz, crossoverHz);
      const high = butterworth('highPass', hz, crossoverHz);
      return plus(times(times(low, low), delay(hz, lagS)), times(times(high, high), allPass(hz, gain, delayS)));
    };
  const probesHz = Array.from({ length: 150 }, (_, index) => crossoverHz * 2 ** (index / 150 - 0.5));
  const forms = Array.from({ length: 32 }, (_, index) => withLag((index / 32 - 0.5) / crossoverHz));
  const dips = forms.map((form) =>
    Math.min(...probesHz.flatMap((hz) => [power(form(hz, strength)), power(form(hz, -strength))])),
  );
  return forms[dips.indexOf(Math.max(...dips))];
}

/** The patent adds the lows inverted. Inverting the highs instead is the same filter, and keeps the bass's polarity. */
function subtractive(crossoverHz: number, delayS: number): Form {
  return (hz: number, gain: number): Complex => {
    const low = butterworth('lowPass', hz, crossoverHz);
    return minus(times(low, delay(hz, delayS)), times(minus(ONE, low), allPass(hz, gain, delayS)));
  };
}

/** A second all-pass shifts each channel's phase halfway towards the other's, in the bass only. */
function phaseCorrected(crossoverHz: number, delayS: number): Form {
  return (hz: number, gain: number): Complex => {
    const own = allPass(hz, gain, delayS);
    const apart = divide(allPass(hz, -gain, delayS), own);
    return times(own, phasor(0.5 * Math.atan2(apart.im, apart.re) * power(butterworth('lowPass', hz, crossoverHz))));
  };
}

/** Equal crossovers on the sum and the difference are equal crossovers on left and right; only the gains differ. */
const FORMS: Readonly<Record<WidenValues['form'], (crossoverHz: number, delayS: number, strength: number) => Form>> = {
  'linkwitz-riley': linkwitzRiley,
  butterworth: subtractive,
  'sum-difference': subtractive,
  'all-pass': phaseCorrected,
};

/**
 * Pushes the channels' phase difference towards 0° or 180°, at the same total power: tan(φ/2) is divided by `pivot`
 * and cubed, fading in above the crossover. Only at those two angles does a centred source stay centred through the
 * crosstalk canceller, so `balanceCentre` is left less to correct, and a note leans less at the ears.
 */
function steepened(
  [left, right]: readonly Response[],
  pivot: number,
  crossoverHz: number,
  frequenciesHz: readonly number[],
): Response[] {
  const nyquistHz = frequenciesHz[frequenciesHz.length - 1];
  const pairs = frequenciesHz.map((hz, bin) => {
    const depth = smoothStep(hz, crossoverHz, 1.5 * crossoverHz);
    const fade = (1 - smoothStep(hz, nyquistHz - NYQUIST_FADE_HZ, nyquistHz)) ** 3;
    const [sum, difference] = [plus, minus].map((combine) => scaled(combine(left[bin], right[bin]), 0.5));
    const sumWeight = power(sum) ** depth;
    const differenceWeight = fade * (power(difference) / pivot ** 3) ** depth;
    const weighted = sumWeight ** 2 * power(sum) + differenceWeight ** 2 * power(difference);
    const gain = Math.sqrt((power(sum) + power(difference)) / (weighted + 1e-30));
    return [plus, minus].map((combine) =>
      combine(scaled(sum, gain * sumWeight), scaled(difference, gain * differenceWeight)),
    );
  });
  return [0, 1].map((channel) => pairs.map((pair) => pair[channel]));
}

/** The left and the right channel's filter. Each is levelled, or a centred source would lean at the crossover. */
export function decorrelation(values: WidenValues, frequenciesHz: readonly number[]): Response[] {
  const { width, form, crossoverHz, virtualize } = values;
  if (width === 'none') return [0, 1].map(() => frequenciesHz.map(() => ONE));
  const strength = ALL_PASS_GAINS[width];
  const filter = FORMS[form](crossoverHz, virtualize ? VIRTUALIZED_DELAY_S : PATENT_DELAY_S, strength);
  const filters = [strength, -strength].map((gain) => {
    const response = frequenciesHz.map((hz) => filter(hz, gain));
    const levels = smoothed(response.map(power), LEVELLING_OCTAVES);
    return response.map((value, bin) => scaled(value, Math.max(MIN_LEVELLED_POWER, levels[bin]) ** -0.5));
  });
  return virtualize ? steepened(filters, STEEPENING_PIVOTS[width], crossoverHz, frequenciesHz) : filters;
}
