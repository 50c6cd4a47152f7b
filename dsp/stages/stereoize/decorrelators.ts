/** Two filters of decaying noise, flat in magnitude and, in every band, uncorrelated with the input and each other. */
import { Random } from '../../blocks/random.ts';
import { Arena } from '../../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../../kernels/fft.ts';

const SEED = 3175445;
const ATTACK_S = 0.008;
const ROUNDS = 12;
/** Correlation is removed over this share of the frequency on each side, and never over less than the second. */
const REACH = 0.1;
const MIN_REACH_HZ = 30;

/** Takes out of `filter` its local correlation with `other`, which has a magnitude near 1. */
function removeCorrelation(filter: Spectrum, other: Spectrum, binCount: number, binHz: number): void {
  const sums = new Float64Array(binCount + 1);
  for (let bin = 0; bin < binCount; bin++) {
    sums[bin + 1] = sums[bin] + filter.re[bin] * other.re[bin] + filter.im[bin] * other.im[bin];
  }
  for (let bin = 0; bin < binCount; bin++) {
    const reach = Math.round(Math.max(REACH * bin, MIN_REACH_HZ / binHz));
    const from = Math.max(0, bin - reach);
    const to = Math.min(binCount, bin + reach + 1);
    const correlation = (sums[to] - sums[from]) / (to - from);
    filter.re[bin] -= correlation * other.re[bin];
    filter.im[bin] -= correlation * other.im[bin];
  }
}

function flatten({ re, im }: Spectrum, binCount: number): void {
  for (let bin = 0; bin < binCount; bin++) {
    const magnitude = Math.sqrt(re[bin] ** 2 + im[bin] ** 2) + 1e-12;
    re[bin] /= magnitude;
    im[bin] /= magnitude;
  }
}

/** The taps leave out the first `onsetFrames`, which are silent: the convolver's latency supplies them. */
export function designDecorrelators(sampleRate: number, decayS: number, onsetFrames: number): Float32Array[] {
  const tapCount = Math.round(decayS * sampleRate);
  const envelope = new Float32Array(tapCount).map(
    (_, n) => Math.min(1, (n + 1) / (ATTACK_S * sampleRate)) * 10 ** ((-3 * n) / tapCount),
  );
  const arena = new Arena();
  try {
    const fft = new Fft(arena, nearestFftSize(1.5 * (onsetFrames + tapCount)));
    const samples = arena.floats(fft.size);
    const direct = fft.createSpectrum(arena);
    direct.re.fill(1);
    const others = [direct];
    const random = new Random(SEED);
    return [0, 1].map(() => {
      const spectrum = fft.createSpectrum(arena);
      const taps = envelope.map((level) => level * random.gaussian());
      // Flatness and the envelope each disturb the other, so they are imposed by alternating projections.
      for (let round = 0; round < ROUNDS; round++) {
        samples.fill(0).set(taps, onsetFrames);
        fft.forward(samples.byteOffset, spectrum);
        flatten(spectrum, fft.binCount);
        for (const other of others) removeCorrelation(spectrum, other, fft.binCount, sampleRate / fft.size);
        fft.inverse(spectrum, samples.byteOffset);
        taps.set(samples.subarray(onsetFrames, onsetFrames + tapCount));
        imposeEnvelope(taps, envelope, Math.round(ATTACK_S * sampleRate));
      }
      others.push(spectrum);
      return taps;
    });
  } finally {
    arena.dispose();
  }
}

/** Gives each stretch of the taps the envelope's share of a total energy of 1. */
function imposeEnvelope(taps: Float32Array, envelope: Float32Array, stretchFrames: number): void {
  const energy = (values: Float32Array): number => values.reduce((sum, value) => sum + value * value, 0);
  const total = energy(envelope);
  for (let start = 0; start < taps.length; start += stretchFrames) {
    const stretch = taps.subarray(start, start + stretchFrames);
    const gain = Math.sqrt(energy(envelope.subarray(start, start + stretchFrames)) / total / energy(stretch));
    for (let n = 0; n < stretch.length; n++) stretch[n] *= gain;
  }
}
