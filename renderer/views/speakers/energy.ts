/** Where the energy is: what the Speakers view draws, worked out from meter frames. */
import { isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb, RADIANS_PER_DEGREE, wrapDeg } from '../../../dsp/core/units.ts';
import type { UpmixView } from '../../../dsp/stages/upmix/view.ts';
import { follow } from '../../drawing/ballistics.ts';

/** One band's direct sound. */
export interface Spark {
  readonly azimuthDeg: number;
  readonly frequencyHz: number;
  readonly power: number;
}

/** Powers are mean squares, for each speaker. */
export interface Energy {
  readonly direct: readonly number[];
  /** Zero unless an upmix has told the two apart. */
  readonly diffuse: readonly number[];
  /** Both together, averaged over about a second, for figures. */
  readonly steady: readonly number[];
  /** The power that reaches the rim. It follows the loudest speaker. */
  readonly rimPower: number;
  readonly onset: number;
  /** Of the last few frames, the newest first. */
  readonly sparks: readonly (readonly Spark[])[];
  /** The powers that the haze shows, for this frame and the last few. */
  readonly trail: readonly (readonly number[])[];
}

/** From the rim to the middle. */
export const RANGE_DB = 54;
/** −48 dBFS: a fade-out shrinks the picture, and hiss is not blown up to fill it. */
const QUIETEST_RIM_POWER = 10 ** -4.8;
const RIM_HEADROOM = 2;
export const SPARK_FRAMES = 11;
const TRAIL_FRAMES = 17;

export const NO_ENERGY: Energy = {
  direct: [],
  diffuse: [],
  steady: [],
  rimPower: 0,
  onset: 0,
  sparks: [],
  trail: [],
};

function sparksOf({ pairs, bandsHz }: UpmixView): Spark[] {
  return pairs.flatMap(({ azimuthDeg, directPower }) =>
    bandsHz.map((frequencyHz, band) => ({ frequencyHz, azimuthDeg: azimuthDeg[band], power: directPower[band] })),
  );
}

/** The speakers' measured `powers` give the amounts; the upmix's own analysis gives each one's diffuse share. */
export function advanceEnergy(
  energy: Energy,
  powers: readonly number[],
  upmix: UpmixView | null,
  stepS: number,
): Energy {
  const split = upmix && upmix.pairs.length > 0 && upmix.speakerDirectPower.length === powers.length ? upmix : null;
  const diffusePowers = powers.map((power, speaker) => {
    const diffuse = split?.speakerDiffusePower[speaker] ?? 0;
    return diffuse > 0 ? (power * diffuse) / (diffuse + (split?.speakerDirectPower[speaker] ?? 0)) : 0;
  });
  const directPowers = powers.map((power, speaker) => Math.max(0, power - diffusePowers[speaker]));
  const direct = follow(energy.direct, directPowers, stepS, 0.03, 0.07);
  const diffuse = follow(energy.diffuse, diffusePowers, stepS, 0.06, 0.07);
  const loudest = Math.max(...direct.map((power, speaker) => power + diffuse[speaker]));
  return {
    direct,
    diffuse,
    steady: follow(energy.steady, powers, stepS, 0.7),
    rimPower: follow([energy.rimPower], [Math.max(QUIETEST_RIM_POWER, RIM_HEADROOM * loudest)], stepS, 0.08, 1.5)[0],
    onset: follow([energy.onset], [split?.onset ?? 0], stepS, 0, 0.05)[0],
    sparks: split ? [sparksOf(split), ...energy.sparks].slice(0, SPARK_FRAMES) : [],
    trail: [split ? diffuse : direct, ...(energy.direct.length === powers.length ? energy.trail : [])].slice(
      0,
      TRAIL_FRAMES,
    ),
  };
}

/** From 0 in the middle to 1 on the rim, evenly in dB. */
export function reachOfPower(power: number, rimPower: number): number {
  return power > 0 ? clamp(1 + powerToDb(power / rimPower) / RANGE_DB, 0, 1) : 0;
}

/**
 * Weights that spread the speakers' powers smoothly round the circle: a row for each of `count` steps from the
 * front towards the left, and a column for each speaker.
 */
export function spreadWeights(azimuthsDeg: readonly number[], widthDeg: number, count: number): number[][] {
  return Array.from({ length: count }, (_, step) => {
    const weights = azimuthsDeg.map((deg) => Math.exp(-0.5 * (wrapDeg((360 * step) / count - deg) / widthDeg) ** 2));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    // Between close speakers this gives their mean, so that a crowd of them is not drawn louder than any one is.
    return weights.map((weight) => weight / (1 + total ** 4) ** 0.25);
  });
}

export function spread(weights: readonly (readonly number[])[], values: readonly number[]): number[] {
  return weights.map((row) => {
    let sum = 0;
    for (let speaker = 0; speaker < row.length; speaker++) sum += row[speaker] * values[speaker];
    return sum;
  });
}

/** Gerzon's energy vector from above: its length is 1 for one speaker alone, and 0 for sound from all round. */
export function energyVector(
  speakers: readonly Speaker[],
  powers: readonly number[],
): { azimuthDeg: number; length: number } | null {
  let [ahead, left, total] = [0, 0, 0];
  for (const [index, speaker] of speakers.entries()) {
    if (isLfe(speaker)) continue;
    const level = powers[index] * Math.cos(speaker.elevationDeg * RADIANS_PER_DEGREE);
    ahead += level * Math.cos(speaker.azimuthDeg * RADIANS_PER_DEGREE);
    left += level * Math.sin(speaker.azimuthDeg * RADIANS_PER_DEGREE);
    total += powers[index];
  }
  return total > 0
    ? { azimuthDeg: Math.atan2(left, ahead) / RADIANS_PER_DEGREE, length: Math.hypot(ahead, left) / total }
    : null;
}
