/**
 * Measures the delay and polarity between channels, and each channel's DC offset, in memory that does not grow.
 *
 * The delay is the peak of a generalised cross-correlation. Each frame's spectrum is whitened, so that a loud bass note
 * or a loud passage counts no more than the rest. Whatever is panned by level then agrees on one lag and one sign, while
 * reverberation averages out.
 */
import type { Arena } from '../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../kernels/fft.ts';
import { kernels } from '../kernels/runtime.ts';

export interface Alignment {
  /** Positive when the second channel is late. */
  readonly delayMs: number;
  readonly isInverted: boolean;
  /** The whitened signals' correlation at that delay, from 0 to 1. */
  readonly agreement: number;
  /** How much the plain signals' correlation would rise if the delay and the inversion were corrected. */
  readonly improvement: number;
}

export type ChannelPair = readonly [number, number];

/** Somewhat past 20 ms, so that a peak there has both its flanks. */
const MAX_DELAY_S = 0.025;
const FRAME_S = 0.34;
const BAND_HZ = [30, 16_000];
/** Bins this far below the band's mean power are not whitened: they hold only leakage and rounding. */
const WHITENING_FLOOR = 1e-4;
/** The treble has most of the bins, but the least of what is panned. Above this, weights fall as 1/√f. */
const WEIGHT_CORNER_HZ = 300;
/** About −100 dBFS. */
const SILENT_POWER = 1e-10;
/** After this long, one frame in `SPARSE_STEP` is enough. */
const DENSE_FRAMES = 120;
const SPARSE_STEP = 4;
const MIN_AGREEMENT = 0.08;
/** A peak is ambiguous if the correlation at another lag reaches this share of it. */
const RIVAL_SHARE = 0.7;
/** A steady tone matches at many lags. If it matches this well at none at all, there is none. */
const SAME_SIGNAL = 0.999;
/** A widened pad can outvote the mix. A peak does not count where the plain signals correlate this much the other way. */
const CONTRADICTION = 0.2;
/** An offset must be this many standard errors from zero, or it is only infrasound. */
const OFFSET_CERTAINTY = 4;

class Channel {
  readonly samples: Float32Array;
  readonly spectrum: Spectrum;
  isSilent = true;
  /** Of the whitened and the plain spectrum, over all frames. */
  whiteEnergy = 0;
  energy = 0;
  /** Of the frames' means. */
  offsetSum = 0;
  offsetSquares = 0;

  constructor(arena: Arena, fft: Fft) {
    this.samples = arena.floats(fft.size);
    this.spectrum = fft.createSpectrum(arena);
  }
}

interface CrossSpectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A pair's cross-spectra, summed over all frames. */
interface PairSums {
  readonly white: CrossSpectrum;
  readonly plain: CrossSpectrum;
}

export class AlignmentMeter {
  private readonly sampleRate: number;
  private readonly pairs: readonly ChannelPair[];
  private readonly fft: Fft;
  private readonly channels: readonly Channel[];
  private readonly crosses: readonly PairSums[];
  private readonly window: Float32Array;
  private readonly scratch: Float32Array;
  private readonly firstBin: number;
  /** For each bin up to the top of the band. */
  private readonly weights: Float32Array;
  private readonly scales: Float32Array[];
  private windowSum = 0;
  private filled = 0;
  private seenFrames = 0;
  private measuredFrames = 0;

  constructor(arena: Arena, sampleRate: number, channelCount: number, pairs: readonly ChannelPair[]) {
    this.sampleRate = sampleRate;
    this.pairs = pairs;
    this.fft = new Fft(arena, nearestFftSize(FRAME_S * sampleRate));
    const { size } = this.fft;
    const binHz = sampleRate / size;
    const length = Math.floor(Math.min(BAND_HZ[1], 0.45 * sampleRate) / binHz);
    this.firstBin = Math.ceil(BAND_HZ[0] / binHz);
    this.weights = arena.copyOf(
      Array.from({ length }, (_, bin) => Math.min(1, WEIGHT_CORNER_HZ / (bin * binHz)) ** 0.5),
    );
    this.channels = Array.from({ length: channelCount }, () => new Channel(arena, this.fft));
    this.scales = this.channels.map(() => arena.floats(length));
    const zeros = (): CrossSpectrum => ({ re: arena.doubles(length), im: arena.doubles(length) });
    this.crosses = pairs.map(() => ({ white: zeros(), plain: zeros() }));
    this.window = arena.floats(size);
    this.scratch = arena.floats(size);
    this.shapeWindow(size);
  }

