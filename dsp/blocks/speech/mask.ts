/** The share of speech in each bin of a full-band spectrum. Only gains are taken from the networks, never their sound. */
import type { Arena } from '../../kernels/arena.ts';
import { Fft, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { SpeechAnalysis, type SpeechPass } from './analysis.ts';
import { SpeechGate } from './gate.ts';
import type { SpeechWeights } from './weights.ts';

const FRAME_HOPS = 4;
/** Three hops for DTLN's overlap-add, and four by which the detector looks ahead to catch the start of a word. */
const DELAY_HOPS = 7;
/** A pass is trusted up to this share of its band (7 kHz of 8). Higher bins get the mean gain of the top part. */
const TRUSTED_SHARE = 7 / 8;
const TOP_PART_FROM = 4 / 7;
/** DTLN turns speech itself down a little. This brings clear speech to a gain of 1. */
const MAKE_UP = 1.15;
/** How long the two passes are compared for. */
const PREFERENCE_S = 1;
const TINY = 1e-20;

const logOdds = (probability: number): number => Math.log((probability + 1e-4) / (1 - probability + 1e-4));

/** The gains of one pass: its speech's magnitude over the signal's. */
class PassGains {
  private readonly pass: SpeechPass;
  private readonly fft: Fft;
  private readonly spectrum: Spectrum;
  private readonly window: Float32Array;
  private readonly work: Float32Array;
  private readonly trustedBins: number;

  constructor(arena: Arena, pass: SpeechPass, fullSize: number) {
    const size = FRAME_HOPS * pass.hop.length;
    this.pass = pass;
    this.fft = new Fft(arena, size);
    this.spectrum = this.fft.createSpectrum(arena);
    // The STFT's window, scaled so that both spectra have the same magnitudes.
    this.window = arena.copyOf(
      Array.from({ length: size }, (_, n) => (Math.sin((Math.PI * (n + 0.5)) / size) * fullSize) / size),
    );
    this.work = arena.floats(size);
    this.trustedBins = (TRUSTED_SHARE * Math.min(size, fullSize)) / 2;
  }

  /** Adds the squares of the gains, times `weight`, to `target`. */
  addSquares(magnitudes: Float32Array, weight: number, target: Float32Array): void {
    const { fft, spectrum, work, trustedBins } = this;
    const { speech, lagFrames } = this.pass.estimator;
    const start = speech.length + lagFrames - (DELAY_HOPS + FRAME_HOPS) * this.pass.hop.length;
    kernels.multiply(speech.byteOffset + 4 * start, this.window.byteOffset, work.byteOffset, fft.size);
    fft.forward(work.byteOffset, spectrum);
    kernels.magnitudes(spectrum.re.byteOffset, spectrum.im.byteOffset, work.byteOffset, fft.paddedBinCount);
    const topFrom = Math.round(TOP_PART_FROM * trustedBins);
    let topGain = 0;
    for (let bin = 0; bin < trustedBins; bin++) {
      const gain = Math.min(1, work[bin] / (magnitudes[bin] + TINY));
      target[bin] += weight * gain * gain;
      if (bin >= topFrom) topGain += gain / (trustedBins - topFrom);
    }
    for (let bin = trustedBins; bin < target.length; bin++) target[bin] += weight * topGain * topGain;
  }
}

export class SpeechMask {
  readonly analysis: SpeechAnalysis;
  readonly gate: SpeechGate;
  /** The spectra that `step` takes are of the analysed signal, delayed by this much. */
  readonly delayFrames: number;
  readonly gains: Float32Array;
  private readonly passes: readonly PassGains[];
  private readonly magnitudes: Float32Array;
  /** Log odds that the pass at the signal's own speed suits the present voice better than the slow pass. */
  private preference = 0;

  constructor(arena: Arena, sampleRate: number, weights: SpeechWeights) {
    this.analysis = new SpeechAnalysis(arena, sampleRate, weights, DELAY_HOPS + FRAME_HOPS);
    const { shape, hopS, filterDelayFrames, passes } = this.analysis;
    this.gate = new SpeechGate(hopS);
    this.delayFrames = DELAY_HOPS * shape.hopFrames + filterDelayFrames;
    this.gains = arena.floats(shape.size / 2 + 4);
    this.magnitudes = arena.floats(this.gains.length);
    this.passes = passes.map((pass) => new PassGains(arena, pass, shape.size));
  }

  /** Analyses the next hop, and sets `gains` for `spectrum`. */
  step(spectrum: Spectrum): void {
    const { analysis, gains, magnitudes } = this;
    analysis.runHop();
    this.gate.step(analysis.probability);
    const lead = logOdds(analysis.passes[0].estimator.probability) - logOdds(analysis.passes[1].estimator.probability);
    this.preference += ((lead * analysis.probability - this.preference) * analysis.hopS) / PREFERENCE_S;
    const weight = 1 / (1 + Math.exp(-this.preference));

    kernels.magnitudes(spectrum.re.byteOffset, spectrum.im.byteOffset, magnitudes.byteOffset, gains.length);
    gains.fill(0);
    this.passes[0].addSquares(magnitudes, weight, gains);
    this.passes[1].addSquares(magnitudes, 1 - weight, gains);
    const open = this.gate.gain;
    kernels.cappedRoots(gains.byteOffset, gains.length, open * MAKE_UP, open);
  }

  reset(): void {
    this.analysis.reset();
    this.gate.reset();
    this.preference = 0;
  }
}
