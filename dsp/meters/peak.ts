import { TRUE_PEAK_DELAY_FRAMES, TruePeakDetector } from '../blocks/true-peak.ts';
import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { BlockFeeder, type Channels } from './block-feeder.ts';

/** Sample peak, true peak (ITU-R BS.1770) and RMS of each channel since the last reset. All are linear. */
export class PeakMeter {
  readonly samplePeaks: Float64Array;
  readonly truePeaks: Float64Array;
  private readonly energies: Float64Array;
  private readonly detector: TruePeakDetector;
  private readonly peaks: Float32Array;
  private readonly silence: Float32Array;
  private readonly feeder: BlockFeeder;
  private frames = 0;

  constructor(arena: Arena, sampleRate: number, channelCount: number) {
    this.samplePeaks = new Float64Array(channelCount);
    this.truePeaks = new Float64Array(channelCount);
    this.energies = new Float64Array(channelCount);
    this.detector = new TruePeakDetector(arena, channelCount, sampleRate < 176_400 ? 4 : 2);
    this.peaks = arena.floats(MAX_BLOCK_FRAMES);
    this.silence = arena.floats(2 * TRUE_PEAK_DELAY_FRAMES);
    this.feeder = new BlockFeeder(arena, channelCount, (rows, start, frames) => this.measure(rows, start, frames));
  }

  /** The highest of all channels. */
  get truePeak(): number {
    return Math.max(...this.truePeaks);
  }

  rms(channel: number): number {
    return Math.sqrt(this.energies[channel] / Math.max(1, this.frames));
  }

  /** Measures the first `frames` of each channel, or all of them. */
  process(channels: Channels, frames: number = channels[0]?.length): void {
    this.feeder.feed(channels, frames);
  }

  /** Call it at the end of a file, so that peaks among the last few samples count. */
  finish(): void {
    for (let channel = 0; channel < this.energies.length; channel++)
      this.raiseTruePeak(channel, this.silence.byteOffset, this.silence.length);
  }

  reset(): void {
    for (const values of [this.samplePeaks, this.truePeaks, this.energies]) values.fill(0);
    this.detector.reset();
    this.frames = 0;
  }

  private measure(rows: readonly Float32Array[], start: number, frames: number): void {
    for (let channel = 0; channel < this.energies.length; channel++) {
      const samples = rows[channel].byteOffset + 4 * start;
      this.samplePeaks[channel] = Math.max(this.samplePeaks[channel], kernels.peak(samples, frames));
      this.energies[channel] += kernels.dot(samples, samples, frames);
      this.raiseTruePeak(channel, samples, frames);
    }
    this.frames += frames;
  }

  private raiseTruePeak(channel: number, samplesPointer: number, frames: number): void {
    const known = Math.max(this.truePeaks[channel], this.samplePeaks[channel]);
    kernels.clearSamples(this.peaks.byteOffset, frames);
    this.detector.raise(channel, samplesPointer, this.peaks, frames, known);
    this.truePeaks[channel] = Math.max(known, kernels.peak(this.peaks.byteOffset, frames));
  }
}
