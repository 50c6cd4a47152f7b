import { parseLayout } from '../../core/layout-text.ts';
import { isLfe, type Layout, layoutLabel } from '../../core/layouts.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';
import { UPMIX_PARAMS, type UpmixValues } from './params.ts';
import { routeUpmix } from './routing.ts';
import { unusedUpmixParams } from './unused.ts';

function checkMatrixShapes(values: UpmixValues, input: Layout, output: Layout): void {
  const check = (
    key: 'foldGains' | 'steadyGains' | 'transientGains',
    rowCount: number,
    columnCount: () => number,
  ): void => {
    const matrix = values[key];
    if (!matrix || (matrix.length === rowCount && matrix[0].length === columnCount())) return;
    throw new StageFitError(
      `Stage upmix, parameter ${key}: ${layoutLabel(input)} to ${layoutLabel(output)} needs ${rowCount} rows of ${columnCount()} gains, not ${matrix.length} of ${matrix[0].length}; give that many, or leave the parameter out.`,
      {
        kind: 'setParams',
        label: 'Reset the matrices',
        params: { foldGains: null, steadyGains: null, transientGains: null },
      },
    );
  };
  const signalCount = (): number => routeUpmix(input, output).columnNames.length;
  check('foldGains', input.speakers.length, () => output.speakers.length);
  check('steadyGains', output.speakers.length, signalCount);
  check('transientGains', output.speakers.length, signalCount);
}

function outputLayout(values: UpmixValues, input: Layout): Layout {
  const output = parseLayout(values.layout);
  if (output.name === input.name) return output;
  if (output.speakers.length < input.speakers.length || output.speakers.every(isLfe)) {
    throw new StageFitError(
      `Stage upmix cannot make ${layoutLabel(output)} from the larger ${layoutLabel(input)}; use downmix, or choose a larger layout.`,
      { kind: 'replace', label: 'Downmix instead', stage: { type: 'downmix', params: { layout: output.name } } },
    );
  }
  checkMatrixShapes(values, input, output);
  return output;
}

export const upmix: StageDeclaration = declareStage({
  type: 'upmix',
  label: 'Upmix',
  summary: 'Fills a larger layout: direct sound keeps its place, ambience surrounds, and transients stay in front.',
  shape: 'any → larger',
  abilities: { isCostly: true, splits: true, followsSound: true, placesSpeakers: true, splitsAmbience: true },
  params: UPMIX_PARAMS,
  outputLayout,
  unusedParams: unusedUpmixParams,
  load: () => import('./processor.ts'),
});
