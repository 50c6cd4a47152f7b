import type { Layout } from '../../core/layouts.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { frontChannels, searchedChannels, speechSearchGains } from './channels.ts';
import type { DialoguePicker, PickerSetup } from './splitter.ts';

/** How long the speech is watched, to tell which channels carry it. */
const AVERAGE_S = 0.3;
const TINY = 1e-20;

/**
 * Takes the speech out of each channel where it is. A mix with a centre usually has only music in left and right, so the
 * centre and the pair each count by their share of the speech. That is judged by what a channel has in common with the
 * searched signal, and not by its power, because loud music has power in the speech's bins too.
 */
export class FrontPicker implements DialoguePicker {
  readonly outputCount: number;
  private readonly isCentre: readonly boolean[];
  private readonly newShare: number;
  private readonly searchGains: readonly number[];
  /** Each channel's speech times that of the searched signal, averaged. */
  private readonly crossPowers: Float64Array;

  constructor({ hopS }: PickerSetup, layout: Layout) {
    const { centre } = frontChannels(layout);
    this.isCentre = searchedChannels(layout).map((channel) => centre.includes(channel));
    this.outputCount = this.isCentre.length;
    this.newShare = hopS / AVERAGE_S;
    this.searchGains = speechSearchGains(layout).filter((gain) => gain !== 0);
    this.crossPowers = new Float64Array(this.outputCount);
  }

  pick(inputs: readonly Spectrum[], gains: Float32Array, outputs: readonly Spectrum[]): void {
    const { isCentre, newShare, searchGains, crossPowers } = this;
    for (let row = 0; row < inputs.length; row++) {
      const { re, im } = outputs[row];
      kernels.multiply(inputs[row].re.byteOffset, gains.byteOffset, re.byteOffset, gains.length);
      kernels.multiply(inputs[row].im.byteOffset, gains.byteOffset, im.byteOffset, gains.length);
    }
    if (outputs.length === 1 || !isCentre.includes(true)) return;
    let centrePower = 0;
    let pairPower = 0;
    for (let row = 0; row < outputs.length; row++) {
      let crossPower = TINY;
      for (let other = 0; other < outputs.length; other++)
        crossPower += searchGains[other] * kernels.dot(outputs[row].pointer, outputs[other].pointer, 2 * gains.length);
      crossPowers[row] += newShare * (crossPower - crossPowers[row]);
      if (isCentre[row]) centrePower += crossPowers[row] ** 2;
      else pairPower += crossPowers[row] ** 2;
    }
    // A part keeps all of its speech while it is within 3 dB of the other.
    const enough = Math.max(centrePower, pairPower) / 2;
    for (let row = 0; row < outputs.length; row++) {
      const share = (isCentre[row] ? centrePower : pairPower) / enough;
      if (share < 1) kernels.scale(outputs[row].pointer, outputs[row].pointer, 2 * gains.length, share * share);
    }
  }

  reset(): void {
    this.crossPowers.fill(0);
  }
}
