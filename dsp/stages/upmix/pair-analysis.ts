import { erbBandEdges } from '../../blocks/bands.ts';
import type { StftShape } from '../../blocks/stft.ts';
import { retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { MatrixBlend } from './blend.ts';
import { OnsetDetector } from './onsets.ts';

/** Rows of the state table; kernels/assembly/upmix-bands.ts explains them. */
export const ROW = {
  smooth: 3,
  chance: 6,
  feeds: 13,
  position: 19,
  directPower: 20,
  diffusePower: 21,
  feedPower: 22,
  transientShare: 23,
  steadyShare: 24,
} as const;
const ROW_COUNT = 25;
const HALF_LIFE_S = 0.06;
/** Noise measured over n independent values has a squared coherence of 1/n. Up to this many times that is chance. */
const CHANCE_MARGIN = 6;

export interface Bands {
  /** In the kernels' memory. */
  readonly edges: Int32Array;
  readonly count: number;
  readonly binHz: number;
  readonly hopS: number;
}

export function createBands(arena: Arena, { size, hopFrames }: StftShape, sampleRate: number): Bands {
  const bins = erbBandEdges(size, sampleRate);
  const edges = arena.ints(bins.length);
  edges.set(bins);
  return { edges, count: bins.length - 1, binHz: sampleRate / size, hopS: hopFrames / sampleRate };
}

/** The direct/diffuse split and the onset control of one pair of inputs, band by band. */
export class PairAnalysis {
  readonly state: Planes;
  /** Each band's onset control, after the `transients` amount. */
  readonly onsetByBand: Float32Array;
  /** A mono input stands for both sides, at half its power each. */
  readonly inputGain: number;
  private readonly bands: Bands;
  private readonly left: Spectrum;
  private readonly right: Spectrum;
  private readonly onsets: OnsetDetector;
  private readonly retention: number;

  constructor(arena: Arena, bands: Bands, left: Spectrum, right: Spectrum) {
    this.bands = bands;
    this.left = left;
    this.right = right;
    this.inputGain = left === right ? Math.SQRT1_2 : 1;
    this.state = arena.planes(ROW_COUNT, bands.count);
    this.onsetByBand = new Float32Array(bands.count);
    this.onsets = new OnsetDetector([...bands.edges], bands.binHz, bands.hopS);
    this.retention = retentionPerStep(bands.hopS, HALF_LIFE_S);
    const memoryS = (bands.hopS * (1 + this.retention)) / (1 - this.retention);
    for (let band = 0; band < bands.count; band++) {
      this.state.rows[ROW.chance][band] =
        CHANCE_MARGIN / (memoryS * bands.binHz * (bands.edges[band + 1] - bands.edges[band]));
    }
  }

  analyse(directShare: number, transients: number, blend: MatrixBlend): void {
    const { left, right, state, bands, onsets } = this;
    kernels.upmixBandCovariance(
      left.pointer,
      right.pointer,
      left.re.length,
      bands.edges.byteOffset,
      bands.count,
      state.pointer,
      state.strideBytes,
    );
    kernels.upmixSplit(state.pointer, state.strideBytes, bands.count, this.retention, directShare, this.inputGain);
    onsets.update(state.rows[ROW.feedPower]);
    for (let group = 0; group < onsets.controls.length; group++) {
      // The blend's square root hides small changes near 0, so the amount acts on the blend's angle.
      const onset = onsets.controls[group];
      const control = transients === 1 ? onset : Math.sin(transients * Math.asin(onset));
      blend.setOnset(control);
      for (let band = onsets.groupEdges[group]; band < onsets.groupEdges[group + 1]; band++) {
        this.onsetByBand[band] = control;
        state.rows[ROW.transientShare][band] = blend.transientShare;
        state.rows[ROW.steadyShare][band] = blend.steadyShare;
      }
    }
  }

  /** Each band's weights of the masked inputs in a signal for the decorrelators: 0 left, 1 right or 2 middle. */
  feedWeights(feed: number): Float32Array[] {
    return this.state.rows.slice(ROW.feeds + 2 * feed, ROW.feeds + 2 * feed + 2);
  }

  reset(): void {
    for (const [index, row] of this.state.rows.entries()) if (index !== ROW.chance) row.fill(0);
    this.onsetByBand.fill(0);
    this.onsets.reset();
  }
}
