import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import { powerToDb } from '../core/units.ts';
import type { Arena } from '../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../kernels/fft.ts';
import { kernels } from '../kernels/runtime.ts';

/** 8192 samples at 48 kHz, which resolves notes down to about 100 Hz. */
const FRAME_S = 8192 / 48000;
/** The noise bandwidth of a Hann window, in bins. */
const HANN_BINS = 1.5;
const MIN_DB = -140;

export interface SpectrumBands {
  readonly count: number;
  /** The centres of the first and the last. The others are evenly spaced in log frequency. */
  readonly rangeHz: readonly [number, number];
}

/** Band levels of the last sixth of a second of some channels. A full-scale sine reads 0 dB, and pink noise is flat. */
export class SpectrumMeter {
  private readonly channels: readonly number[];
  private readonly fft: Fft;
  private readonly history: readonly Float32Array[];
  private readonly window: Float32Array;
  private readonly frame: number;
  private readonly spectrum: Spectrum;
  /** In bins, where bin k spans k to k + 1. */
  private readonly edges: readonly number[];
  private position = 0;

  constructor(arena: Arena, sampleRate: number, channels: readonly number[], { count, rangeHz }: SpectrumBands) {
    const size = nearestFftSize(Math.max(MAX_BLOCK_FRAMES, FRAME_S * sampleRate));
    this.channels = channels;
    this.fft = new Fft(arena, size);
    this.history = arena.planes(channels.length, size).rows;
    this.frame = arena.floats(size).byteOffset;
    this.spectrum = this.fft.createSpectrum(arena);
    this.window = arena.floats(size);
    for (let n = 0; n < size; n++) this.window[n] = (4 / size) * Math.sin((Math.PI * (n + 0.5)) / size) ** 2;
    const [lowHz, highHz] = rangeHz;
    this.edges = Array.from({ length: count + 1 }, (_, edge) => {
      const frequencyHz = lowHz * (highHz / lowHz) ** ((edge - 0.5) / (count - 1));
      return Math.min(this.fft.binCount, (frequencyHz * size) / sampleRate + 0.5);
    });
  }

  /** A channel that the rows lack stays silent. */
  process(rows: readonly Float32Array[], frames: number): void {
    const { channels, history, position } = this;
    const beforeWrap = Math.min(frames, this.fft.size - position);
    for (let index = 0; index < channels.length; index++) {
      if (channels[index] >= rows.length) continue;
      const samples = rows[channels[index]].byteOffset;
      kernels.copySamples(samples, history[index].byteOffset + 4 * position, beforeWrap);
      kernels.copySamples(samples + 4 * beforeWrap, history[index].byteOffset, frames - beforeWrap);
    }
    this.position = (position + frames) % this.fft.size;
  }

  levelsDb(): number[][] {
    const { fft, frame, position, window, edges } = this;
    const older = fft.size - position;
    return this.history.map(({ byteOffset }) => {
      kernels.multiply(byteOffset + 4 * position, window.byteOffset, frame, older);
      kernels.multiply(byteOffset, window.byteOffset + 4 * older, frame + 4 * older, position);
      fft.forward(frame, this.spectrum);
      return edges.slice(1).map((to, band) => {
        const levelDb = powerToDb(this.powerBetween(edges[band], to) / HANN_BINS);
        return levelDb > MIN_DB ? Math.round(10 * levelDb) / 10 : MIN_DB;
      });
    });
  }

  /** A bin that an edge cuts through is shared between the bands. */
  private powerBetween(from: number, to: number): number {
    const { re, im } = this.spectrum;
    const powerAt = (bin: number): number => re[bin] ** 2 + im[bin] ** 2;
    const first = Math.ceil(from);
    const last = Math.floor(to);
    if (last < first) return (to - from) * powerAt(last);
    const sumOf = ({ byteOffset }: Float32Array): number =>
      kernels.dot(byteOffset + 4 * first, byteOffset + 4 * first, last - first);
    return (first - from) * powerAt(first - 1) + sumOf(re) + sumOf(im) + (to - last) * powerAt(last);
  }
}
