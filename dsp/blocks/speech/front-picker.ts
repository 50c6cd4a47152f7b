import type { Layout } from '../../core/layouts.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { frontChannels, searchedChannels } from './channels.ts';
import type { DialoguePicker, PickerSetup } from './splitter.ts';

/** How long the speech is watched, to tell which channels carry it. */
const AVERAGE_S = 0.3;
const TINY = 1e-20;

/**
 * Takes the speech out of each channel where it is. A mix with a centre usually has only music in left and right, so the
 * centre and the pair each count by their share of the speech.
 */
export class FrontPicker implements DialoguePicker {
  readonly outputCount: number;
  private readonly isCentre: readonly boolean[];
  private readonly newShare: number;
  private centrePower = 0;
  private pairPower = 0;

  constructor({ hopS }: PickerSetup, layout: Layout) {
    const { centre } = frontChannels(layout);
    this.isCentre = searchedChannels(layout).map((channel) => centre.includes(channel));
    this.outputCount = this.isCentre.length;
    this.newShare = hopS / AVERAGE_S;
  }

  pick(inputs: readonly Spectrum[], gains: Float32Array, outputs: readonly Spectrum[]): void {
    const { isCentre, newShare } = this;
    this.centrePower += newShare * (TINY - this.centrePower);
    this.pairPower += newShare * (TINY - this.pairPower);
    for (let row = 0; row < inputs.length; row++) {
      const { re, im, pointer } = outputs[row];
      kernels.multiply(inputs[row].re.byteOffset, gains.byteOffset, re.byteOffset, gains.length);
      kernels.multiply(inputs[row].im.byteOffset, gains.byteOffset, im.byteOffset, gains.length);
      const power = newShare * kernels.dot(pointer, pointer, 2 * gains.length);
      if (isCentre[row]) this.centrePower += power;
      else this.pairPower += power;
    }
    // A part keeps all of its speech while it is within 3 dB of the other.
    const enough = Math.max(this.centrePower, this.pairPower) / 2;
    for (let row = 0; row < outputs.length; row++) {
      const share = (isCentre[row] ? this.centrePower : this.pairPower) / enough;
      if (share < 1) kernels.scale(outputs[row].pointer, outputs[row].pointer, 2 * gains.length, share * share);
    }
  }

  reset(): void {
    this.centrePower = 0;
    this.pairPower = 0;
  }
}
