/** The delays and damping that give a feedback delay network a room's size and decay times. */
import { SPEED_OF_SOUND_M_PER_S } from '../core/units.ts';
import { type Biquad, cascadeGain, designBiquad } from './biquad-design.ts';
import { BAND_CENTRES_HZ } from './pink-loudness.ts';
import { Random } from './random.ts';

export interface Decay {
  readonly sizeM: number;
  readonly rt60LowS: number;
  readonly rt60HighS: number;
}

/** A place where a path's delay line is read. */
export interface Tap {
  readonly delayFrames: number;
  /** A shelf from the low decay's gain to the high one's. Every tap has the same poles. */
  readonly damping: Biquad;
}

/**
 * A path is heard part of the way along its delay line. Echoes then arrive from the start at the rate of the later
 * decay, and the lines can be long, which crowds the modes together, without a slow swell.
 */
export interface PathTuning {
  readonly heard: Tap;
  readonly fedBack: Tap;
}

/** Delays are prime numbers of frames at this rate, and the same times at any other. */
const REFERENCE_RATE_HZ = 48_000;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const CROSSOVER_HZ = 3500;
const LONGEST_MEAN_DELAY_S = 0.08;
/** The first echo comes after this share of the mean free path. */
const FIRST_ECHO = 0.4;
/** The delays run from the first to the second of these times their mean. */
const SPREAD = [0.5, 1.5];
export const LONGEST_DELAY_S: number = SPREAD[1] * LONGEST_MEAN_DELAY_S;

/** A cube's mean free path, cut short where the decay would be a few separate echoes. */
function freePathS({ sizeM, rt60LowS, rt60HighS }: Decay): number {
  return Math.min(((2 / 3) * sizeM) / SPEED_OF_SOUND_M_PER_S, Math.max(rt60LowS, rt60HighS) / 12);
}

/** Delays that are short for their decay leave gaps between the modes, which then ring. */
function meanDelayS(decay: Decay): number {
  const leastS = Math.max(decay.rt60LowS, decay.rt60HighS) / 24;
  return Math.min(Math.max(freePathS(decay), leastS), LONGEST_MEAN_DELAY_S);
}

function isPrime(value: number): boolean {
  for (let factor = 2; factor * factor <= value; factor++) if (value % factor === 0) return false;
  return true;
}

function timesS(decay: Decay, pathCount: number): { heardS: number; fedBackS: number }[] {
  const random = new Random(pathCount);
  const firstS = FIRST_ECHO * freePathS(decay);
  let prime = 1;
  return Array.from({ length: pathCount }, (_, rank) => {
    const position = (rank + 0.8 * random.uniform()) / pathCount;
    const wantedS = meanDelayS(decay) * (SPREAD[0] + (SPREAD[1] - SPREAD[0]) * position);
    prime = Math.max(prime + 1, Math.round(wantedS * REFERENCE_RATE_HZ));
    while (!isPrime(prime)) prime++;
    const fedBackS = prime / REFERENCE_RATE_HZ;
    // The golden ratio spreads the pairs of paths evenly along their lines, starting with the earliest.
    const along = (((rank >> 1) * GOLDEN_RATIO) % 1) * 0.95 + (rank & 1) * 0.05 * (0.5 + 0.5 * random.uniform());
    return {
      heardS: Math.round((firstS + (fedBackS - firstS) * along) * REFERENCE_RATE_HZ) / REFERENCE_RATE_HZ,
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
export function tunePaths(decay: Decay, pathCount: number, sampleRate: number): PathTuning[] {
  const tapAt = (delayS: number): Tap => {
    const gainFor = (rt60S: number): number => 10 ** ((-3 * delayS) / rt60S);
    return {
      delayFrames: Math.round(delayS * sampleRate),
      damping: shelf(sampleRate, gainFor(decay.rt60LowS), gainFor(decay.rt60HighS)),
    };
  };
  return timesS(decay, pathCount).map((_, path, all) => {
    const { heardS, fedBackS } = all[path ^ ((path >> 1) & 1)];
    return { heard: tapAt(heardS), fedBack: tapAt(fedBackS) };
  });
}

/** The power of all paths together for an input of power 1, as the mean over bands with these shares. */
export function powerGain(paths: readonly PathTuning[], sampleRate: number, bandShares: readonly number[]): number {
  return bandShares.reduce((total, share, band) => {
    if (share === 0) return total;
    const kept = (tap: keyof PathTuning): number =>
      paths.reduce((sum, path) => sum + cascadeGain([path[tap].damping], sampleRate, BAND_CENTRES_HZ[band]) ** 2, 0) /
      paths.length;
    return total + (share * kept('heard')) / (1 - kept('fedBack'));
  }, 0);
}
