/** Loudness along the source's own time, so that a loop or a seek draws over what was there. */

const HISTORY_STEP_S = 0.1;
/** Two hours. A live input that runs longer loses its oldest part. */
const MOST_STEPS = 72_000;
/** A longer jump is a seek, and leaves a gap. */
const LONGEST_FILL_STEPS = 10;

export class LoudnessHistory {
  /** By step, counted from `firstStep`. Steps that were not heard are empty, and silence is −Infinity. */
  private momentaryLufs: number[] = [];
  private shortTermLufs: number[] = [];
  private firstStep = 0;
  private lastStep: number | null = null;

  clear(): void {
    this.momentaryLufs = [];
    this.shortTermLufs = [];
    this.firstStep = 0;
    this.lastStep = null;
  }

  add(positionS: number, momentaryLufs: number | null, shortTermLufs: number | null): void {
    const step = Math.floor(positionS / HISTORY_STEP_S);
    if (step < this.firstStep) this.clear();
    if (step - this.firstStep >= MOST_STEPS) {
      const dropped = step - this.firstStep - MOST_STEPS / 2;
      this.momentaryLufs = this.momentaryLufs.slice(dropped);
      this.shortTermLufs = this.shortTermLufs.slice(dropped);
      this.firstStep += dropped;
    }
    const jump = step - (this.lastStep ?? step);
    for (let at = jump > 0 && jump <= LONGEST_FILL_STEPS ? step - jump + 1 : step; at <= step; at++) {
      this.momentaryLufs[at - this.firstStep] = momentaryLufs ?? -Infinity;
      this.shortTermLufs[at - this.firstStep] = shortTermLufs ?? -Infinity;
    }
    this.lastStep = step;
  }

  /** At most `count` points over a stretch of time, each the loudest of its steps, and `NaN` where nothing was heard. */
  read(startS: number, endS: number, count: number): { timesS: number[]; momentary: number[]; shortTerm: number[] } {
    const stride = Math.max(1, Math.ceil((endS - startS) / HISTORY_STEP_S / count));
    // Whole strides from zero, or the curve would shimmer as it scrolls.
    const first = stride * Math.floor(startS / HISTORY_STEP_S / stride);
    const steps = Array.from({ length: (endS / HISTORY_STEP_S - first) / stride + 1 }, (_, at) => first + at * stride);
    const loudest = (levels: readonly number[], from: number): number => {
      let most = Number.NaN;
      for (let step = from; step < from + stride; step++) {
        const level = levels[step - this.firstStep];
        if (level !== undefined && !(level <= most)) most = level;
      }
      return most;
    };
    return {
      timesS: steps.map((step) => step * HISTORY_STEP_S),
      momentary: steps.map((step) => loudest(this.momentaryLufs, step)),
      shortTerm: steps.map((step) => loudest(this.shortTermLufs, step)),
    };
  }
}
