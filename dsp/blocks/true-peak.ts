import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import { type Arena, clearPlanes, type Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { interpolatorTaps } from './sinc.ts';

/** Twice the length of BS.1770's example filter, which keeps it within 0.05 dB up to 20 kHz at 48 kHz. */
const TAP_COUNT = 24;
const KAISER_BETA = 6;

/** How late the detector reports a peak. */
export const TRUE_PEAK_DELAY_FRAMES = TAP_COUNT / 2;

/** Finds the waveform's peaks between samples, by oversampling. */
export class TruePeakDetector {
  private readonly phaseCount: number;
  private readonly taps: Float32Array;
  /** The most that a peak can exceed the samples around it. */
  private readonly worstOvershoot: number;
  private readonly history: Planes;

  constructor(arena: Arena, channelCount: number, oversampling: number) {
    this.phaseCount = oversampling - 1;
    const phases = Array.from({ length: this.phaseCount }, (_, phase) => [
      ...interpolatorTaps(TAP_COUNT, (phase + 1) / oversampling, 1, KAISER_BETA),
    ]);
    this.taps = arena.copyOf(phases.flat());
    this.worstOvershoot = Math.max(...phases.map((taps) => taps.reduce((sum, tap) => sum + Math.abs(tap), 0)));
    this.history = arena.planes(channelCount, TAP_COUNT + MAX_BLOCK_FRAMES);
  }

  /** Raises each of `peaks` to the channel's true peak at that frame. Peaks below `threshold` may be left out. */
  raise(channel: number, samplesPointer: number, peaks: Float32Array, frames: number, threshold: number): void {
    const history = this.history.rows[channel].byteOffset;
    kernels.copySamples(samplesPointer, history + 4 * (TAP_COUNT - 1), frames);
    kernels.raiseTruePeaks(
      history,
      peaks.byteOffset,
      frames,
      this.taps.byteOffset,
      TAP_COUNT,
      this.phaseCount,
      threshold / this.worstOvershoot,
    );
    kernels.copySamples(history + 4 * frames, history, TAP_COUNT - 1);
  }

  reset(): void {
    clearPlanes(this.history);
  }
}
