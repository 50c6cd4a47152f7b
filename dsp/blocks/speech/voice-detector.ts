/** Silero VAD: the probability that 32 ms of 16 kHz audio hold speech. */
import type { Arena } from '../../kernels/arena.ts';
import { Fft, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { Dense, Lstm, shiftIn, Tables } from './layers.ts';

const CHUNK_FRAMES = 512;
/** The network also sees this much before a chunk, and as much of the chunk's end in a mirror. */
const CONTEXT_FRAMES = 64;
const FFT_SIZE = 256;
const SPECTRUM_COUNT = 4;
const UNIT_COUNT = 128;
const CONVOLUTIONS = [
  { channelCount: 128, stride: 1 },
  { channelCount: 64, stride: 2 },
  { channelCount: 64, stride: 2 },
  { channelCount: UNIT_COUNT, stride: 1 },
];

/** Feature vectors one after the other, with a vector of zeros at each end. */
interface Sequence {
  readonly values: Float32Array;
  readonly width: number;
  readonly length: number;
}

const createSequence = (arena: Arena, width: number, length: number): Sequence => ({
  values: arena.floats(width * (length + 2)),
  width,
  length,
});

export class VoiceDetector {
  /** Of the last whole chunk. */
  probability = 0;
  private readonly fft: Fft;
  private readonly spectrum: Spectrum;
  private readonly window: Float32Array;
  private readonly work: Float32Array;
  private readonly padded: Float32Array;
  private readonly recent: Float32Array;
  /** The spectra, then the output of each convolution. */
  private readonly sequences: Sequence[];
  private readonly convolutions: readonly Dense[];
  private readonly encoding: Float32Array;
  private readonly lstm: Lstm;
  private readonly classifier: Dense;
  private pendingFrames = 0;

  /** `weights` are in the kernels' memory. */
  constructor(arena: Arena, weights: Uint8Array) {
    const tables = new Tables(weights);
    this.fft = new Fft(arena, FFT_SIZE);
    this.spectrum = this.fft.createSpectrum(arena);
    this.window = arena.copyOf(Array.from({ length: FFT_SIZE }, (_, n) => Math.sin((Math.PI * n) / FFT_SIZE) ** 2));
    this.work = arena.floats(FFT_SIZE);
    this.padded = arena.floats(CHUNK_FRAMES + 2 * CONTEXT_FRAMES);
    this.recent = this.padded.subarray(0, CONTEXT_FRAMES + CHUNK_FRAMES);
    this.sequences = [createSequence(arena, this.fft.binCount, SPECTRUM_COUNT)];
    this.convolutions = CONVOLUTIONS.map(({ channelCount, stride }, layer) => {
      const { width, length } = this.sequences[layer];
      this.sequences.push(createSequence(arena, channelCount, length / stride));
      return new Dense(arena, tables, 3 * width, channelCount);
    });
    this.encoding = this.sequences[CONVOLUTIONS.length].values.subarray(UNIT_COUNT);
    this.lstm = new Lstm(arena, tables, UNIT_COUNT, UNIT_COUNT);
    this.classifier = new Dense(arena, tables, UNIT_COUNT, 1);
  }

  /** The length of `samples` must divide a chunk. */
  write(samples: Float32Array): void {
    shiftIn(this.recent, samples, samples.length);
    this.pendingFrames = (this.pendingFrames + samples.length) % CHUNK_FRAMES;
    if (this.pendingFrames > 0) return;
    this.transform();
    for (let layer = 0; layer < CONVOLUTIONS.length; layer++) this.convolve(layer);
    const hidden = this.lstm.run(this.encoding);
    for (let at = 0; at < UNIT_COUNT; at++) this.work[at] = Math.max(0, hidden[at]);
    this.probability = 1 / (1 + Math.exp(-this.classifier.run(this.work)[0]));
  }

  reset(): void {
    this.padded.fill(0);
    this.lstm.reset();
    this.pendingFrames = 0;
    this.probability = 0;
  }

  private transform(): void {
    const { padded, recent, fft, spectrum, work } = this;
    const { values, width } = this.sequences[0];
    for (let n = 0; n < CONTEXT_FRAMES; n++) padded[recent.length + n] = recent[recent.length - 2 - n];
    for (let index = 0; index < SPECTRUM_COUNT; index++) {
      kernels.multiply(padded.byteOffset + 2 * FFT_SIZE * index, this.window.byteOffset, work.byteOffset, FFT_SIZE);
      fft.forward(work.byteOffset, spectrum);
      kernels.magnitudes(spectrum.re.byteOffset, spectrum.im.byteOffset, work.byteOffset, fft.paddedBinCount);
      kernels.copySamples(work.byteOffset, values.byteOffset + 4 * width * (index + 1), width);
    }
  }

  /** A convolution over three neighbouring vectors, then a rectifier. */
  private convolve(layer: number): void {
    const input = this.sequences[layer];
    const { values, width, length } = this.sequences[layer + 1];
    for (let index = 0; index < length; index++) {
      const sums = this.convolutions[layer].run(input.values, index * CONVOLUTIONS[layer].stride * input.width);
      for (let at = 0; at < width; at++) values[(index + 1) * width + at] = Math.max(0, sums[at]);
    }
  }
}
