import { TRUE_PEAK_DELAY_FRAMES, TruePeakDetector } from '../blocks/true-peak.ts';
import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';

/** Sample peak, true peak (ITU-R BS.1770) and RMS of each channel since the last reset. All are linear. */
export class PeakMeter {
  readonly samplePeaks: Float64Array;
  readonly truePeaks: Float64Array;
  private readonly energies: Float64Array;
  private readonly detector: TruePeakDetector;
  private readonly peaks: Float32Array;
  private readonly silence: Float32Array;
  private frames = 0;

  constructor(arena: Arena, sampleRate: number, channelCount: number) {
    this.samplePeaks = new Float64Array(channelCount);
    this.truePeaks = new Float64Array(channelCount);
    this.energies = new Float64Array(channelCount);
    this.detector = new TruePeakDetector(arena, channelCount, sampleRate < 176_400 ? 4 : 2);
    this.peaks = arena.floats(MAX_BLOCK_FRAMES);
    this.silence = arena.floats(2 * TRUE_PEAK_DELAY_FRAMES);
  }

  /** The highest of all channels. */
  get truePeak(): number {
    return Math.max(...this.truePeaks);
  }

  rms(channel: number): number {
    return Math.sqrt(this.energies[channel] / Math.max(1, this.frames));
  }

  process(rows: readonly Float32Array[], frames: number): void {
    for (let channel = 0; channel < this.energies.length; channel++) {
      const samples = rows[channel].byteOffset;
      this.samplePeaks[channel] = Math.max(this.samplePeaks[channel], kernels.peak(samples, frames));
      this.energies[channel] += kernels.dot(samples, samples, frames);
      this.raiseTruePeak(channel, rows[channel], frames);
    }
    this.frames += frames;
  }

  /** Call it at the end of a file, so that peaks among the last few samples count. */
  finish(): void {
    for (let channel = 0; channel < this.energies.length; channel++)
      this.raiseTruePeak(channel, this.silence, this.silence.length);
  }

  reset(): void {
    for (const values of [this.samplePeaks, this.truePeaks, this.energies]) values.fill(0);
    this.detector.reset();
    this.frames = 0;
  }

  private raiseTruePeak(channel: number, row: Float32Array, frames: number): void {
    const known = Math.max(this.truePeaks[channel], this.samplePeaks[channel]);
    kernels.clearSamples(this.peaks.byteOffset, frames);
    this.detector.raise(channel, row, this.peaks, frames, known);
    this.truePeaks[channel] = Math.max(known, kernels.peak(this.peaks.byteOffset, frames));
  }
}
