/** The delays and damping that give a feedback delay network a room's size and decay times. */
import { SPEED_OF_SOUND_M_PER_S } from '../core/units.ts';
import { type Biquad, cascadeGain, designBiquad } from './biquad-design.ts';
import { BAND_CENTRES_HZ } from './pink-loudness.ts';
import { Random } from './random.ts';

interface Decay {
  readonly sizeM: number;
  readonly rt60LowS: number;
  readonly rt60HighS: number;
}

/** A point where a path's delay line is read. */
interface Tap {
  readonly delayFrames: number;
  /** A shelf from the low decay's gain to the high one's. Every tap has the same poles. */
  readonly damping: Biquad;
}

/**
 * A path is heard part of the way along its delay line. Echoes then arrive from the start at the rate of the later
 * decay, and the lines can be long, which crowds the modes together, without a slow swell.
 */
interface PathTuning {
  readonly heard: Tap;
  readonly fedBack: Tap;
}

/** Plain data, so that it can be worked out away from the audio thread. */
export interface FdnTuning {
  readonly sampleRate: number;
  readonly pathCount: number;
  readonly paths: readonly PathTuning[];
  /** In each third-octave band, the power of all paths together for an input of power 1. */
  readonly bandPowerGains: readonly number[];
  /** Until the decay has fallen by 80 dB. */
  readonly tailFrames: number;
}

/** Delays are prime numbers of frames at this rate, and the same times at any other. */
const REFERENCE_RATE_HZ = 48_000;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const CROSSOVER_HZ = 3500;
const LONGEST_MEAN_DELAY_S = 0.08;
const LONGEST_RT60_S = 5;
/** The delays add up to at least this share of the decay time (Schroeder's rule for the density of modes). */
const MIN_TOTAL_DELAY = 0.15;
/** The first echo comes after this share of the mean free path. */
const FIRST_ECHO = 0.4;
/** The delays run from the first to the second of these times their mean. */
const SPREAD = [0.5, 1.5];

/** No tuning of this many paths reads further back. */
export function longestDelayS(pathCount: number): number {
  return SPREAD[1] * Math.max(LONGEST_MEAN_DELAY_S, (MIN_TOTAL_DELAY * LONGEST_RT60_S) / pathCount);
}

const longestRt60S = ({ rt60LowS, rt60HighS }: Decay): number => Math.max(rt60LowS, rt60HighS);
/** Of a cube: 4 × volume / surface. */
const meanFreePathS = ({ sizeM }: Decay): number => ((2 / 3) * sizeM) / SPEED_OF_SOUND_M_PER_S;

/** The mean free path, capped where the decay would be a few separate echoes. */
function freePathS(decay: Decay): number {
  return Math.min(meanFreePathS(decay), longestRt60S(decay) / 12);
}

/** Delays that are short for their decay leave gaps between the modes, which then ring. */
function meanDelayS(decay: Decay, pathCount: number): number {
  const rt60S = longestRt60S(decay);
  const denseS = Math.min(Math.max(freePathS(decay), rt60S / 24), LONGEST_MEAN_DELAY_S);
  return Math.max(denseS, (MIN_TOTAL_DELAY * Math.min(rt60S, LONGEST_RT60_S)) / pathCount);
}

function isPrime(value: number): boolean {
  for (let factor = 2; factor * factor <= value; factor++) if (value % factor === 0) return false;
  return true;
}

function timesS(decay: Decay, pathCount: number): { heardS: number; fedBackS: number }[] {
  const random = new Random(pathCount);
  const firstS = FIRST_ECHO * freePathS(decay);
  // Where the mean free path is capped, a larger room still delays its echoes. The logarithm keeps that gap short
  // beside the decay, which it would otherwise lengthen.
  const preDelayS = firstS * Math.log(meanFreePathS(decay) / freePathS(decay));
  let prime = 1;
  return Array.from({ length: pathCount }, (_, rank) => {
    const position = (rank + 0.8 * random.uniform()) / pathCount;
    const wantedS = meanDelayS(decay, pathCount) * (SPREAD[0] + (SPREAD[1] - SPREAD[0]) * position);
    prime = Math.max(prime + 1, Math.round(wantedS * REFERENCE_RATE_HZ));
    while (!isPrime(prime)) prime++;
    const fedBackS = prime / REFERENCE_RATE_HZ;
    // The golden ratio spreads the pairs of paths evenly along their lines, starting with the earliest.
    const along = (((rank >> 1) * GOLDEN_RATIO) % 1) * 0.95 + (rank & 1) * 0.05 * (0.5 + 0.5 * random.uniform());
    return {
      heardS: Math.round((preDelayS + firstS + (fedBackS - firstS) * along) * REFERENCE_RATE_HZ) / REFERENCE_RATE_HZ,
      fedBackS,
    };
  });
}

/** Its power is low² × the Butterworth low-pass's plus high² × the high-pass's, so it never passes the larger. */
function shelf(sampleRate: number, low: number, high: number): Biquad {
  const [lows, mids, highs] = (['lowPass', 'bandPass', 'highPass'] as const).map((type) =>
    designBiquad(type, sampleRate, Math.min(CROSSOVER_HZ, 0.42 * sampleRate)),
  );
  const tap = (key: keyof Biquad): number => low * lows[key] + Math.sqrt(low * high) * mids[key] + high * highs[key];
  return { ...lows, b0: tap('b0'), b1: tap('b1'), b2: tap('b2') };
}

/** Neighbouring paths serve the left and the right, and take turns to have the shorter delay. */
function tunePaths(decay: Decay, pathCount: number, sampleRate: number): PathTuning[] {
  const tapAt = (delayS: number): Tap => {
    const gainFor = (rt60S: number): number => 10 ** ((-3 * delayS) / rt60S);
    return {
      delayFrames: Math.round(delayS * sampleRate),
      damping: shelf(sampleRate, gainFor(decay.rt60LowS), gainFor(decay.rt60HighS)),
    };
  };
  return timesS(decay, pathCount).map((_, path, all) => {
    const { heardS, fedBackS } = all[path ^ ((path >> 1) & 1)] ?? all[path - 1];
    return { heard: tapAt(heardS), fedBack: tapAt(fedBackS) };
  });
}

export function tuneFdn(decay: Decay, pathCount: number, sampleRate: number): FdnTuning {
  const paths = tunePaths(decay, pathCount, sampleRate);
  const bandPowerGains = BAND_CENTRES_HZ.map((hz) => {
    const meanPower = (tap: keyof PathTuning): number =>
      paths.reduce((sum, path) => sum + cascadeGain([path[tap].damping], sampleRate, hz) ** 2, 0) / pathCount;
    return meanPower('heard') / (1 - meanPower('fedBack'));
  });
  const tailFrames = Math.ceil((80 / 60) * longestRt60S(decay) * sampleRate);
  return { sampleRate, pathCount, paths, bandPowerGains, tailFrames };
}
