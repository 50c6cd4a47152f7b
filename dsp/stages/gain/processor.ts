import { diagonalMatrix, glidingMixerStage } from '../../blocks/mixer.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { GainValues } from './declaration.ts';

export function create(values: GainValues, { input, sampleRate }: StageContext): Stage<GainValues> {
  const matrix = diagonalMatrix(input.speakers.map(() => 1));
  return glidingMixerStage(values, sampleRate, ({ gainDb }) => {
    const gain = dbToGain(gainDb);
    for (let channel = 0; channel < matrix.length; channel++) matrix[channel][channel] = gain;
    return matrix;
  });
}
