/** A graphic equaliser as a minimum-phase filter, so that it rings after an attack and never before it. */
import { gainToDb } from '../../core/units.ts';
import { Arena } from '../../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../../kernels/fft.ts';

const SHORTEST_S = 0.085;
const MAX_TAPS = 2 ** 18;
/** The filter doubles in length until it is this close to the curve. */
const WANTED_ERROR_DB = 0.05;
const CHECKED_RANGE_HZ = [20, 20_000] as const;
/** The design's transform is this many times the filter's length, which keeps the cepstrum from aliasing. */
const OVERSAMPLING = 4;

export interface GraphicPoint {
  readonly frequencyHz: number;
  readonly gainDb: number;
}

export interface GraphicFilter {
  readonly taps: Float32Array;
  /** The furthest that it strays from the curve. */
  readonly errorDb: number;
}

/** Straight lines between the points on a logarithmic frequency axis, and level beyond the ends. */
export function graphicGainDb(points: readonly GraphicPoint[], frequencyHz: number): number {
  let [low, high] = [0, points.length - 1];
  if (frequencyHz <= points[low].frequencyHz) return points[low].gainDb;
  if (frequencyHz >= points[high].frequencyHz) return points[high].gainDb;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (points[middle].frequencyHz <= frequencyHz) low = middle;
    else high = middle;
  }
  const [below, above] = [points[low], points[high]];
  const share = Math.log(frequencyHz / below.frequencyHz) / Math.log(above.frequencyHz / below.frequencyHz);
  return below.gainDb + share * (above.gainDb - below.gainDb);
}

/** Folds the real cepstrum of the wanted levels onto positive time, and leaves the impulse response in `samples`. */
function minimumPhase(fft: Fft, levelsDb: Float64Array, spectrum: Spectrum, samples: Float32Array): void {
  const { size, binCount } = fft;
  for (let bin = 0; bin < binCount; bin++) spectrum.re[bin] = (levelsDb[bin] * Math.LN10) / 20 / size;
  fft.inverse(spectrum, samples.byteOffset);
  for (let n = 1; n < size / 2; n++) samples[n] *= 2;
  samples.fill(0, size / 2 + 1);
  fft.forward(samples.byteOffset, spectrum);
  for (let bin = 0; bin < binCount; bin++) {
    const magnitude = Math.exp(spectrum.re[bin]) / size;
    spectrum.re[bin] = magnitude * Math.cos(spectrum.im[bin]);
    spectrum.im[bin] = magnitude * Math.sin(spectrum.im[bin]);
  }
  fft.inverse(spectrum, samples.byteOffset);
}

function designOfLength(gainDbAt: (hz: number) => number, sampleRate: number, tapCount: number): GraphicFilter {
  const arena = new Arena();
  try {
    const fft = new Fft(arena, OVERSAMPLING * tapCount);
    const spectrum = fft.createSpectrum(arena);
    const samples = arena.floats(fft.size);
    const binHz = sampleRate / fft.size;
    const levelsDb = new Float64Array(fft.binCount).map((_, bin) => gainDbAt(bin * binHz));
    minimumPhase(fft, levelsDb, spectrum, samples);
    const fadeTaps = tapCount / 4;
    for (let n = 0; n < fadeTaps; n++) samples[tapCount - 1 - n] *= Math.sin((Math.PI / 2) * (n / fadeTaps)) ** 2;
    samples.fill(0, tapCount);
    fft.forward(samples.byteOffset, spectrum);
    let errorDb = 0;
    const end = Math.min(fft.binCount, CHECKED_RANGE_HZ[1] / binHz);
    for (let bin = Math.floor(CHECKED_RANGE_HZ[0] / binHz); bin < end; bin++) {
      errorDb = Math.max(errorDb, Math.abs(gainToDb(Math.hypot(spectrum.re[bin], spectrum.im[bin])) - levelsDb[bin]));
    }
    return { taps: samples.slice(0, tapCount), errorDb };
  } finally {
    arena.dispose();
  }
}

/** The shortest filter that follows the curve: sharp corners in the bass need long ones. */
export function designGraphic(gainDbAt: (hz: number) => number, sampleRate: number): GraphicFilter {
  for (let tapCount = nearestFftSize(SHORTEST_S * sampleRate); ; tapCount *= 2) {
    const filter = designOfLength(gainDbAt, sampleRate, tapCount);
    if (filter.errorDb <= WANTED_ERROR_DB || 2 * tapCount > MAX_TAPS) return filter;
  }
}
