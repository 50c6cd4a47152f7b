/** Predicts how audible the added sound is in each band, and steers the band's gain to hold that at its target. */
import { clamp, retentionPerStep } from '../../core/units.ts';
import type { Arena } from '../../kernels/arena.ts';
import { computeExcitation, type EarModel, partialLoudness } from './loudness-model.ts';
import { MIN_POWER, type Resolution } from './resolution.ts';

/** The test reverberation decays in this share of the decorrelators' time. */
const TEST_DECAY = 2 / 3;
const INTEGRATION_HALF_LIFE_S = 0.03;
/** The loudness model runs on every second step. */
const STEPS_PER_PREDICTION = 2;
const REPORT_HALF_LIFE_S = 0.2;
/** In nepers a second, for an error as large as the target. */
const STEERING_RATE = 6;
/** The range of the feedback's correction to `amount`, in power: its minimum, its maximum, and its maximum in music. */
const MIN_TRIM = 0.1;
const MAX_TRIM = 2.5;
const MAX_MUSIC_TRIM = 10;
/** The share by which a band's target falls while a prominent source dominates it. */
const BACK_OFF = 0.95;
/** A band quieter than this is not heard, and its gain is left as it is. */
const INAUDIBLE_SONES = 1e-4;

/** The power in each band of one frame. */
export interface BandPowers {
  readonly total: Float32Array;
  readonly background: Float32Array;
  readonly sent: Float32Array;
}

/** The parameters and detector outputs that the controller follows. The stage writes them before each step. */
export interface ControlInputs {
  amount: number;
  prominence: number;
  musicConfidence: number;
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
  private readonly ear: EarModel;
  private readonly bandFade: readonly number[];
  /** The target of each band, before the fade in the bass. */
  private readonly targets: Float64Array;
  private readonly trims: Float64Array;
  private readonly reverberation: Float64Array;
  private readonly excitation: Readonly<Record<'dry' | 'wet' | 'mix', Float64Array>>;
  private readonly sones: Readonly<Record<'dry' | 'wet' | 'mix', Float64Array>>;
  /** Running sums over the widened bands, weighted by loudness. */
  private readonly report = { sones: 0, audibility: 0, target: 0 };
  private readonly reverberationRetention: number;
  private readonly integrationRetention: number;
  private readonly reportRetention: number;
  private readonly predictionS: number;
  private steps = 0;

  /** `bandFade` is 0 in the bass, which is left alone, and 1 above it. */
  constructor(arena: Arena, resolution: Resolution, ear: EarModel, bandFade: readonly number[], decayS: number) {
    const row = (): Float64Array => new Float64Array(resolution.bandsHz.length);
    this.ear = ear;
    this.bandFade = bandFade;
    this.gains = arena.floats(resolution.bandsHz.length);
    this.dry = row();
    this.wet = row();
    this.total = row();
    this.background = row();
    this.targets = row();
    this.trims = row();
    this.reverberation = row();
    this.excitation = { dry: row(), wet: row(), mix: row() };
    this.sones = { dry: row(), wet: row(), mix: row() };
    this.predictionS = STEPS_PER_PREDICTION * resolution.stepS;
    this.reverberationRetention = 10 ** ((-6 * resolution.stepS) / (TEST_DECAY * decayS));
    this.integrationRetention = retentionPerStep(resolution.stepS, INTEGRATION_HALF_LIFE_S);
    this.reportRetention = retentionPerStep(this.predictionS, REPORT_HALF_LIFE_S);
    this.reset();
  }

  get audibility(): number {
    return this.report.audibility / (this.report.sones + INAUDIBLE_SONES);
  }

  get targetAudibility(): number {
    return this.report.target / (this.report.sones + INAUDIBLE_SONES);
  }

  step(powers: BandPowers, control: ControlInputs): void {
    this.integrate(powers, control);
    if (++this.steps % STEPS_PER_PREDICTION === 0) {
      this.predict();
      this.steer(control);
    }
    const maxTrim = MAX_TRIM * (MAX_MUSIC_TRIM / MAX_TRIM) ** control.musicConfidence;
    for (let band = 0; band < this.gains.length; band++) {
      const foreground = Math.max(0, 1 - this.background[band] / this.total[band]);
      this.targets[band] = control.amount * (1 - BACK_OFF * control.prominence * foreground);
      this.trims[band] = clamp(this.trims[band], MIN_TRIM, maxTrim);
      this.gains[band] = this.targets[band] * this.trims[band];
    }
  }

  reset(): void {
    for (const row of [this.dry, this.wet, this.total, this.background, this.reverberation, this.gains]) row.fill(0);
    this.targets.fill(0);
    this.trims.fill(1);
    this.report.sones = this.report.audibility = this.report.target = this.steps = 0;
  }

  /** Decaying noise spreads power as an exponential does, so the test reverberation works on band powers. */
  private integrate({ total, background, sent }: BandPowers, { engagement }: ControlInputs): void {
    const { dry, wet, reverberation } = this;
    const rate = 1 - this.integrationRetention;
    for (let band = 0; band < dry.length; band++) {
      const added = sent[band] * engagement * engagement + MIN_POWER;
      dry[band] += rate * (Math.max(MIN_POWER, total[band] - added) - dry[band]);
      wet[band] += rate * (reverberation[band] - wet[band]);
      reverberation[band] += (1 - this.reverberationRetention) * (added - reverberation[band]);
      this.total[band] += rate * (total[band] - this.total[band]);
      this.background[band] += rate * (background[band] + MIN_POWER - this.background[band]);
    }
  }

  private predict(): void {
    const { ear, excitation, sones } = this;
    computeExcitation(ear, this.dry, this.wet, excitation.dry, excitation.wet);
    for (let band = 0; band < sones.mix.length; band++)
      excitation.mix[band] = excitation.dry[band] + excitation.wet[band];
    partialLoudness(ear, excitation.wet, excitation.dry, sones.wet);
    partialLoudness(ear, excitation.dry, excitation.wet, sones.dry);
    partialLoudness(ear, excitation.mix, null, sones.mix);
  }

  private steer({ engagement }: ControlInputs): void {
    const { sones, report, bandFade } = this;
    report.sones *= this.reportRetention;
    report.audibility *= this.reportRetention;
    report.target *= this.reportRetention;
    if (report.sones < MIN_POWER) report.sones = report.audibility = report.target = 0;
    for (let band = 0; band < bandFade.length; band++) {
      const loudness = sones.mix[band];
      if (loudness < INAUDIBLE_SONES) continue;
      // The patent's measure, scaled to run from 0 (only the input is heard) to 1 (only the reverberation is).
      const audibility = 0.5 + (0.5 * (sones.wet[band] - sones.dry[band])) / loudness;
      const target = this.targets[band] * bandFade[band];
      const weight = loudness * bandFade[band];
      report.sones += weight;
      report.audibility += weight * audibility;
      report.target += weight * target;
      if (engagement < 1 || target === 0) continue;
      this.trims[band] *= Math.exp(STEERING_RATE * this.predictionS * Math.max(-1, 1 - audibility / target));
    }
  }
}
