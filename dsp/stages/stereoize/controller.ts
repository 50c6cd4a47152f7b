/** Predicts how audible the added sound is in each band, and steers the band's gain to hold that at its target. */
import { clamp, retentionPerStep } from '../../core/units.ts';
import type { Arena } from '../../kernels/arena.ts';
import { type Grid, POWER_FLOOR } from './grid.ts';
import { type Ear, excite, partialLoudness } from './loudness-model.ts';

/** The test reverberation decays in this share of the decorrelators' time. */
const TEST_DECAY = 2 / 3;
const INTEGRATION_HALF_LIFE_S = 0.03;
/** The loudness model runs on every second step. */
const STEPS_PER_PREDICTION = 2;
const REPORT_HALF_LIFE_S = 0.2;
/** In nepers a second, for an error as large as the target. */
const STEERING_RATE = 6;
/** How far the gain may be steered from `amount`, in power: down, up with caution, and up in music. */
const LEAST_TRIM = 0.1;
const MOST_TRIM = 2.5;
const MOST_MUSIC_TRIM = 10;
/** The share of the target that a band gives up while a prominent source fills it. */
const BACK_OFF = 0.95;
/** A band quieter than this is not heard, and its gain is left as it is. */
const INAUDIBLE_SONES = 1e-4;

/** The power in each band of one frame. */
export interface BandPowers {
  readonly total: Float32Array;
  readonly background: Float32Array;
  readonly sent: Float32Array;
}

/** What the controller is asked for. The stage writes these before each step. */
export interface Goal {
  amount: number;
  prominence: number;
  freedom: number;
  engagement: number;
}

export class Controller {
  /** The share of a background bin's power that goes to the decorrelators: the patent's b², with a² = 1 − b². */
  readonly gains: Float32Array;
  /** Band powers after temporal integration. */
  readonly dry: Float64Array;
  readonly wet: Float64Array;
  readonly total: Float64Array;
  readonly background: Float64Array;
  private readonly ear: Ear;
  private readonly bandFade: readonly number[];
  /** The target of each band, before the fade in the bass. */
  private readonly allowances: Float64Array;
  private readonly trims: Float64Array;
  private readonly reverberation: Float64Array;
  private readonly excitation: Readonly<Record<'dry' | 'wet' | 'mix', Float64Array>>;
  private readonly sones: Readonly<Record<'dry' | 'wet' | 'mix', Float64Array>>;
  /** Running sums over the widened bands, weighted by loudness. */
  private readonly report = { sones: 0, audibility: 0, target: 0 };
  private readonly keepReverberation: number;
  private readonly keepIntegrated: number;
  private readonly keepReport: number;
  private readonly predictionS: number;
  private steps = 0;

  /** `bandFade` is 0 in the bass, which is left alone, and 1 above it. */
  constructor(arena: Arena, grid: Grid, ear: Ear, bandFade: readonly number[], decayS: number) {
    const row = (): Float64Array => new Float64Array(grid.bandsHz.length);
    this.ear = ear;
    this.bandFade = bandFade;
    this.gains = arena.floats(grid.bandsHz.length);
    this.dry = row();
    this.wet = row();
    this.total = row();
    this.background = row();
    this.allowances = row();
    this.trims = row();
    this.reverberation = row();
    this.excitation = { dry: row(), wet: row(), mix: row() };
    this.sones = { dry: row(), wet: row(), mix: row() };
    this.predictionS = STEPS_PER_PREDICTION * grid.stepS;
    this.keepReverberation = 10 ** ((-6 * grid.stepS) / (TEST_DECAY * decayS));
    this.keepIntegrated = retentionPerStep(grid.stepS, INTEGRATION_HALF_LIFE_S);
    this.keepReport = retentionPerStep(this.predictionS, REPORT_HALF_LIFE_S);
    this.reset();
  }

  get audibility(): number {
    return this.report.audibility / (this.report.sones + INAUDIBLE_SONES);
  }

  get targetAudibility(): number {
    return this.report.target / (this.report.sones + INAUDIBLE_SONES);
  }

  step(powers: BandPowers, goal: Goal): void {
    this.integrate(powers, goal);
    if (++this.steps % STEPS_PER_PREDICTION === 0) {
      this.predict();
      this.steer(goal);
    }
    const most = MOST_TRIM * (MOST_MUSIC_TRIM / MOST_TRIM) ** goal.freedom;
    for (let band = 0; band < this.gains.length; band++) {
      const foreground = Math.max(0, 1 - this.background[band] / this.total[band]);
      this.allowances[band] = goal.amount * (1 - BACK_OFF * goal.prominence * foreground);
      this.trims[band] = clamp(this.trims[band], LEAST_TRIM, most);
      this.gains[band] = this.allowances[band] * this.trims[band];
    }
  }

  reset(): void {
    for (const row of [this.dry, this.wet, this.total, this.background, this.reverberation, this.gains]) row.fill(0);
    this.allowances.fill(0);
    this.trims.fill(1);
    this.report.sones = this.report.audibility = this.report.target = this.steps = 0;
  }

  /** Decaying noise spreads power as an exponential does, so the test reverberation works on band powers. */
  private integrate({ total, background, sent }: BandPowers, { engagement }: Goal): void {
    const { dry, wet, reverberation } = this;
    const rate = 1 - this.keepIntegrated;
    for (let band = 0; band < dry.length; band++) {
      const added = sent[band] * engagement * engagement + POWER_FLOOR;
      dry[band] += rate * (Math.max(POWER_FLOOR, total[band] - added) - dry[band]);
      wet[band] += rate * (reverberation[band] - wet[band]);
      reverberation[band] += (1 - this.keepReverberation) * (added - reverberation[band]);
      this.total[band] += rate * (total[band] - this.total[band]);
      this.background[band] += rate * (background[band] + POWER_FLOOR - this.background[band]);
    }
  }

  private predict(): void {
    const { ear, excitation, sones } = this;
    excite(ear, this.dry, this.wet, excitation.dry, excitation.wet);
    for (let band = 0; band < sones.mix.length; band++)
      excitation.mix[band] = excitation.dry[band] + excitation.wet[band];
    partialLoudness(ear, excitation.wet, excitation.dry, sones.wet);
    partialLoudness(ear, excitation.dry, excitation.wet, sones.dry);
    partialLoudness(ear, excitation.mix, null, sones.mix);
  }

  private steer({ engagement }: Goal): void {
    const { sones, report, bandFade } = this;
    report.sones *= this.keepReport;
    report.audibility *= this.keepReport;
    report.target *= this.keepReport;
    if (report.sones < POWER_FLOOR) report.sones = report.audibility = report.target = 0;
    for (let band = 0; band < bandFade.length; band++) {
      const loudness = sones.mix[band];
      if (loudness < INAUDIBLE_SONES) continue;
      // The patent's measure, scaled to run from 0 (only the input is heard) to 1 (only the reverberation is).
      const audibility = 0.5 + (0.5 * (sones.wet[band] - sones.dry[band])) / loudness;
      const target = this.allowances[band] * bandFade[band];
      const weight = loudness * bandFade[band];
      report.sones += weight;
      report.audibility += weight * audibility;
      report.target += weight * target;
      if (engagement < 1 || target === 0) continue;
      this.trims[band] *= Math.exp(STEERING_RATE * this.predictionS * Math.max(-1, 1 - audibility / target));
    }
  }
}
