import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Fft, Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { MatrixBlend } from './blend.ts';
import type { DecorrelatorDesign } from './decorrelator-design.ts';
import { DecorrelatorBank } from './decorrelators.ts';
import { PAN_STEPS } from './direct-panning.ts';
import type { MatrixDecoder } from './matrix-decoder.ts';
import type { MixDesign } from './mix-design.ts';
import { type Bands, PairAnalysis } from './pair-analysis.ts';
import type { Pair } from './routing.ts';
import { Separator } from './separator.ts';
import type { SpeakerMix } from './speaker-mix.ts';

export type PairDecorrelators = readonly { readonly feed: number; readonly design: DecorrelatorDesign }[];

/** A speaker's spectrum. The first pair to reach it in a frame overwrites it, and the others add. */
export interface Target {
  readonly spectrum: Spectrum;
  isWritten: boolean;
}

const NO_CORRECTION = new Float32Array(PAN_STEPS + 1);

/** Makes one pair's part of every output frame. */
export class PairMixer {
  readonly analysis: PairAnalysis;
  readonly separator: Separator;
  readonly decoder: MatrixDecoder | null;
  private readonly pair: Pair;
  private readonly bands: Bands;
  private readonly left: Spectrum;
  private readonly right: Spectrum;
  private readonly banks: readonly { readonly feed: number; readonly bank: DecorrelatorBank }[];
  /** The spectrum behind each of the pair's decorrelated columns. */
  private readonly sources: number[] = [0, 0];
  private readonly panCorrection: Float32Array;
  /** Two rows of gains by band. */
  private readonly gains: Planes;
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
    this.banks = [...new Set(decorrelators.map(({ feed }) => feed))].map((feed) => {
      const own = decorrelators.filter((decorrelator) => decorrelator.feed === feed);
      const bank = new DecorrelatorBank(
        arena,
        fft,
        own.map(({ design }) => design),
      );
      for (const [index, decorrelator] of own.entries())
        this.sources[2 + decorrelators.indexOf(decorrelator)] = bank.outputs[index].pointer;
      return { feed, bank };
    });
    this.panCorrection = arena.floats(PAN_STEPS + 2);
    this.gains = arena.planes(2, bands.count);
  }

  get longestDelayHops(): number {
    return Math.max(0, ...this.banks.map(({ bank }) => bank.longestDelayHops));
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
    for (let index = 0; index < this.banks.length; index++) {
      const { feed, bank } = this.banks[index];
      analysis.makeFeed(feed, separator.maskedLeft, separator.maskedRight, bank.nextInput());
      bank.run();
    }
    for (let index = 0; index < this.mixes.length; index++) {
      const mix = this.mixes[index];
      const target = targets[mix.speaker];
      if (!target) continue;
      this.mixDiffuse(mix, target);
      this.addDecorrelated(mix, target.spectrum);
      this.addDirect(mix, target.spectrum);
    }
  }

  reset(): void {
    this.decoder?.reset();
    this.analysis.reset();
    this.separator.reset();
    for (const { bank } of this.banks) bank.reset();
  }

  /** Mixes two spectra at the two rows of `gains`. */
  private mixTwo(a: number, b: number, target: Spectrum, adds: boolean): void {
    const { gains, bands } = this;
    const kernel = adds ? kernels.addTwoByBand : kernels.mixTwoByBand;
    const gainsB = gains.pointer + gains.strideBytes;
    kernel(a, gains.pointer, b, gainsB, target.pointer, target.re.length, bands.edges.byteOffset, bands.count);
  }

  private mixDiffuse({ diffuse, direct }: SpeakerMix, target: Target): void {
    const { gains, separator } = this;
    const { state } = this.analysis;
    kernels.upmixDiffuseGains(
      state.pointer,
      state.strideBytes,
      this.bands.count,
      diffuse[0].transient,
      diffuse[0].steady,
      direct.left,
      diffuse[1].transient,
      diffuse[1].steady,
      direct.right,
      gains.pointer,
      gains.pointer + gains.strideBytes,
    );
    this.mixTwo(separator.maskedLeft.pointer, separator.maskedRight.pointer, target.spectrum, target.isWritten);
    target.isWritten = true;
  }

  private addDecorrelated({ decorrelated }: SpeakerMix, target: Spectrum): void {
    const { gains, bands, sources } = this;
    const { pointer, strideBytes } = this.analysis.state;
    for (let index = 0; index < decorrelated.length; index++) {
      const { column, transient, steady } = decorrelated[index];
      kernels.upmixMatrixGains(pointer, strideBytes, bands.count, transient, steady, gains.rows[index % 2].byteOffset);
      if (index % 2 === 1) this.mixTwo(sources[decorrelated[index - 1].column], sources[column], target, true);
      else if (index + 1 === decorrelated.length)
        kernels.addBandScaled(
          sources[column],
          target.pointer,
          target.re.length,
          bands.edges.byteOffset,
          bands.count,
          gains.pointer,
        );
    }
  }

  private addDirect({ direct, decoded }: SpeakerMix, target: Spectrum): void {
    const { gains, decoder } = this;
    const { state, inputGain } = this.analysis;
    const floats = 2 * target.re.length;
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
        gains.pointer,
        gains.pointer + gains.strideBytes,
      );
      this.mixTwo(this.left.pointer, this.right.pointer, target, true);
    }
    const sharedGain = inputGain * Math.sqrt(this.directShare) * direct.shared;
    if (sharedGain !== 0) kernels.addScaled(this.separator.centre.pointer, target.pointer, floats, sharedGain);
    for (let side = 0; decoder && side < 2; side++) {
      if (decoded[side] !== 0)
        kernels.addScaled(decoder.surrounds[side].pointer, target.pointer, floats, decoded[side]);
    }
  }
}
