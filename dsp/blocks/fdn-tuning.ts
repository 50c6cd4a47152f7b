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

export interface PathTuning {
  readonly delayFrames: number;
  /** A shelf from the low decay's gain to the high one's. Every path has the same poles. */
  readonly damping: Biquad;
}

/** Delays are prime numbers of frames at this rate, and the same times at any other. */
const REFERENCE_RATE_HZ = 48_000;
const CROSSOVER_HZ = 3500;
const LONGEST_MEAN_DELAY_S = 0.08;
/** The first echo comes after this share of the mean free path. */
const FIRST_ECHO = 0.4;
const LONGEST_TO_MEAN = 1.6;
export const LONGEST_DELAY_S: number = LONGEST_TO_MEAN * LONGEST_MEAN_DELAY_S;

/**
 * The delays' mean is a cube's mean free path, within two limits. Delays that are long for their decay leave a few
 * separate echoes. Short ones leave gaps between the modes, which ring; then only the later delays are stretched.
 */
function delayCurve({ sizeM, rt60LowS, rt60HighS }: Decay): (rank: number, position: number) => number {
  const decayS = Math.max(rt60LowS, rt60HighS);
  const freePathS = Math.min(((2 / 3) * sizeM) / SPEED_OF_SOUND_M_PER_S, decayS / 8);
  const meanS = Math.min(Math.max(freePathS, decayS / 28), LONGEST_MEAN_DELAY_S);
  const shortestS = FIRST_ECHO * freePathS;
  const rangeS = LONGEST_TO_MEAN * meanS - shortestS;
  const exponent = rangeS / (meanS - shortestS) - 1;
  // The first few echoes keep the room's own times, so that both sides have early ones.
  return (rank, position) => Math.min(shortestS + rangeS * position ** exponent, shortestS * (1 + 0.25 * rank * rank));
}

function isPrime(value: number): boolean {
  for (let factor = 2; factor * factor <= value; factor++) if (value % factor === 0) return false;
  return true;
}

function delaysS(decay: Decay, pathCount: number): number[] {
  const random = new Random(pathCount);
  const delayAtS = delayCurve(decay);
  let prime = 1;
  return Array.from({ length: pathCount }, (_, rank) => {
    const position = (rank + 0.8 * random.uniform()) / pathCount;
    prime = Math.max(prime + 1, Math.round(delayAtS(rank, position) * REFERENCE_RATE_HZ));
    while (!isPrime(prime)) prime++;
    return prime / REFERENCE_RATE_HZ;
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
  return delaysS(decay, pathCount).map((_, path, all) => {
    const delayS = all[path ^ ((path >> 1) & 1)];
    const gainFor = (rt60S: number): number => 10 ** ((-3 * delayS) / rt60S);
    return {
      delayFrames: Math.round(delayS * sampleRate),
      damping: shelf(sampleRate, gainFor(decay.rt60LowS), gainFor(decay.rt60HighS)),
    };
  });
}

/** The power of all paths together for an input of power 1, as the mean over bands with these shares. */
export function powerGain(paths: readonly PathTuning[], sampleRate: number, bandShares: readonly number[]): number {
  return bandShares.reduce((total, share, band) => {
    if (share === 0) return total;
    const hz = BAND_CENTRES_HZ[band];
    const kept =
      paths.reduce((sum, { damping }) => sum + cascadeGain([damping], sampleRate, hz) ** 2, 0) / paths.length;
    return total + (share * kept) / (1 - kept);
  }, 0);
}
