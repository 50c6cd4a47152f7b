/** Gains are multiples of this, so that the running sums are exact and the gain returns to exactly 1. */
const GAIN_STEP = 2 ** -32;
/** Within 0.001 dB of its target, a release ends. */
const SETTLED = 1e-4;

class MovingAverage {
  private readonly ring: Float64Array;
  private sum = 0;
  private at = 0;

  constructor(frames: number) {
    this.ring = new Float64Array(frames);
    this.reset();
  }

  next(gain: number): number {
    const quantised = Math.floor(gain / GAIN_STEP) * GAIN_STEP;
    this.sum += quantised - this.ring[this.at];
    this.ring[this.at] = quantised;
    if (++this.at === this.ring.length) this.at = 0;
    return this.sum / this.ring.length;
  }

  reset(): void {
    this.ring.fill(1);
    this.sum = this.ring.length;
  }
}

/**
 * Turns peaks into a smooth gain that is low enough for each of them `delayFrames` later: the minimum gain of a
 * sliding window, released slowly, through two moving averages that are shorter than the window.
 */
export class GainCurve {
  readonly delayFrames: number;
  /** The minimum gain so far. Its reader sets it back to 1. */
  lowest = 1;
  private readonly windowFrames: number;
  private readonly averages: readonly [MovingAverage, MovingAverage];
  /** The window's candidates for its minimum, in a ring: rising gains, and when each expires. */
  private readonly gains: Float64Array;
  private readonly expiries: Float64Array;
  private first = 0;
  private count = 0;
  private now = 0;
  private released = 1;
  private framesAtUnity = Number.POSITIVE_INFINITY;

  /** The gain is fully down from `marginFrames` before a peak until `holdFrames` after it. */
  constructor(attackFrames: number, marginFrames: number, holdFrames: number) {
    const half = Math.ceil(attackFrames / 2);
    this.averages = [new MovingAverage(half), new MovingAverage(half)];
    this.delayFrames = 2 * half + marginFrames;
    this.windowFrames = this.delayFrames + holdFrames;
    this.gains = new Float64Array(this.windowFrames + 1);
    this.expiries = new Float64Array(this.windowFrames + 1);
  }

  /** The gain is 1, and stays so until a peak passes the ceiling. */
  get isIdle(): boolean {
    return this.framesAtUnity > this.delayFrames;
  }

  /** Replaces each peak by a gain. `recovery` is the share of the way back that one frame takes. */
  apply(peaks: Float32Array, frames: number, ceiling: number, recovery: number): void {
    const { gains, expiries, averages } = this;
    for (let n = 0; n < frames; n++, this.now++) {
      if (this.count > 0 && expiries[this.first] <= this.now) {
        this.first = (this.first + 1) % gains.length;
        this.count--;
      }
      if (peaks[n] > ceiling) this.pushCandidate(ceiling / peaks[n]);
      const target = this.count > 0 ? gains[this.first] : 1;
      this.released =
        target - this.released < SETTLED * target ? target : this.released + recovery * (target - this.released);
      this.framesAtUnity = this.released === 1 ? this.framesAtUnity + 1 : 0;
      peaks[n] = averages[1].next(averages[0].next(this.released));
      if (peaks[n] < this.lowest) this.lowest = peaks[n];
    }
  }

  reset(): void {
    for (const average of this.averages) average.reset();
    this.count = 0;
    this.released = 1;
    this.lowest = 1;
    this.framesAtUnity = Number.POSITIVE_INFINITY;
  }

  private pushCandidate(gain: number): void {
    const { gains, expiries } = this;
    while (this.count > 0 && gains[(this.first + this.count - 1) % gains.length] >= gain) this.count--;
    const at = (this.first + this.count++) % gains.length;
    gains[at] = gain;
    expiries[at] = this.now + this.windowFrames;
  }
}