  process(rows: readonly Float32Array[], frames: number): void {
    const { size } = this.fft;
    for (let at = 0; at < frames; ) {
      const count = Math.min(frames - at, size - this.filled);
      for (const [index, { samples }] of this.channels.entries())
        samples.set(rows[index].subarray(at, at + count), this.filled);
      at += count;
      this.filled += count;
      if (this.filled < size) return;
      if (this.seenFrames < DENSE_FRAMES || this.seenFrames % SPARSE_STEP === 0) this.measureFrame();
      // Silence at the start does not use up the frames that are all measured.
      if (this.channels.some((channel) => channel.energy > 0)) this.seenFrames++;
      for (const { samples } of this.channels) samples.copyWithin(0, size / 2);
      this.filled = size / 2;
    }
  }

  /** Call it once, after the last block. It measures audio that is shorter than a frame. */
  finish(): void {
    if (this.measuredFrames > 0 || this.filled < 2) return;
    this.shapeWindow(this.filled);
    this.measureFrame();
  }

  /** In units of full scale. It is 0 unless it is steady. */
  dcOffset(channel: number): number {
    const { offsetSum, offsetSquares } = this.channels[channel];
    const count = this.measuredFrames;
    if (count < 3) return 0;
    const mean = offsetSum / count;
    const standardError = Math.sqrt(Math.max(0, offsetSquares / count - mean * mean) / (count - 1));
    return Math.abs(mean) > OFFSET_CERTAINTY * standardError ? mean : 0;
  }

  /** Of the pair at this place in `pairs`, with no lag, from −1 to 1. NaN if a channel is silent. */
  plainCorrelation(pairIndex: number): number {
    const [first, second] = this.pairs[pairIndex].map((index) => this.channels[index]);
    return this.correlationAt(this.crosses[pairIndex].plain, 0) / Math.sqrt(first.energy * second.energy);
  }

  /** `null` when its channels share too little to tell. */
  alignment(pairIndex: number): Alignment | null {
    const [first, second] = this.pairs[pairIndex].map((index) => this.channels[index]);
    const { white, plain } = this.crosses[pairIndex];
    const plainEnergy = Math.sqrt(first.energy * second.energy);
    const asItIs = this.plainCorrelation(pairIndex);
    const wholeLag = this.findPeak(this.correlation(white, 1), this.correlation(plain, plainEnergy));
    if (wholeLag !== null) {
      const lag = this.refine(white, wholeLag);
      const peak = this.correlationAt(white, lag) / Math.sqrt(first.whiteEnergy * second.whiteEnergy);
      const improvement = (Math.sign(peak) * this.correlationAt(plain, lag)) / plainEnergy - asItIs;
      const agreement = Math.min(1, Math.abs(peak));
      if (agreement >= MIN_AGREEMENT)
        return { delayMs: (1000 * lag) / this.sampleRate, isInverted: peak < 0, agreement, improvement };
    }
    if (!(Math.abs(asItIs) > SAME_SIGNAL)) return null;
    return { delayMs: 0, isInverted: asItIs < 0, agreement: 1, improvement: Math.abs(asItIs) - asItIs };
  }

  /** A squared Hann window. Leakage has no delay, so it must fall fast, or it would make a peak at lag 0. */
  private shapeWindow(length: number): void {
    this.window.fill(0);
    for (let n = 0; n < length; n++) this.window[n] = Math.sin((Math.PI * (n + 0.5)) / length) ** 4;
    this.windowSum = (3 * length) / 8;
  }

  private measureFrame(): void {
    const { fft, window } = this;
    this.measuredFrames++;
    for (const [index, channel] of this.channels.entries()) {
      fft.forwardFromRing(channel.samples.byteOffset, 0, window.byteOffset, channel.spectrum);
      const mean = channel.spectrum.re[0] / this.windowSum;
      channel.offsetSum += mean;
      channel.offsetSquares += mean * mean;
      if (this.pairs.some((pair) => pair.includes(index))) this.whiten(channel, this.scales[index]);
    }
    for (const [index, pair] of this.pairs.entries()) {
      if (pair.every((channel) => !this.channels[channel].isSilent)) this.accumulate(pair, this.crosses[index]);
    }
  }

