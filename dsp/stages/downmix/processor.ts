import { mixerStage } from '../../blocks/mixer.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import type { DownmixValues } from './declaration.ts';
import { downmixGains } from './gains.ts';

export function create(values: DownmixValues, { sampleRate, input, output }: StageContext): Stage<DownmixValues> {
  return mixerStage(values, sampleRate, (next) => downmixGains(next, input, output));
}
