import { mixerStage } from '../../blocks/mixer.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import type { MatrixValues } from './declaration.ts';
import { startMatrix } from './start.ts';

export function create(values: MatrixValues, { sampleRate, input, output }: StageContext): Stage<MatrixValues> {
  return mixerStage(values, sampleRate, (next) => next.gains ?? startMatrix(next, input, output));
}
