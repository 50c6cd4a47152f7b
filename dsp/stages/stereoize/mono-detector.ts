/** Decides whether two channels carry the same sound, from their coherence, level difference and time difference. */
import { clamp, retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { MIN_POWER, type Resolution } from './resolution.ts';

/** Exceeding any of these thresholds means stereo. They tolerate a slightly misaligned tape head or receiver. */
const STEREO_INCOHERENCE = 0.012;
const STEREO_LEVEL_DB = 2;
const STEREO_DELAY_S = 60e-6;
/** To count as mono again, a signal must fall to this share of the thresholds. */
const HYSTERESIS = 0.6;
const HALF_LIFE_S = 0.04;
const ENGAGE_AFTER_S = 0.9;
const RELEASE_AFTER_S = 0.1;
const FADE_IN_S = 0.25;
const FADE_OUT_S = 0.08;
/** For this long, decisions apply with no delay or fade, so that a file is treated correctly from its start. */
const OPENING_S = 0.1;
/** Stereo often opens with a centred hit, so for this long any sign of stereo disengages the stage at once. */
const QUICK_RELEASE_S = 1;
/** −85 dBFS: dither and silence are neither mono nor stereo. */
const SILENT_POWER = 3e-9;
/** Hiss 30 dB below the programme's recent peak is ignored too. That peak decays by 15 dB a second. */
const PAUSE_POWER = 1e-3;
const QUIET_POWER = 0.1;
const PROGRAMME_HALF_LIFE_S = 0.2;

export class MonoDetector {
  isMono = false;
  coherence = 1;
  private readonly resolution: Resolution;
  private readonly edges: number;
  /** Left power, right power, and the cross-power's real and imaginary parts. */
  private readonly frame: Planes;
  private readonly averages: readonly Float64Array[];
  private readonly retention: number;
  private readonly programmeRetention: number;
  private power = 0;
  private programmePower = 0;
  /** The largest of the three measures, each over its limit. */
  private stereoScore = 0;
  private heardS = 0;
  private disagreementS = 0;
  private fade = 0;

  constructor(arena: Arena, resolution: Resolution, edges: Int32Array) {
    this.resolution = resolution;
    this.edges = edges.byteOffset;
    this.frame = arena.planes(4, resolution.bandsHz.length);
    this.averages = this.frame.rows.map((row) => new Float64Array(row.length));
    this.retention = retentionPerStep(resolution.stepS, HALF_LIFE_S);
    this.programmeRetention = retentionPerStep(resolution.stepS, PROGRAMME_HALF_LIFE_S);
  }

  /** The smoothed decision: 0 for stereo, 1 for mono. */
  get engagement(): number {
    return this.fade * this.fade * (3 - 2 * this.fade);
  }

  step(left: Spectrum, right: Spectrum, isForced: boolean): void {
    const { stepS } = this.resolution;
    this.average(left, right);
    this.programmePower = Math.max(this.power, this.programmePower * this.programmeRetention);
    const isOpening = this.heardS < OPENING_S;
    if (this.power > SILENT_POWER) {
      this.heardS += stepS;
      this.measure();
      this.decide(isOpening);
    }
    const move = stepS / (this.isMono || isForced ? FADE_IN_S : -FADE_OUT_S);
    this.fade = clamp(this.fade + (isOpening ? Math.sign(move) : move), 0, 1);
  }

  reset(): void {
    for (const row of this.averages) row.fill(0);
    this.isMono = false;
    this.coherence = 1;
    this.programmePower = this.heardS = this.disagreementS = this.fade = 0;
  }

  private average(left: Spectrum, right: Spectrum): void {
    const { edges, averages, retention } = this;
    const { rows } = this.frame;
    const { paddedBins, powerScale } = this.resolution;
    const count = rows[0].length;
    kernels.bandCrossPower(left.pointer, left.pointer, paddedBins, edges, count, rows[0].byteOffset);
    kernels.bandCrossPower(right.pointer, right.pointer, paddedBins, edges, count, rows[1].byteOffset);
    kernels.bandCrossPower(left.pointer, right.pointer, paddedBins, edges, count, rows[2].byteOffset);
    kernels.bandQuadrature(left.pointer, right.pointer, paddedBins, edges, count, rows[3].byteOffset);
    for (let row = 0; row < rows.length; row++) {
      for (let band = 0; band < count; band++) {
        averages[row][band] += (1 - retention) * (rows[row][band] * powerScale + MIN_POWER - averages[row][band]);
      }
    }
    let power = 0;
    for (let band = 0; band < count; band++) power += (averages[0][band] + averages[1][band]) / 2;
    this.power = power;
  }

  /** Bands count by their amplitude, so that a loud centred bass does not hide quieter panned instruments. */
  private measure(): void {
    const { averages } = this;
    const { bandsHz } = this.resolution;
    let weights = 0;
    let incoherence = 0;
    let imbalance = 0;
    let delayS = 0;
    for (let band = 1; band < bandsHz.length; band++) {
      const left = averages[0][band];
      const right = averages[1][band];
      const real = averages[2][band];
      const imaginary = averages[3][band];
      const weight = Math.sqrt(left + right);
      weights += weight;
      incoherence += weight * Math.max(0, 1 - (real * real + imaginary * imaginary) / (left * right));
      imbalance += (weight * Math.abs(left - right)) / (left + right);
      // Opposite polarity is as far from mono as can be, at any frequency.
      const phase = Math.abs(Math.atan2(imaginary, real));
      delayS += (weight * phase) / (2 * Math.PI * Math.min(bandsHz[band], 3000));
    }
    const levelDb = (20 / Math.LN10) * Math.atanh(Math.min(0.999, imbalance / weights));
    this.coherence = Math.sqrt(1 - incoherence / weights);
    this.stereoScore = Math.max(
      incoherence / weights / STEREO_INCOHERENCE,
      levelDb / STEREO_LEVEL_DB,
      delayS / weights / STEREO_DELAY_S,
    );
  }

  private decide(isOpening: boolean): void {
    // Uncorrelated hiss dominates as mono sound decays, so quiet moments need stronger evidence to disengage.
    const weight = this.isMono ? Math.min(1, Math.sqrt(this.power / (QUIET_POWER * this.programmePower))) : 1;
    const soundsMono = weight * this.stereoScore < (this.isMono || isOpening ? 1 : HYSTERESIS);
    if (!soundsMono && this.power < PAUSE_POWER * this.programmePower) return;
    this.disagreementS = soundsMono === this.isMono ? 0 : this.disagreementS + this.resolution.stepS;
    const releaseAfterS = this.heardS < QUICK_RELEASE_S ? 0 : RELEASE_AFTER_S;
    if (!isOpening && this.disagreementS < (soundsMono ? ENGAGE_AFTER_S : releaseAfterS)) return;
    this.isMono = soundsMono;
    this.disagreementS = 0;
  }
}
