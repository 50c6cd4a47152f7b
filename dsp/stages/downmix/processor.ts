import { mixerStage } from '../../blocks/mixer.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext, Stage, StageContext, StageSetup } from '../../core/stage.ts';
import type { DownmixValues } from './declaration.ts';
import { downmixGains } from './gains.ts';
import { designPhaseShifter, LtRtEncoder } from './lt-rt.ts';

/** The phase shifter's taps, for Lt/Rt. */
export function design({ mode }: DownmixValues, { sampleRate }: DesignContext): Float32Array | null {
  return mode === 'ltrt' ? designPhaseShifter(sampleRate) : null;
}

export function designUpdate(values: DownmixValues, { input, output }: StageSetup): Matrix {
  return downmixGains(values, input, output);
}

export function create(values: DownmixValues, context: StageContext, taps: Float32Array | null): Stage<DownmixValues> {
  if (taps) return new LtRtEncoder(values, context, taps);
  return mixerStage(values, context.sampleRate, (next) => designUpdate(next, context));
}
