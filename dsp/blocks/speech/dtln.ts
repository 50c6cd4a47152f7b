/** DTLN, the speech enhancer of Westhausen and Meyer (Interspeech 2020). It was trained at 16 kHz. */
import type { Arena } from '../../kernels/arena.ts';
import { Fft, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { Dense, Lstm, Tables } from './layers.ts';

export const DTLN_FRAME = 512;
export const DTLN_HOP = 128;
const UNIT_COUNT = 128;
const FEATURE_COUNT = 256;
const VARIANCE_EPSILON = 1e-7;

/** Two LSTMs and a dense layer, which give a gain from 0 to 1 for each input. */
class MaskEstimator {
  private readonly first: Lstm;
  private readonly second: Lstm;
  private readonly dense: Dense;

  constructor(arena: Arena, tables: Tables, count: number) {
    this.first = new Lstm(arena, tables, count, UNIT_COUNT);
    this.second = new Lstm(arena, tables, UNIT_COUNT, UNIT_COUNT);
    this.dense = new Dense(arena, tables, UNIT_COUNT, count);
  }

  run(input: Float32Array): Float32Array {
    const mask = this.dense.run(this.second.run(this.first.run(input)));
    kernels.applySigmoid(mask.byteOffset, mask.length);
    return mask;
  }

  reset(): void {
    this.first.reset();
    this.second.reset();
  }
}

export class Dtln {
  private readonly fft: Fft;
  private readonly spectrum: Spectrum;
  private readonly work: Float32Array;
  private readonly spectralMask: MaskEstimator;
  private readonly encoder: Dense;
  private readonly gamma: Float32Array;
  private readonly beta: Float32Array;
  private readonly featureMask: MaskEstimator;
  private readonly decoder: Dense;

  /** `weights` are in the kernels' memory. */
  constructor(arena: Arena, weights: Uint8Array) {
    const tables = new Tables(weights);
    this.fft = new Fft(arena, DTLN_FRAME);
    this.spectrum = this.fft.createSpectrum(arena);
    this.work = arena.floats(DTLN_FRAME);
    this.spectralMask = new MaskEstimator(arena, tables, this.fft.binCount);
    this.encoder = new Dense(arena, tables, DTLN_FRAME, FEATURE_COUNT);
    this.gamma = tables.take(FEATURE_COUNT);
    this.beta = tables.take(FEATURE_COUNT);
    this.featureMask = new MaskEstimator(arena, tables, FEATURE_COUNT);
    this.decoder = new Dense(arena, tables, FEATURE_COUNT, DTLN_FRAME);
  }

  /** Takes the next frame, DTLN_HOP after the last, times `gain`. The frames that it returns overlap-add to the speech. */
  run(frame: Float32Array, gain: number): Float32Array {
    const { fft, spectrum, work } = this;
    const re = spectrum.re.byteOffset;
    const im = spectrum.im.byteOffset;
    const bins = fft.paddedBinCount;
    kernels.scale(frame.byteOffset, work.byteOffset, DTLN_FRAME, gain);
    fft.forward(work.byteOffset, spectrum);
    kernels.magnitudes(re, im, work.byteOffset, bins);
    const mask = this.spectralMask.run(work).byteOffset;
    kernels.scale(mask, mask, bins, 1 / DTLN_FRAME);
    kernels.multiply(re, mask, re, bins);
    kernels.multiply(im, mask, im, bins);
    fft.inverse(spectrum, work.byteOffset);

    const features = this.encoder.run(work);
    this.normalise(features, work);
    kernels.multiply(features.byteOffset, this.featureMask.run(work).byteOffset, work.byteOffset, FEATURE_COUNT);
    return this.decoder.run(work);
  }

  reset(): void {
    this.spectralMask.reset();
    this.featureMask.reset();
  }

  private normalise(features: Float32Array, target: Float32Array): void {
    let mean = 0;
    let variance = 0;
    for (let at = 0; at < FEATURE_COUNT; at++) mean += features[at] / FEATURE_COUNT;
    for (let at = 0; at < FEATURE_COUNT; at++) variance += (features[at] - mean) ** 2 / FEATURE_COUNT;
    const scale = 1 / Math.sqrt(variance + VARIANCE_EPSILON);
    for (let at = 0; at < FEATURE_COUNT; at++)
      target[at] = (features[at] - mean) * scale * this.gamma[at] + this.beta[at];
  }
}
