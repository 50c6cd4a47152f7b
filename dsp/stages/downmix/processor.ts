import { mixerStage } from '../../blocks/mixer.ts';
import { foldDownMatrix } from '../../core/fold-down.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import type { DownmixValues } from './declaration.ts';

export function create(values: DownmixValues, { sampleRate, input, output }: StageContext): Stage<DownmixValues> {
  return mixerStage(values, sampleRate, (levels) => foldDownMatrix(input, output, levels));
}
