/** The first half of the method: an all-pass on each channel, with opposite signs, that acts on the highs only. */
import type { WidenValues } from './declaration.ts';
import {
  butterworth,
  type Complex,
  minus,
  ONE,
  over,
  plus,
  power,
  type Response,
  real,
  scaled,
  smoothed,
  times,
  turn,
} from './response.ts';

/** The patent's 25 samples at 48 kHz. */
const ALL_PASS_DELAY_S = 25 / 48000;
const ALL_PASS_GAINS = { full: 0.8, half: 0.4 } as const;
/** Where the two bands partly cancel, the level is restored over this width, by 15 dB at most. */
const LEVELLING_OCTAVES = 1 / 24;
const LEAST_LEVELLED_POWER = 1 / 32;

const delay = (hz: number, seconds: number): Complex => turn(-2 * Math.PI * hz * seconds);

function allPass(hz: number, gain: number): Complex {
  const delayed = delay(hz, ALL_PASS_DELAY_S);
  return over(plus(real(gain), delayed), plus(ONE, scaled(delayed, gain)));
}

type Form = (hz: number, gain: number) => Complex;

/**
 * The lows are delayed to meet the highs. No delay suits both all-passes, which are nearly opposite and turn quickly,
 * so this takes the one that leaves the shallowest dip in either channel.
 */
function linkwitzRiley(crossoverHz: number, strength: number): Form {
  const withLag =
    (lagS: number): Form =>
    (hz: number, gain: number): Complex => {
      const low = butterworth('lowPass', hz, crossoverHz);
      const high = butterworth('highPass', hz, crossoverHz);
      return plus(times(times(low, low), delay(hz, lagS)), times(times(high, high), allPass(hz, gain)));
    };
  const probesHz = Array.from({ length: 150 }, (_, index) => crossoverHz * 2 ** (index / 150 - 0.5));
  const forms = Array.from({ length: 32 }, (_, index) => withLag((index / 32 - 0.5) / crossoverHz));
  const dips = forms.map((form) =>
    Math.min(...probesHz.flatMap((hz) => [power(form(hz, strength)), power(form(hz, -strength))])),
  );
  return forms[dips.indexOf(Math.max(...dips))];
}

/** The patent adds the lows inverted. Inverting the highs instead is the same filter, with the bass the right way up. */
function subtractive(crossoverHz: number): Form {
  return (hz: number, gain: number): Complex => {
    const low = butterworth('lowPass', hz, crossoverHz);
    return minus(times(low, delay(hz, ALL_PASS_DELAY_S)), times(minus(ONE, low), allPass(hz, gain)));
  };
}

/** A second all-pass turns each channel halfway towards the other, in the bass only. */
function phaseCorrected(crossoverHz: number): Form {
  return (hz: number, gain: number): Complex => {
    const own = allPass(hz, gain);
    const apart = over(allPass(hz, -gain), own);
    return times(own, turn(0.5 * Math.atan2(apart.im, apart.re) * power(butterworth('lowPass', hz, crossoverHz))));
  };
}

/** Equal crossovers on the sum and the difference are equal crossovers on left and right; only the gains differ. */
const FORMS: Readonly<Record<WidenValues['form'], (crossoverHz: number, strength: number) => Form>> = {
  'linkwitz-riley': linkwitzRiley,
  butterworth: subtractive,
  'sum-difference': subtractive,
  'all-pass': phaseCorrected,
};

/** The left and the right channel's filter. Each is levelled, or a centred source would lean at the crossover. */
export function decorrelation({ width, form, crossoverHz }: WidenValues, frequenciesHz: readonly number[]): Response[] {
  if (width === 'none') return [0, 1].map(() => frequenciesHz.map(() => ONE));
  const strength = ALL_PASS_GAINS[width];
  const filter = FORMS[form](crossoverHz, strength);
  return [strength, -strength].map((gain) => {
    const response = frequenciesHz.map((hz) => filter(hz, gain));
    const levels = smoothed(response.map(power), LEVELLING_OCTAVES);
    return response.map((value, bin) => scaled(value, Math.max(LEAST_LEVELLED_POWER, levels[bin]) ** -0.5));
  });
}
