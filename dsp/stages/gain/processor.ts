import { diagonalMatrix, mixerStage } from '../../blocks/mixer.ts';
import type { Matrix } from '../../core/params.ts';
import type { Stage, StageContext, StageSetup } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { GainValues } from './declaration.ts';

export function designUpdate({ gainDb }: GainValues, { input }: StageSetup): Matrix {
  return diagonalMatrix(input.speakers.map(() => dbToGain(gainDb)));
}

export function create(values: GainValues, context: StageContext): Stage<GainValues> {
  return mixerStage(values, context.sampleRate, (next) => designUpdate(next, context));
}
