import type { DialoguePicker, PickerSetup } from '../../blocks/speech/splitter.ts';
import { clamp } from '../../core/units.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';

/** How long the speech is watched, to tell where it is panned. */
const AVERAGE_S = 0.15;
/** A voice's side over its mid is 1 at the edge of the front, and 3.7 in a matrix-encoded surround. */
const BEHIND = { from: 1.3, to: 2.3 };
const TINY = 1e-20;

/** Takes the speech out of a pair. The outputs are its left, its right, and the part of it that the two share. */
export class CentrePicker implements DialoguePicker {
  readonly outputCount = 3;
  private readonly newShare: number;
  private readonly leavesSurrounds: boolean;
  private midPower = 0;
  private midTimesSide = 0;
  /** The same, before the side is limited. */
  private midTimesWholeSide = 0;

  /** With `leavesSurrounds`, a voice that was matrix-encoded into a surround is left for the decoder. */
  constructor({ hopS }: PickerSetup, leavesSurrounds: boolean) {
    this.leavesSurrounds = leavesSurrounds;
    this.newShare = hopS / AVERAGE_S;
  }

  pick(inputs: readonly Spectrum[], gains: Float32Array, outputs: readonly Spectrum[]): void {
    const left = inputs[0];
    const right = inputs[1];
    const shared = outputs[2];
    let midPower = TINY;
    let midTimesSide = TINY;
    let midTimesWholeSide = TINY;
    for (let bin = 0; bin < gains.length; bin++) {
      const half = gains[bin] / 2;
      const midRe = half * (left.re[bin] + right.re[bin]);
      const midIm = half * (left.im[bin] + right.im[bin]);
      let sideRe = half * (left.re[bin] - right.re[bin]);
      let sideIm = half * (left.im[bin] - right.im[bin]);
      const power = midRe * midRe + midIm * midIm;
      const sidePower = sideRe * sideRe + sideIm * sideIm;
      midTimesWholeSide += midRe * sideRe + midIm * sideIm;
      // The networks hear only the mid. A panned voice has no more side than mid, so a stronger side is something else.
      if (sidePower > power) {
        sideRe *= power / sidePower;
        sideIm *= power / sidePower;
      }
      outputs[0].re[bin] = midRe + sideRe;
      outputs[0].im[bin] = midIm + sideIm;
      outputs[1].re[bin] = midRe - sideRe;
      outputs[1].im[bin] = midIm - sideIm;
      shared.re[bin] = midRe;
      shared.im[bin] = midIm;
      midPower += power;
      midTimesSide += midRe * sideRe + midIm * sideIm;
    }
    this.midPower += this.newShare * (midPower - this.midPower);
    this.midTimesSide += this.newShare * (midTimesSide - this.midTimesSide);
    // Taking more than the weaker side has would leave the voice there in opposite polarity.
    const share = Math.max(0, 1 - Math.abs(this.midTimesSide / this.midPower));
    kernels.scale(shared.pointer, shared.pointer, 2 * gains.length, share);
    this.midTimesWholeSide += this.newShare * (midTimesWholeSide - this.midTimesWholeSide);
    if (!this.leavesSurrounds) return;
    const inFront = clamp(
      (BEHIND.to - Math.abs(this.midTimesWholeSide / this.midPower)) / (BEHIND.to - BEHIND.from),
      0,
      1,
    );
    for (let row = 0; row < outputs.length; row++)
      kernels.scale(outputs[row].pointer, outputs[row].pointer, 2 * gains.length, inFront);
  }

  reset(): void {
    this.midPower = 0;
    this.midTimesSide = 0;
    this.midTimesWholeSide = 0;
  }
}
