import { glidingMixerStage } from '../../blocks/mixer.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { clamp, RADIANS_PER_DEGREE } from '../../core/units.ts';
import type { PanValues } from './declaration.ts';
import { Panner } from './panner.ts';

export function create(values: PanValues, { input, output, sampleRate }: StageContext): Stage<PanValues> {
  const panner = new Panner(output);
  const channelCount = input.speakers.length;
  const matrix = output.speakers.map(() => input.speakers.map(() => 0));
  return glidingMixerStage(values, sampleRate, ({ azimuthDeg, elevationDeg, spread, widthDeg }) => {
    const elevation = elevationDeg * RADIANS_PER_DEGREE;
    for (let channel = 0; channel < channelCount; channel++) {
      // Left and right lie on the great circle through the source, so they stay apart overhead too.
      const side = channelCount === 1 ? 0 : (0.5 - channel) * widthDeg * RADIANS_PER_DEGREE;
      const turn = Math.atan2(Math.sin(side), Math.cos(side) * Math.cos(elevation));
      const rise = Math.asin(clamp(Math.cos(side) * Math.sin(elevation), -1, 1));
      panner.aim(azimuthDeg + turn / RADIANS_PER_DEGREE, rise / RADIANS_PER_DEGREE, spread);
      for (let row = 0; row < matrix.length; row++) matrix[row][channel] = panner.gains[row];
    }
    return matrix;
  });
}
