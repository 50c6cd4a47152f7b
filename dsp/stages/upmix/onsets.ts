import { hzToErb } from '../../blocks/bands.ts';
import { retentionPerStep } from '../../core/units.ts';

const HALF_LIFE_S = 0.2;
/** A rise between these two levels moves the control from 0 to 1. */
const LEAST_RISE_DB = 3;
const FULL_RISE_DB = 9;
/** In narrower groups than these, the chance swings of steady noise look like onsets. */
const GROUP_ERB = 5;
const GROUP_BINS = 16;
const SILENT_POWER = 1e-20;

/** The patent's onset control, 0 to 1, for groups of neighbouring bands. */
export class OnsetDetector {
  /** The first band of each group, then the band count. */
  readonly groupEdges: number[] = [0];
  readonly controls: Float64Array;
  private readonly averages: Float64Array;
  private readonly retention: number;

  constructor(bandEdges: readonly number[], binHz: number, hopS: number) {
    const isWideEnough = (from: number, to: number): boolean =>
      bandEdges[to] - bandEdges[from] >= GROUP_BINS &&
      hzToErb(bandEdges[to] * binHz) - hzToErb(bandEdges[from] * binHz) >= GROUP_ERB;
    const bandCount = bandEdges.length - 1;
    for (let band = 1; band < bandCount; band++) {
      if (isWideEnough(this.groupEdges[this.groupEdges.length - 1], band) && isWideEnough(band, bandCount))
        this.groupEdges.push(band);
    }
    this.groupEdges.push(bandCount);
    this.controls = new Float64Array(this.groupEdges.length - 1);
    this.averages = new Float64Array(this.controls.length);
    this.retention = retentionPerStep(hopS, HALF_LIFE_S);
    this.reset();
  }

  /** Takes each band's power in the newest frame. */
  update(powers: Float32Array): void {
    const { groupEdges, controls, averages, retention } = this;
    for (let group = 0; group < controls.length; group++) {
      let power = SILENT_POWER;
      for (let band = groupEdges[group]; band < groupEdges[group + 1]; band++) power += Math.max(0, powers[band]);
      const riseDb = 10 * Math.log10(power / averages[group]);
      const onset = Math.min(1, (riseDb - LEAST_RISE_DB) / (FULL_RISE_DB - LEAST_RISE_DB));
      const held = controls[group] * retention;
      controls[group] = Math.max(onset, held > 1e-6 ? held : 0);
      // The average rises as a power and falls as a level: a new sound soon counts as steady, and a gap soon re-arms it.
      if (riseDb < 0) averages[group] *= 10 ** (((1 - retention) * riseDb) / 10);
      else averages[group] = retention * averages[group] + (1 - retention) * power;
    }
  }

  reset(): void {
    this.controls.fill(0);
    this.averages.fill(SILENT_POWER);
  }
}
