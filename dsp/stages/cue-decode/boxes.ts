/** The decoder's gains for one band: a two-to-three box, then a one-to-two box on each side. */
import { CORRELATION_STEPS, CUE, CUES_PER_SIDE, LEVEL_STEP_DB, MAX_LEVEL_STEPS } from './cues/cues.ts';

/** For a level cue of A over B, the share A / (A + B). */
const SHARES = Float64Array.from(
  { length: 2 * MAX_LEVEL_STEPS + 1 },
  (_, step) => 1 / (1 + 10 ** (((MAX_LEVEL_STEPS - step) * LEVEL_STEP_DB) / 10)),
);
const CORRELATIONS = Float64Array.from({ length: CORRELATION_STEPS + 1 }, (_, step) =>
  Math.cos((step * Math.PI) / 2 / CORRELATION_STEPS),
);

const shareOf = (steps: number): number => SHARES[steps + MAX_LEVEL_STEPS];

/**
 * Each box gives one output what it takes from the other, so folding the result down returns the downmix exactly.
 * `solve` leaves its results in the fields.
 */
export class Boxes {
  /** The centre's gain from each downmix channel. Each side is its channel less the centre over √2. */
  readonly centre = new Float64Array(2);
  /** The front's share of each side's signal. The surround gets the rest. */
  readonly front = new Float64Array(2);
  /** The decorrelated signal, which the front adds and the surround subtracts. */
  readonly spread = new Float64Array(2);
  /** The powers that the cues give to L, R, C, Ls and Rs, with the surrounds as they are in the downmix. */
  readonly powers = new Float64Array(5);

  solve(cues: Int8Array, at: number): void {
    const sides = shareOf(cues[at + CUE.sidesToCentre]);
    // Until its own box has split it, a side's whole power stands in its front's place.
    this.powers[0] = sides * shareOf(cues[at + CUE.leftToRight]);
    this.powers[1] = sides - this.powers[0];
    this.powers[2] = 2 * (1 - sides);
    this.solveCentre();
    this.solveSide(0, cues, at);
    this.solveSide(1, cues, at + CUES_PER_SIDE);
  }

  /**
   * A source that reaches the centre reaches one side at most. So the weaker side's power is the diffuse sound,
   * the rest is the source, and the centre is that source's least-squares estimate.
   */
  private solveCentre(): void {
    const left = this.powers[0];
    const right = this.powers[1];
    const centre = this.powers[2];
    const diffuse = Math.min(left, right);
    const inLeft = Math.sqrt(left - diffuse) + Math.sqrt(centre / 2);
    const inRight = Math.sqrt(right - diffuse) + Math.sqrt(centre / 2);
    const scale = Math.sqrt(centre) / (inLeft ** 2 + inRight ** 2 + diffuse);
    this.centre[0] = scale * inLeft;
    this.centre[1] = scale * inRight;
  }

  private solveSide(side: number, cues: Int8Array, at: number): void {
    const front = shareOf(cues[at + CUE.frontToSurround]);
    const surround = 1 - front;
    const correlation = CORRELATIONS[Math.min(Math.abs(cues[at + CUE.correlation]), CORRELATION_STEPS)];
    const shared = correlation * Math.sqrt(front * surround);
    const sum = 1 + 2 * shared;
    this.front[side] = (front + shared) / sum;
    this.spread[side] = Math.sqrt(front * surround * (1 - correlation ** 2)) / sum;
    this.powers[3 + side] = this.powers[side] * surround;
    this.powers[side] *= front;
  }
}
