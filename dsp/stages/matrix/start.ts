/** The gains that `matrix` starts from. Pure, so that the window can show them. */
import { messageOf, suggest, UsageError } from '../../core/errors.ts';
import { foldDownMatrix } from '../../core/fold-down.ts';
import { channelNames, isLfe, type Layout } from '../../core/layouts.ts';
import { readValue } from '../../core/param-values.ts';
import type { Matrix, MatrixParam } from '../../core/params.ts';
import { StageFitError } from '../../core/stage.ts';
import { ltRtGains } from '../downmix/gains.ts';
import { ambixVector } from '../mic-downmix/microphones.ts';

export interface MatrixStart {
  readonly start: 'loro' | 'ltrt' | 'ms' | 'ambix' | 'straight' | 'silence';
  readonly routes: string;
}

const ONE_GAIN: MatrixParam = { type: 'matrix', default: null, label: '', help: '' };

function baseMatrix(start: MatrixStart['start'], input: Layout, output: Layout): number[][] {
  const demand = (isMet: boolean, needs: string): void => {
    if (isMet) return;
    throw new StageFitError(
      `Stage matrix has ${input.speakers.length} inputs and ${output.speakers.length} outputs, and start=${start} needs ${needs}; choose another start or layout.`,
      { kind: 'setParams', label: 'Start from the fold-down', params: { start: 'loro' } },
    );
  };
  switch (start) {
    case 'loro':
      return foldDownMatrix(input, output);
    case 'ltrt': {
      demand(output.speakers.length === 2, '2 outputs');
      const { direct, shifted } = ltRtGains(foldDownMatrix(input, output), input);
      return direct.map((row, side) => row.map((gain, column) => gain + shifted[side][column]));
    }
    case 'ms':
      demand(input.speakers.length === 2 && output.speakers.length === 2, '2 of each');
      return [1, -1].map((side) => [Math.SQRT1_2, side * Math.SQRT1_2]);
    case 'ambix':
      demand(input.speakers.length === 4, '4 inputs');
      return output.speakers.map((speaker) =>
        ambixVector(speaker.azimuthDeg, speaker.elevationDeg).map((gain) => (isLfe(speaker) ? 0 : gain / 2)),
      );
    case 'straight':
    case 'silence':
      return output.speakers.map((_, row) =>
        input.speakers.map((_, column) => Number(start === 'straight' && row === column)),
      );
  }
}

function channelIndex(name: string, layout: Layout, role: string): number {
  const names = channelNames(layout);
  const index = /^\d+$/.test(name)
    ? Number(name) - 1
    : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
  if (index >= 0 && index < names.length) return index;
  throw new UsageError(`there is no ${role} "${name}". ${suggest(name, names)}`);
}

/** The start with the routes applied: what the stage uses until `gains` is set. */
export function startMatrix({ start, routes }: MatrixStart, input: Layout, output: Layout): Matrix {
  const gains = baseMatrix(start, input, output);
  for (const route of routes.split(/[\s;/]+/).filter(Boolean)) {
    try {
      const [from, to, gain = '1', ...rest] = route.split(/[:>]/);
      if (to === undefined || rest.length > 0) throw new UsageError(`write "${route}" as INPUT:OUTPUT:GAIN.`);
      const cell = readValue(ONE_GAIN, [[gain]]) as Matrix;
      gains[channelIndex(to, output, 'output')][channelIndex(from, input, 'input')] = cell[0][0];
    } catch (error) {
      throw new UsageError(`Stage matrix, parameter routes: ${messageOf(error)}`);
    }
  }
  return gains;
}