  /** Sets `scales` to what whitens and weights each bin. */
  private whiten(channel: Channel, scales: Float32Array): void {
    const { weights, firstBin } = this;
    const { re, im } = channel.spectrum;
    const bandEnergy = ({ byteOffset }: Float32Array): number =>
      kernels.dot(byteOffset + 4 * firstBin, byteOffset + 4 * firstBin, weights.length - firstBin);
    const energy = bandEnergy(re) + bandEnergy(im);
    channel.isSilent = !(energy > SILENT_POWER * this.windowSum ** 2 && energy < Number.POSITIVE_INFINITY);
    if (channel.isSilent) return;
    const floor = (WHITENING_FLOOR * energy) / weights.length;
    channel.energy += energy;
    channel.whiteEnergy += kernels.whiteningScales(
      re.byteOffset,
      im.byteOffset,
      weights.byteOffset,
      floor,
      scales.byteOffset,
      firstBin,
      weights.length,
    );
  }

  private accumulate([first, second]: ChannelPair, { white, plain }: PairSums): void {
    const { channels, scales } = this;
    kernels.addCrossSpectrum(
      channels[first].spectrum.pointer,
      scales[first].byteOffset,
      channels[second].spectrum.pointer,
      scales[second].byteOffset,
      this.fft.paddedBinCount,
      plain.re.byteOffset,
      plain.im.byteOffset,
      white.re.byteOffset,
      white.im.byteOffset,
      this.firstBin,
      this.weights.length,
    );
  }

  /** Over `energy`, at whole lags to twice the longest delay, since a tone's peaks can be far apart. Lag 0 is in the middle. */
  private correlation({ re, im }: CrossSpectrum, energy: number): Float32Array {
    const { fft, scratch } = this;
    const { spectrum } = this.channels[0];
    spectrum.re.fill(0).set(re);
    spectrum.im.fill(0).set(im);
    fft.inverse(spectrum, scratch.byteOffset);
    const middle = 2 * Math.ceil(MAX_DELAY_S * this.sampleRate);
    // The inverse transform counts each bin twice.
    return new Float32Array(2 * middle + 1).map((_, at) => scratch[(at - middle + fft.size) % fft.size] / (2 * energy));
  }

  /** The whole lag at which the whitened correlation is largest, or `null` if another comes close. */
  private findPeak(white: Float32Array, plain: Float32Array): number | null {
    const reach = (white.length - 1) / 4;
    const values = white.map((value, at) => (Math.sign(value) * plain[at] < -CONTRADICTION ? 0 : value));
    const best = values.reduce((largest, value, at) => (Math.abs(value) > Math.abs(values[largest]) ? at : largest), 0);
    if (values[best] === 0 || Math.abs(best - 2 * reach) > reach) return null;
    let [from, to] = [best, best];
    while (values[from - 1] / values[best] > RIVAL_SHARE / 2) from--;
    while (values[to + 1] / values[best] > RIVAL_SHARE / 2) to++;
    const hasRival = values.some((value, at) => (at < from || at > to) && Math.abs(value / values[best]) > RIVAL_SHARE);
    return hasRival ? null : best - 2 * reach;
  }

  private correlationAt({ re, im }: CrossSpectrum, lag: number): number {
    const step = (2 * Math.PI * lag) / this.fft.size;
    let sum = 0;
    for (let bin = this.firstBin; bin < re.length; bin++)
      sum += re[bin] * Math.cos(step * bin) - im[bin] * Math.sin(step * bin);
    return sum;
  }

  /** Fits ever narrower parabolas to the correlation between whole lags. */
  private refine(cross: CrossSpectrum, wholeLag: number): number {
    let lag = wholeLag;
    for (const span of [0.5, 0.1]) {
      const [before, middle, after] = [-span, 0, span].map((offset) => this.correlationAt(cross, lag + offset));
      const shift = (span * (before - after)) / (2 * (before - 2 * middle + after));
      if (Math.abs(shift) <= 1) lag += shift;
    }
    return lag;
  }
}
