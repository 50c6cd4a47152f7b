/** Frequency responses on an FFT's bins, and the arithmetic that the design needs. None of it runs on the audio thread. */
import { clamp } from '../../core/units.ts';
import type { Arena } from '../../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../../kernels/fft.ts';

export interface Complex {
  readonly re: number;
  readonly im: number;
}
export type Response = readonly Complex[];

export const real = (re: number): Complex => ({ re, im: 0 });
export const ONE = real(1);
export const phasor = (radians: number): Complex => ({ re: Math.cos(radians), im: Math.sin(radians) });
export const plus = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
export const minus = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
export const scaled = (a: Complex, gain: number): Complex => ({ re: a.re * gain, im: a.im * gain });
export const power = (a: Complex): number => a.re * a.re + a.im * a.im;
export const conjugate = (a: Complex): Complex => ({ re: a.re, im: -a.im });
export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});
/** `regularisation` is added to the divisor's power, which bounds the result where the divisor is small. */
export const divide = (a: Complex, b: Complex, regularisation = 1e-30): Complex =>
  scaled(times(a, conjugate(b)), 1 / (power(b) + regularisation));

/** A smooth step from 0 at `fromHz` to 1 at `toHz`, even in octaves. */
export function smoothStep(hz: number, fromHz: number, toHz: number): number {
  return Math.sin((Math.PI / 2) * clamp(Math.log(hz / fromHz) / Math.log(toHz / fromHz), 0, 1)) ** 2;
}

/** Second-order Butterworth filters. They are the analogue ones, so that every sample rate gets the same. */
export function butterworth(type: 'lowPass' | 'highPass', hz: number, cornerHz: number): Complex {
  const x = hz / cornerHz;
  return divide(real(type === 'lowPass' ? 1 : -x * x), { re: 1 - x * x, im: Math.SQRT2 * x });
}

/** The mean of the bins within `octaves` around each. */
export function smoothed(values: readonly number[], octaves: number): number[] {
  const sums = [0];
  for (const [bin, value] of values.entries()) sums.push(sums[bin] + value);
  const share = (2 ** (octaves / 2) - 2 ** (-octaves / 2)) / 2;
  return values.map((_, bin) => {
    const reach = Math.round(share * bin);
    const to = Math.min(values.length, bin + reach + 1);
    return (sums[to] - sums[bin - reach]) / (to - bin + reach);
  });
}

/** The filters reach this far before their main tap, and after it. */
const LEAD_S = 0.008;
const TRAIL_S = 0.032;

export class FirDesigner {
  readonly sampleRate: number;
  readonly frequenciesHz: readonly number[];
  readonly leadFrames: number;
  private readonly fft: Fft;
  private readonly samples: Float32Array;
  private readonly spectrum: Spectrum;

  constructor(arena: Arena, sampleRate: number) {
    this.sampleRate = sampleRate;
    this.leadFrames = Math.round(LEAD_S * sampleRate);
    this.fft = new Fft(arena, nearestFftSize(3 * (LEAD_S + TRAIL_S) * sampleRate));
    this.samples = arena.floats(this.fft.size);
    this.spectrum = this.fft.createSpectrum(arena);
    this.frequenciesHz = Array.from({ length: this.fft.binCount }, (_, bin) => (bin * sampleRate) / this.fft.size);
  }

  responseOf(taps: Float32Array): Response {
    const { fft, samples, spectrum } = this;
    samples.fill(0).set(taps.subarray(0, fft.size));
    fft.forward(samples.byteOffset, spectrum);
    return this.frequenciesHz.map((_, bin) => ({ re: spectrum.re[bin], im: spectrum.im[bin] }));
  }

  /** A filter with this response, `leadFrames` late. */
  tapsOf(response: Response): Float32Array {
    const { fft, samples, spectrum, leadFrames } = this;
    for (const [bin, { re, im }] of response.entries()) {
      spectrum.re[bin] = re;
      spectrum.im[bin] = im;
    }
    fft.inverse(spectrum, samples.byteOffset);
    const trailFrames = Math.round(TRAIL_S * this.sampleRate);
    return new Float32Array(leadFrames + trailFrames).map((_, tap) => {
      const time = tap - leadFrames;
      const outwards = time < 0 ? -time / leadFrames : time / trailFrames;
      const window = Math.sin(Math.PI * Math.min(0.5, 1 - outwards)) ** 2;
      return (window * samples[(time + fft.size) % fft.size]) / fft.size;
    });
  }
}
