/** Notices a file that holds less than its layout promises: surround that is padded stereo, stereo that is dual mono. */

import { peakOf } from '../../dsp/blocks/peak.ts';
import { channelNames, type Layout, layoutLabel } from '../../dsp/core/layouts.ts';
import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import type { Arena } from '../../dsp/kernels/arena.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import type { Block } from './blocks.ts';

/** −60 dB from the front pair's peak: room for dither and for a lossy codec's noise. */
const NEGLIGIBLE = 0.001;

export class ContentCheck {
  private readonly layout: Layout;
  private readonly difference: Float32Array;
  private isOpen: boolean;
  private frontPeak = 0;
  /** Of the other channels, or in stereo of left minus right. */
  private restPeak = 0;

  constructor(arena: Arena, layout: Layout) {
    this.layout = layout;
    this.difference = arena.floats(MAX_BLOCK_FRAMES);
    this.isOpen = !layout.kind && channelNames(layout).slice(0, 2).join() === 'L,R';
  }

  process({ rows, frames }: Block): void {
    if (!this.isOpen) return;
    if (rows.length === 2) {
      kernels.copySamples(rows[0].byteOffset, this.difference.byteOffset, frames);
      kernels.addScaled(rows[1].byteOffset, this.difference.byteOffset, frames, -1);
    }
    this.frontPeak = Math.max(this.frontPeak, peakOf(rows.slice(0, 2), frames));
    this.restPeak = Math.max(this.restPeak, peakOf(rows.length === 2 ? [this.difference] : rows.slice(2), frames));
    // Most files settle the question at once, and cost nothing from then on.
    this.isOpen = this.restPeak <= NEGLIGIBLE;
  }

  warnings(name: string): string[] {
    if (!this.isOpen || this.frontPeak === 0 || this.restPeak > NEGLIGIBLE * this.frontPeak) return [];
    return [
      this.layout.speakers.length === 2
        ? `"${name}" is dual mono: its left and right are the same. The stereoize stage can give it width.`
        : `"${name}" is stereo padded to ${layoutLabel(this.layout)}: every channel but L and R is silent. To upmix it, downmix it to 2.0 first.`,
    ];
  }
}
