import { powerToLufs } from './k-weighting.ts';

const ABSOLUTE_GATE_LUFS = -70;
const BINS_PER_LU = 100;
const BIN_COUNT = 100 * BINS_PER_LU;

const binOf = (lufs: number): number => Math.min(BIN_COUNT - 1, Math.floor((lufs - ABSOLUTE_GATE_LUFS) * BINS_PER_LU));

/** Blocks above the absolute gate, counted by loudness, so that a day of audio takes no more memory than a second. */
export class GatedHistogram {
  private readonly counts = new Float64Array(BIN_COUNT);
  private readonly powers = new Float64Array(BIN_COUNT);
  private count = 0;
  private power = 0;

  add(power: number): void {
    const bin = binOf(powerToLufs(power));
    if (!(bin >= 0)) return;
    this.counts[bin]++;
    this.powers[bin] += power;
    this.count++;
    this.power += power;
  }

  /** The mean of the blocks that pass a gate `gateLu` from the mean of all. */
  meanLufs(gateLu: number): number {
    const first = this.firstBin(gateLu);
    return this.count === 0
      ? Number.NEGATIVE_INFINITY
      : powerToLufs(sumFrom(this.powers, first) / sumFrom(this.counts, first));
  }

  /** The loudness below which this share of the gated blocks lies. */
  percentileLufs(gateLu: number, share: number): number {
    if (this.count === 0) return Number.NEGATIVE_INFINITY;
    let bin = this.firstBin(gateLu);
    let rank = Math.round((sumFrom(this.counts, bin) - 1) * share);
    for (; rank >= this.counts[bin]; bin++) rank -= this.counts[bin];
    return powerToLufs(this.powers[bin] / this.counts[bin]);
  }

  reset(): void {
    this.counts.fill(0);
    this.powers.fill(0);
    this.count = 0;
    this.power = 0;
  }

  private firstBin(gateLu: number): number {
    return this.count === 0 ? 0 : Math.max(0, binOf(powerToLufs(this.power / this.count) + gateLu));
  }
}

function sumFrom(values: Float64Array, first: number): number {
  let sum = 0;
  for (let bin = first; bin < values.length; bin++) sum += values[bin];
  return sum;
}
