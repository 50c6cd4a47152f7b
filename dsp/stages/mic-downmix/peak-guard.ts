import { peakOf } from '../../blocks/peak.ts';
import { clamp } from '../../core/units.ts';

/** Just under 6 dB. */
const MAX_PEAK_GROWTH = 1.98;

/**
 * Keeps the output within 6 dB of the input's highest peak so far. The filters have their own limit, so it acts only on
 * audio that was already clipped, whose peaks grow again when the balance between bands changes.
 */
export class PeakGuard {
  private readonly growth: number;
  private inputPeak = 0;

  /** `boost` is the gain that the user has asked for on top. */
  constructor(boost: number) {
    this.growth = MAX_PEAK_GROWTH * boost;
  }

  process(input: readonly Float32Array[], output: readonly Float32Array[], frames: number): void {
    if (peakOf(output, frames) <= this.growth * this.inputPeak) {
      this.inputPeak = Math.max(this.inputPeak, peakOf(input, frames));
      return;
    }
    for (let n = 0; n < frames; n++) {
      for (let row = 0; row < input.length; row++) this.inputPeak = Math.max(this.inputPeak, Math.abs(input[row][n]));
      const ceiling = this.growth * this.inputPeak;
      for (let row = 0; row < output.length; row++) output[row][n] = clamp(output[row][n], -ceiling, ceiling);
    }
  }

  reset(): void {
    this.inputPeak = 0;
  }
}
