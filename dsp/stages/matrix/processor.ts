import { mixerStage } from '../../blocks/mixer.ts';
import type { Matrix } from '../../core/params.ts';
import type { Stage, StageContext, StageSetup } from '../../core/stage.ts';
import type { MatrixValues } from './declaration.ts';
import { startMatrix } from './start.ts';

export function designUpdate(values: MatrixValues, { input, output }: StageSetup): Matrix {
  return values.gains ?? startMatrix(values, input, output);
}

export function create(values: MatrixValues, context: StageContext): Stage<MatrixValues> {
  return mixerStage(values, context.sampleRate, (next) => designUpdate(next, context));
}
