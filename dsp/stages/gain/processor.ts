import { diagonalMatrix, mixerStage } from '../../blocks/mixer.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { GainValues } from './declaration.ts';

export function create(values: GainValues, { sampleRate, input }: StageContext): Stage<GainValues> {
  return mixerStage(values, sampleRate, ({ gainDb }) => diagonalMatrix(input.speakers.map(() => dbToGain(gainDb))));
}
