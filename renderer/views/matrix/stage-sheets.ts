/** The matrices that each kind of stage offers. */
import { DEFAULT_FOLD_DOWN, foldDownMatrix } from '../../../dsp/core/fold-down.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { type Layout, layoutLabel } from '../../../dsp/core/layouts.ts';
import { MAX_MATRIX_GAIN } from '../../../dsp/core/param-values.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { PlannedStage } from '../../../dsp/core/plan.ts';
import { unusedParamsOf } from '../../../dsp/core/unused-params.ts';
import type { DownmixValues } from '../../../dsp/stages/downmix/declaration.ts';
import type { MatrixValues } from '../../../dsp/stages/matrix/declaration.ts';
import { startMatrix } from '../../../dsp/stages/matrix/start.ts';
import { usualFoldDown } from '../../../dsp/stages/upmix/matrix-encoding.ts';
import { designMix, type MixDesign } from '../../../dsp/stages/upmix/mix-design.ts';
import type { UpmixValues } from '../../../dsp/stages/upmix/params.ts';
import { routeUpmix } from '../../../dsp/stages/upmix/routing.ts';
import { unusedMatrixRows } from '../../../dsp/stages/upmix/unused.ts';
import { setStageParams } from '../../store/chain.ts';
import { headingsOf, type Sheet } from './sheet.ts';

type Shape = Pick<Sheet, 'label' | 'note' | 'rows' | 'columns' | 'isBlended' | 'rowLocks'>;

/** The upmix's matrices are the same at every rate. */
const ANY_SAMPLE_RATE = 48_000;

/** `usual` is what the stage uses while its parameter is unset. */
function stageSheet(stage: PlannedStage, key: string, usual: Matrix, shape: Shape): Sheet {
  const { index, values } = stage;
  const unused = unusedParamsOf(stage)[key];
  const own = values[key] as Matrix | null;
  return {
    ...shape,
    ...(unused && { rowLocks: shape.rows.map(() => unused) }),
    id: `${index} ${key}`,
    stageIndex: index,
    gains: own ?? usual,
    defaults: usual,
    isEdited: own !== null,
    maxGain: MAX_MATRIX_GAIN,
    setGains: (gains) => setStageParams(index, { [key]: gains ?? undefined }),
  };
}

function between(name: string, from: Layout, to: Layout, note: string): Shape {
  return {
    label: `${name}: ${layoutLabel(from)} → ${layoutLabel(to)}`,
    note,
    rows: headingsOf(to),
    columns: headingsOf(from),
  };
}

function upmixSheets(stage: PlannedStage): Sheet[] {
  const { input, output } = stage;
  if (input.name === output.name) return [];
  const values = stage.values as UpmixValues;
  const foldNote =
    values.foldDown === 'exact'
      ? 'The fold-down that gives the input back exactly. The upmix adapts to it.'
      : 'The fold-down that the upmix spreads its ambience for.';
  const fold = stageSheet(
    stage,
    'foldGains',
    usualFoldDown(values, input, output),
    between('Fold-down', output, input, foldNote),
  );
  const routing = routeUpmix(input, output);
  const designed = (change: Partial<UpmixValues>): MixDesign =>
    designMix(routing, { input, output, sampleRate: ANY_SAMPLE_RATE }, { ...values, ...change });
  const rows = headingsOf(output);
  const columns = routing.columnNames.map((name) => ({ name, group: null }));
  const blended = (key: string, usual: Matrix, label: string, when: string): Sheet =>
    stageSheet(stage, key, usual, {
      label,
      rows,
      columns,
      isBlended: true,
      rowLocks: unusedMatrixRows(values, input, output),
      note: `Where the ambience goes ${when}. A ~ marks a decorrelated signal.`,
    });
  return [
    fold,
    blended('steadyGains', designed({ steadyGains: null }).steady, 'Steady ambience', 'between transients'),
    blended('transientGains', designed({ transientGains: null }).transient, 'Transient ambience', 'during a transient'),
  ];
}

/** A stage with gains of its own may have a start that no longer fits its layouts. */
function startOf({ values, input, output }: PlannedStage): Matrix {
  try {
    return startMatrix(values as MatrixValues, input, output);
  } catch {
    return foldDownMatrix(input, output);
  }
}

export function sheetsOf(stage: PlannedStage): Sheet[] {
  const { type, input, output, values } = stage;
  if (type === 'upmix') return upmixSheets(stage);
  if (type === 'downmix') {
    const encoding = values.mode === 'ltrt' ? ', before the surrounds are encoded for Lt/Rt' : '';
    const note = `Each speaker's share in the downmix${encoding}. An edit here replaces the stage's levels.`;
    return [
      stageSheet(
        stage,
        'gains',
        foldDownMatrix(input, output, values as DownmixValues),
        between('Fold-down', input, output, note),
      ),
    ];
  }
  if (type === 'matrix') {
    const note = 'Any input to any output, with any gain and polarity.';
    return [stageSheet(stage, 'gains', startOf(stage), between('Matrix', input, output, note))];
  }
  if (type === 'mic-downmix' && values.sectors === '') {
    const model = parseLayout(String(values.model));
    const usual = foldDownMatrix(model, output, { ...DEFAULT_FOLD_DOWN, surroundDb: Number(values.surroundDb) });
    return [
      stageSheet(
        stage,
        'weights',
        usual,
        between('Weights', model, output, 'How the modelled speakers are mixed to the outputs.'),
      ),
    ];
  }
  return [];
}
