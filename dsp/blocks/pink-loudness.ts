/** How loud a filter makes pink noise, by BS.1770's weighting, worked out in third-octave bands. */
import type { Arena } from '../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../kernels/fft.ts';
import { kernels } from '../kernels/runtime.ts';
import { kWeighting } from '../meters/k-weighting.ts';
import { cascadeGain } from './biquad-design.ts';

export const BAND_CENTRES_HZ: readonly number[] = Array.from(
  { length: 29 },
  (_, band) => 1000 * 2 ** ((band - 16) / 3),
);
const HALF_BAND = 2 ** (1 / 6);
const ANALYSIS_S = 0.085;

/** Each band's share of the loudness of pink noise. They add up to 1. */
export function pinkShares(sampleRate: number): number[] {
  const weighting = kWeighting(sampleRate);
  const powers = BAND_CENTRES_HZ.map((hz) =>
    hz * HALF_BAND < sampleRate / 2 ? cascadeGain(weighting, sampleRate, hz) ** 2 : 0,
  );
  const total = powers.reduce((sum, power) => sum + power, 0);
  return powers.map((power) => power / total);
}

export class PinkLoudness {
  private readonly fft: Fft;
  private readonly spectrum: Spectrum;
  private readonly piece: Float32Array;
  private readonly shares: number[];
  private readonly binHz: number;

  constructor(arena: Arena, sampleRate: number) {
    this.fft = new Fft(arena, nearestFftSize(ANALYSIS_S * sampleRate));
    this.spectrum = this.fft.createSpectrum(arena);
    this.piece = arena.floats(this.fft.size);
    this.shares = pinkShares(sampleRate);
    this.binHz = sampleRate / this.fft.size;
  }

  /** Adds the filter's loudness in each band to `bands`. A filter that changes nothing adds 1 in all. */
  addBands(taps: Float32Array, bands: number[]): void {
    const { fft, spectrum, piece, shares, binHz } = this;
    for (let at = 0; at < taps.length; at += fft.size) {
      piece.fill(0).set(taps.subarray(at, at + fft.size));
      fft.forward(piece.byteOffset, spectrum);
      for (let band = 0; band < shares.length && shares[band] > 0; band++) {
        const low = Math.round(BAND_CENTRES_HZ[band] / HALF_BAND / binHz);
        const count = Math.max(1, Math.round((BAND_CENTRES_HZ[band] * HALF_BAND) / binHz) - low);
        const re = spectrum.re.byteOffset + 4 * low;
        const im = spectrum.im.byteOffset + 4 * low;
        bands[band] += (shares[band] * (kernels.dot(re, re, count) + kernels.dot(im, im, count))) / count;
      }
    }
  }
}
