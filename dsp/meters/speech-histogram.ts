import { powerToLufs } from './k-weighting.ts';

const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;
const BINS_PER_LU = 20;
const BIN_COUNT = 100 * BINS_PER_LU;
/** A block this certain always counts. */
const CERTAIN = 0.9;
/**
 * One second of loud music, taken for speech, would outweigh a minute of dialogue. So any other block counts only up to
 * this far above the loudness that most of the speech stays under, with each block weighted by its certainty.
 */
const HEADROOM_LU = 4.5;
const MOST_OF_THE_SPEECH = 0.8;
/** Less certainty than this in the whole programme is a false alarm. */
const MIN_TOTAL_CERTAINTY = 1;

const binOf = (power: number): number =>
  Math.min(BIN_COUNT - 1, Math.floor((powerToLufs(power) - ABSOLUTE_GATE_LUFS) * BINS_PER_LU));

class Tally {
  readonly counts = new Float64Array(BIN_COUNT);
  readonly powers = new Float64Array(BIN_COUNT);
}

/** The blocks that may be speech, counted by loudness, so that any duration takes the same memory. */
export class SpeechHistogram {
  private readonly certain = new Tally();
  private readonly doubtful = new Tally();
  private readonly certainties = new Float64Array(BIN_COUNT);
  private totalCertainty = 0;

  add(power: number, certainty: number): void {
    const bin = binOf(power);
    if (!(bin >= 0)) return;
    const tally = certainty > CERTAIN ? this.certain : this.doubtful;
    tally.counts[bin]++;
    tally.powers[bin] += power;
    this.certainties[bin] += certainty;
    this.totalCertainty += certainty;
  }

  /** The number of speech blocks, and their loudness under BS.1770's two gates. */
  read(): { readonly blockCount: number; readonly lufs: number } {
    if (this.totalCertainty < MIN_TOTAL_CERTAINTY) return { blockCount: 0, lufs: Number.NEGATIVE_INFINITY };
    let usualBin = 0;
    for (let below = this.certainties[0]; below < MOST_OF_THE_SPEECH * this.totalCertainty; )
      below += this.certainties[++usualBin];
    const lastBin = usualBin + HEADROOM_LU * BINS_PER_LU;
    const all = this.meanFrom(0, lastBin);
    const gated = this.meanFrom(Math.max(0, binOf(all.power) + RELATIVE_GATE_LU * BINS_PER_LU), lastBin);
    return { blockCount: all.count, lufs: powerToLufs(gated.power) };
  }

  reset(): void {
    for (const { counts, powers } of [this.certain, this.doubtful]) {
      counts.fill(0);
      powers.fill(0);
    }
    this.certainties.fill(0);
    this.totalCertainty = 0;
  }

  private meanFrom(firstBin: number, lastDoubtfulBin: number): { count: number; power: number } {
    let count = 0;
    let sum = 0;
    for (let bin = firstBin; bin < BIN_COUNT; bin++) {
      const share = bin <= lastDoubtfulBin ? 1 : 0;
      count += this.certain.counts[bin] + share * this.doubtful.counts[bin];
      sum += this.certain.powers[bin] + share * this.doubtful.powers[bin];
    }
    return { count, power: sum / count };
  }
}
