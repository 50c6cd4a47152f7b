/** Measurements in plain double precision. Nothing here uses the product's code. */
import { RATE } from './signals.ts';

type Signal = Float32Array | Float64Array;
type Bins = ReturnType<typeof spectrum>;

export const db = (powerRatio: number) => 10 * Math.log10(powerRatio);
export const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

export function meanProduct(a: ArrayLike<number>, b: ArrayLike<number>) {
  let total = 0;
  for (let n = 0; n < a.length; n++) total += a[n] * b[n];
  return total / a.length;
}

export const power = (signal: Signal) => meanProduct(signal, signal);
export const totalPower = (channels: readonly Signal[]) => sum(channels.map(power));
export const levelDb = (signal: Signal) => db(power(signal));

export function peak(signal: Signal) {
  let largest = 0;
  for (let n = 0; n < signal.length; n++) largest = Math.max(largest, Math.abs(signal[n]));
  return largest;
}

export const correlation = (a: Signal, b: Signal) => meanProduct(a, b) / Math.sqrt(power(a) * power(b));

/** The difference between two sets of channels, relative to the second. */
export function nullDb(actual: readonly Signal[], expected: readonly Signal[]) {
  return db(
    totalPower(actual.map((channel, index) => channel.map((sample, n) => sample - expected[index][n]))) /
      totalPower(expected),
  );
}

/** A radix-2 transform, in place. */
export function fft(re: Float64Array, im: Float64Array) {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) {
      swap(re, i, j);
      swap(im, i, j);
    }
  }
  for (let half = 1; half < size; half *= 2) {
    const [cos, sin] = twiddles(half);
    for (let start = 0; start < size; start += 2 * half) {
      for (let k = 0, a = start, b = start + half; k < half; k++, a++, b++) {
        const turnedRe = re[b] * cos[k] + im[b] * sin[k];
        const turnedIm = im[b] * cos[k] - re[b] * sin[k];
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
}

function swap(values: Float64Array, i: number, j: number) {
  const kept = values[i];
  values[i] = values[j];
  values[j] = kept;
}

const TWIDDLES: Record<number, Float64Array[]> = {};

function twiddles(half: number) {
  TWIDDLES[half] ??= [Math.cos, Math.sin].map((wave) =>
    new Float64Array(half).map((_, k) => wave((Math.PI * k) / half)),
  );
  return TWIDDLES[half];
}

/** The spectrum of the whole signal, padded to a power of two. `windowed` applies a Blackman-Harris window. */
export function spectrum(signal: Signal, { rate = RATE, windowed = false, minSize = 1 } = {}) {
  const size = 2 ** Math.ceil(Math.log2(Math.max(minSize, signal.length)));
  const re = new Float64Array(size);
  const im = new Float64Array(size);
  re.set(signal);
  for (let n = 0; windowed && n < signal.length; n++) {
    const angle = (2 * Math.PI * n) / signal.length;
    re[n] *= 0.35875 - 0.48829 * Math.cos(angle) + 0.14128 * Math.cos(2 * angle) - 0.01168 * Math.cos(3 * angle);
  }
  fft(re, im);
  return { re, im, binHz: rate / size };
}

/** Σ Re(A × conj B) from `lowHz` up to `highHz`: the band's energy when both spectra are the same. */
export function bandProduct(a: Bins, b: Bins, lowHz: number, highHz: number) {
  let total = 0;
  const end = Math.min(a.re.length / 2, highHz / a.binHz);
  for (let bin = Math.ceil(lowHz / a.binHz); bin < end; bin++) total += a.re[bin] * b.re[bin] + a.im[bin] * b.im[bin];
  return total;
}

export const bandEnergy = (a: Bins, lowHz: number, highHz: number) => bandProduct(a, a, lowHz, highHz);
export const bandCorrelation = (a: Bins, b: Bins, lowHz: number, highHz: number) =>
  bandProduct(a, b, lowHz, highHz) / Math.sqrt(bandEnergy(a, lowHz, highHz) * bandEnergy(b, lowHz, highHz));

/** The edges of the third-octave bands whose centres lie in the range. */
export function thirdOctaves(lowHz = 100, highHz = 16000) {
  const centres = Array.from({ length: 34 }, (_, index) => 10 ** (1 + index / 10));
  return centres
    .filter((hz) => hz > lowHz * 0.98 && hz < highHz * 1.02)
    .map((hz) => [hz * 10 ** -0.05, hz * 10 ** 0.05]);
}

/** All that lies further than `guardHz` from a tone, relative to the tone. A click shows here. */
export function strayDb(signal: Signal, toneHz: number, guardHz = 200, rate = RATE) {
  const bins = spectrum(signal, { rate, windowed: true });
  const stray = bandEnergy(bins, 0, toneHz - guardHz) + bandEnergy(bins, toneHz + guardHz, rate);
  return db(stray / bandEnergy(bins, Math.max(0, toneHz - guardHz), toneHz + guardHz));
}

/** Ungated BS.1770 loudness at 48 kHz, with the standard's printed coefficients. */
export function loudnessLufs(channels: readonly Signal[], weights = channels.map(() => 1)) {
  const filter = (signal: Signal, [b0, b1, b2, a1, a2]: number[]) => {
    const out = new Float64Array(signal.length);
    for (let n = 0, z1 = 0, z2 = 0; n < signal.length; n++) {
      out[n] = b0 * signal[n] + z1;
      z1 = b1 * signal[n] - a1 * out[n] + z2;
      z2 = b2 * signal[n] - a2 * out[n];
    }
    return out;
  };
  const shelf = [1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585];
  const highPass = [1, -2, 1, -1.99004745483398, 0.99007225036621];
  return (
    -0.691 + db(sum(channels.map((channel, index) => weights[index] * power(filter(filter(channel, shelf), highPass)))))
  );
}
