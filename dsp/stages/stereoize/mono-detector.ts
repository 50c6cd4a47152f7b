/** Decides whether two channels carry the same sound, from their coherence, level difference and time difference. */
import { clamp, retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { type Grid, POWER_FLOOR } from './grid.ts';

/** Any one of these makes stereo. They allow for a tape head or a receiver that is a little out of trim. */
const STEREO_INCOHERENCE = 0.012;
const STEREO_LEVEL_DB = 2;
const STEREO_DELAY_S = 60e-6;
/** Mono must keep this far below them, so that a signal on the border does not flutter. */
const HYSTERESIS = 0.6;
const HALF_LIFE_S = 0.04;
const ENGAGE_AFTER_S = 0.9;
const RELEASE_AFTER_S = 0.1;
const FADE_IN_S = 0.25;
const FADE_OUT_S = 0.08;
/** At first the verdict is followed at once, so that a file is treated rightly from its start. */
const OPENING_S = 0.1;
/** Stereo often opens with a centred hit, so for this long any sign of it lets go without delay. */
const PROBATION_S = 1;
/** −85 dBFS: dither and silence are neither mono nor stereo. */
const SILENT_POWER = 3e-9;
/** Nor is hiss in a pause stereo, while it lies 30 dB below the programme. That memory fades by 15 dB a second. */
const PAUSE_POWER = 1e-3;
const QUIET_POWER = 0.1;
const PROGRAMME_HALF_LIFE_S = 0.2;

export class MonoDetector {
  isMono = false;
  coherence = 1;
  private readonly grid: Grid;
  private readonly edges: number;
  /** Left power, right power, and the cross-power's real and imaginary parts. */
  private readonly frame: Planes;
  private readonly averages: readonly Float64Array[];
  private readonly keep: number;
  private readonly keepProgramme: number;
  private power = 0;
  private programmePower = 0;
  /** The largest of the three measures, each over its limit. */
  private stereoness = 0;
  private heardS = 0;
  private dissentS = 0;
  private fade = 0;

  constructor(arena: Arena, grid: Grid, edges: Int32Array) {
    this.grid = grid;
    this.edges = edges.byteOffset;
    this.frame = arena.planes(4, grid.bandsHz.length);
    this.averages = this.frame.rows.map((row) => new Float64Array(row.length));
    this.keep = retentionPerStep(grid.stepS, HALF_LIFE_S);
    this.keepProgramme = retentionPerStep(grid.stepS, PROGRAMME_HALF_LIFE_S);
  }

  /** The low-passed verdict: 0 for stereo, 1 for mono. */
  get engagement(): number {
    return this.fade * this.fade * (3 - 2 * this.fade);
  }

  step(left: Spectrum, right: Spectrum, isForced: boolean): void {
    const { stepS } = this.grid;
    this.average(left, right);
    this.programmePower = Math.max(this.power, this.programmePower * this.keepProgramme);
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
    this.programmePower = this.heardS = this.dissentS = this.fade = 0;
  }

  private average(left: Spectrum, right: Spectrum): void {
    const { edges, averages, keep } = this;
    const { rows } = this.frame;
    const { paddedBins, powerScale } = this.grid;
    const count = rows[0].length;
    kernels.bandCrossPower(left.pointer, left.pointer, paddedBins, edges, count, rows[0].byteOffset);
    kernels.bandCrossPower(right.pointer, right.pointer, paddedBins, edges, count, rows[1].byteOffset);
    kernels.bandCrossPower(left.pointer, right.pointer, paddedBins, edges, count, rows[2].byteOffset);
    kernels.bandQuadrature(left.pointer, right.pointer, paddedBins, edges, count, rows[3].byteOffset);
    for (let row = 0; row < rows.length; row++) {
      for (let band = 0; band < count; band++) {
        averages[row][band] += (1 - keep) * (rows[row][band] * powerScale + POWER_FLOOR - averages[row][band]);
      }
    }
    let power = 0;
    for (let band = 0; band < count; band++) power += (averages[0][band] + averages[1][band]) / 2;
    this.power = power;
  }

  /** Bands count by their amplitude, so that a loud centred bass does not hide quieter panned instruments. */
  private measure(): void {
    const { averages } = this;
    const { bandsHz } = this.grid;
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
    this.stereoness = Math.max(
      incoherence / weights / STEREO_INCOHERENCE,
      levelDb / STEREO_LEVEL_DB,
      delayS / weights / STEREO_DELAY_S,
    );
  }

  private decide(isOpening: boolean): void {
    // As mono dies away its hiss shows through, so a quiet moment needs stronger evidence to let go.
    const weight = this.isMono ? Math.min(1, Math.sqrt(this.power / (QUIET_POWER * this.programmePower))) : 1;
    const soundsMono = weight * this.stereoness < (this.isMono || isOpening ? 1 : HYSTERESIS);
    if (!soundsMono && this.power < PAUSE_POWER * this.programmePower) return;
    this.dissentS = soundsMono === this.isMono ? 0 : this.dissentS + this.grid.stepS;
    const releaseAfterS = this.heardS < PROBATION_S ? 0 : RELEASE_AFTER_S;
    if (!isOpening && this.dissentS < (soundsMono ? ENGAGE_AFTER_S : releaseAfterS)) return;
    this.isMono = soundsMono;
    this.dissentS = 0;
  }
}
