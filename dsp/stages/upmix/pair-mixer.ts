import type { Arena } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { MatrixBlend } from './blend.ts';
import { Decorrelator } from './decorrelator.ts';
import type { DecorrelatorDesign } from './decorrelator-design.ts';
import { PAN_STEPS } from './direct-panning.ts';
import type { MatrixDecoder } from './matrix-decoder.ts';
import type { MixDesign } from './mix-design.ts';
import { type Bands, PairAnalysis } from './pair-analysis.ts';
import type { Pair } from './routing.ts';
import { Separator } from './separator.ts';
import type { SpeakerMix } from './speaker-mix.ts';
import { SpectrumSum } from './spectrum-sum.ts';

export type PairDecorrelators = readonly { readonly feed: number; readonly design: DecorrelatorDesign }[];

/** A speaker's spectrum. The first pair to reach it in a frame overwrites it, and the others add. */
export interface Target {
  readonly spectrum: Spectrum;
  isWritten: boolean;
}

const NO_CORRECTION = new Float32Array(PAN_STEPS + 1);
/** Besides the decorrelators: the masked inputs, the inputs, their centre and the decoded surrounds. */
const OTHER_TERM_COUNT = 7;

/** Makes one pair's part of every output frame. */
export class PairMixer {
  readonly analysis: PairAnalysis;
  readonly separator: Separator;
  readonly decoder: MatrixDecoder | null;
  private readonly pair: Pair;
  private readonly bands: Bands;
  private readonly left: Spectrum;
  private readonly right: Spectrum;
  /** In the order of the pair's columns, after those of the two diffuse parts. */
  private readonly decorrelators: readonly Decorrelator[];
  private readonly panCorrection: Float32Array;
  private readonly sum: SpectrumSum;
  private readonly blend = new MatrixBlend();
  private mixes: readonly SpeakerMix[] = [];
  private directShare = 1;
  private leastMask = 0;

  constructor(
    arena: Arena,
    fft: Fft,
    bands: Bands,
    pair: Pair,
    [left, right]: readonly Spectrum[],
    decorrelators: PairDecorrelators,
    decoder: MatrixDecoder | null,
  ) {
    this.pair = pair;
    this.bands = bands;
    this.left = left;
    this.right = right;
    this.decoder = decoder;
    this.analysis = new PairAnalysis(arena, bands, left, right);
    this.separator = new Separator(arena, fft, bands);
    this.decorrelators = decorrelators.map(
      ({ feed, design }) => new Decorrelator(arena, fft, bands, design, this.analysis.feedWeights(feed)),
    );
    this.panCorrection = arena.floats(PAN_STEPS + 2);
    this.sum = new SpectrumSum(arena, bands, decorrelators.length + OTHER_TERM_COUNT);
  }

  get longestDelayHops(): number {
    return Math.max(0, ...this.decorrelators.map(({ longestDelayHops }) => longestDelayHops));
  }

  setMix(design: MixDesign, pairIndex: number): void {
    this.mixes = design.speakerMixes[pairIndex];
    this.blend.setMatrices(design.steady, design.transient, this.pair.columns);
    this.directShare = design.directShare;
    this.leastMask = design.leastMask;
  }

  /** `targets` has an entry for each output speaker: `null` for one that is not synthesised. */
  mixFrame(transients: number, targets: readonly (Target | null)[]): void {
    const { left, right, analysis, separator } = this;
    this.decoder?.takeSurrounds(left, right);
    analysis.analyse(this.directShare, transients, this.blend);
    separator.measure(left, right, analysis.state);
    separator.separate(left, right, this.leastMask);
    for (let index = 0; index < this.decorrelators.length; index++)
      this.decorrelators[index].run(separator.maskedLeft, separator.maskedRight);
    for (let index = 0; index < this.mixes.length; index++) {
      const mix = this.mixes[index];
      const target = targets[mix.speaker];
      if (!target) continue;
      this.addDiffuse(mix);
      this.addDirect(mix);
      this.sum.finish(target.spectrum, target.isWritten);
      target.isWritten = true;
    }
  }

  reset(): void {
    this.decoder?.reset();
    this.analysis.reset();
    this.separator.reset();
    for (const decorrelator of this.decorrelators) decorrelator.reset();
  }

  private addDiffuse({ diffuse, decorrelated, direct }: SpeakerMix): void {
    const { sum, separator, bands } = this;
    const { pointer, strideBytes } = this.analysis.state;
    kernels.upmixDiffuseGains(
      pointer,
      strideBytes,
      bands.count,
      diffuse[0].transient,
      diffuse[0].steady,
      direct.left,
      diffuse[1].transient,
      diffuse[1].steady,
      direct.right,
      sum.add(separator.maskedLeft),
      sum.add(separator.maskedRight),
    );
    for (let index = 0; index < decorrelated.length; index++) {
      const { column, transient, steady } = decorrelated[index];
      const gains = sum.add(this.decorrelators[column - diffuse.length].output);
      kernels.upmixMatrixGains(pointer, strideBytes, bands.count, transient, steady, gains);
    }
  }

  private addDirect({ direct, decoded }: SpeakerMix): void {
    const { sum, decoder } = this;
    const { state, inputGain } = this.analysis;
    if (direct.left !== 0 || direct.right !== 0 || direct.panCorrection) {
      this.panCorrection.set(direct.panCorrection ?? NO_CORRECTION);
      kernels.upmixDirectGains(
        state.pointer,
        state.strideBytes,
        this.bands.count,
        this.panCorrection.byteOffset,
        PAN_STEPS,
        inputGain * direct.left,
        inputGain * direct.right,
        sum.add(this.left),
        sum.add(this.right),
      );
    }
    const sharedGain = inputGain * Math.sqrt(this.directShare) * direct.shared;
    if (sharedGain !== 0) sum.addScaled(this.separator.centre, sharedGain);
    for (let side = 0; decoder && side < 2; side++)
      if (decoded[side] !== 0) sum.addScaled(decoder.surrounds[side], decoded[side]);
  }
}
