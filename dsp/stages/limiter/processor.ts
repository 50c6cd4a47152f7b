import { Delay } from '../../blocks/delay.ts';
import { TRUE_PEAK_DELAY_FRAMES, TruePeakDetector } from '../../blocks/true-peak.ts';
import { MAX_BLOCK_FRAMES } from '../../core/limits.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { dbToGain, gainToDb } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { LimiterValues } from './declaration.ts';
import { GainCurve } from './gain-curve.ts';
import type { LimiterView } from './view.ts';

/** Meters oversample with different filters, and dither comes later; this keeps their readings under the ceiling. */
const SAFETY_DB = 0.05;
/** Half a cycle of 40 Hz, so that the gain does not ride on a bass note's waveform. */
const HOLD_S = 0.0125;

class Limiter implements Stage<LimiterValues> {
  readonly latencyFrames: number;
  readonly tailFrames = 0;
  private readonly sampleRate: number;
  private readonly detector: TruePeakDetector;
  private readonly curve: GainCurve;
  private readonly delays: readonly Delay[];
  private readonly envelope: Float32Array;
  private ceiling = 1;
  private recovery = 0;

  constructor(values: LimiterValues, { arena, sampleRate, input }: StageContext) {
    this.sampleRate = sampleRate;
    // Twice a meter's oversampling, so that no meter finds a peak between ours.
    this.detector = new TruePeakDetector(arena, input.speakers.length, sampleRate < 88_200 ? 8 : 4);
    this.curve = new GainCurve(
      (values.lookAheadMs * sampleRate) / 1000,
      TRUE_PEAK_DELAY_FRAMES,
      Math.round(HOLD_S * sampleRate),
    );
    this.latencyFrames = this.curve.delayFrames + TRUE_PEAK_DELAY_FRAMES;
    this.delays = input.speakers.map(() => new Delay(arena, this.latencyFrames));
    this.envelope = arena.floats(MAX_BLOCK_FRAMES);
    this.update(values);
  }

  update({ ceilingDbtp, releaseMs }: LimiterValues): void {
    this.ceiling = dbToGain(ceilingDbtp - SAFETY_DB);
    this.recovery = 1 - Math.exp(-1000 / (releaseMs * this.sampleRate));
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { envelope, curve, ceiling, delays } = this;
    kernels.clearSamples(envelope.byteOffset, frames);
    for (let channel = 0; channel < delays.length; channel++) {
      this.detector.raise(channel, input.rows[channel].byteOffset, envelope, frames, ceiling);
      delays[channel].process(input.rows[channel], output.rows[channel], frames);
    }
    if (curve.isIdle && kernels.peak(envelope.byteOffset, frames) <= ceiling) return;
    curve.apply(envelope, frames, ceiling, this.recovery);
    for (let channel = 0; channel < delays.length; channel++) {
      const row = output.rows[channel].byteOffset;
      kernels.multiply(row, envelope.byteOffset, row, frames);
    }
  }

  reset(): void {
    this.detector.reset();
    this.curve.reset();
    for (const delay of this.delays) delay.reset();
  }

  inspect(): LimiterView {
    const reductionDb = Math.abs(gainToDb(this.curve.lowest));
    this.curve.lowest = 1;
    return { reductionDb };
  }
}

export function create(values: LimiterValues, context: StageContext): Stage<LimiterValues> {
  return new Limiter(values, context);
}
