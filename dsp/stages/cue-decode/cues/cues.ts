/** The six surround cues of one band, in the steps that both the live decoder and the file use. See docs/methods/cues.md. */
import { clamp, powerToDb } from '../../../core/units.ts';

/** Places among a band's cues. The right side's pair follows the left's. */
export const CUE = { sidesToCentre: 0, leftToRight: 1, frontToSurround: 2, correlation: 3 } as const;
export const CUES_PER_SIDE = 2;
export const CUES_PER_BAND = 6;
export const LEVEL_STEP_DB = 1.5;
export const MAX_LEVEL_STEPS = 30;
/** A correlation is kept as its arc cosine, in this many steps of a right angle. */
export const CORRELATION_STEPS = 7;
/** Added to every speaker's share of the power, so that two silent speakers compare as equal. */
const POWER_FLOOR = 1e-6;

/** The grid of the cues. Cue frame n describes the `fftSize` audio frames that end at (n + 1) × fftSize / 2. */
export interface CueFormat {
  readonly sampleRate: number;
  readonly fftSize: number;
  /** The first bin of each band, then the end. */
  readonly bandEdges: readonly number[];
  /** The gain of the surrounds in the downmix. */
  readonly surroundGain: number;
}

/** Cues by frame number, from a running `mic-downmix` or from a file. */
export interface CueTrack {
  readonly format: CueFormat;
  /** CUES_PER_BAND values for each band. They last until the next call. */
  frame(index: number): Int8Array;
}

export const cuePeriodFrames = ({ fftSize }: CueFormat): number => fftSize / 2;
export const cuesPerFrame = ({ bandEdges }: CueFormat): number => CUES_PER_BAND * (bandEdges.length - 1);

function levelSteps(power: number, otherPower: number): number {
  return clamp(Math.round(powerToDb(power / otherPower) / LEVEL_STEP_DB), -MAX_LEVEL_STEPS, MAX_LEVEL_STEPS);
}

/**
 * Writes a band's cues at `at`. `speakers` holds the direct sound's amplitude in L, R, C, Ls and Rs, then the diffuse
 * power in each speaker but C, all for a band of about unit power.
 */
export function encodeBand(speakers: Float64Array, { surroundGain }: CueFormat, cues: Int8Array, at: number): void {
  const diffuse = speakers[5] + POWER_FLOOR;
  let left = 0;
  let right = 0;
  for (let side = 0; side < 2; side++) {
    const front = speakers[side] ** 2 + diffuse;
    const surround = speakers[3 + side] ** 2 + diffuse;
    const folded = surroundGain ** 2 * surround;
    const correlation = clamp((speakers[side] * speakers[3 + side]) / Math.sqrt(front * surround), 0, 1);
    const pairAt = at + CUES_PER_SIDE * side;
    cues[pairAt + CUE.frontToSurround] = levelSteps(front, folded);
    cues[pairAt + CUE.correlation] = Math.round((Math.acos(correlation) * CORRELATION_STEPS * 2) / Math.PI);
    if (side === 0) left = front + folded;
    else right = front + folded;
  }
  cues[at + CUE.sidesToCentre] = levelSteps(left + right, (speakers[2] ** 2 + POWER_FLOOR) / 2);
  cues[at + CUE.leftToRight] = levelSteps(left, right);
}
