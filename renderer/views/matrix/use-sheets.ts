/** Every matrix that can be edited now: those of the chain's stages, then the device route. */
import { DEFAULT_FOLD_DOWN, foldDownMatrix } from '../../../dsp/core/fold-down.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { type Layout, layoutLabel } from '../../../dsp/core/layouts.ts';
import { MAX_MATRIX_GAIN } from '../../../dsp/core/param-values.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { PlannedStage } from '../../../dsp/core/plan.ts';
import type { DownmixValues } from '../../../dsp/stages/downmix/declaration.ts';
import type { MatrixValues } from '../../../dsp/stages/matrix/declaration.ts';
import { startMatrix } from '../../../dsp/stages/matrix/start.ts';
import type { UpmixValues } from '../../../dsp/stages/upmix/params.ts';
import type { UpmixView } from '../../../dsp/stages/upmix/view.ts';
import { setStageParams } from '../../store/chain.ts';
import { useEngine } from '../../store/engine.ts';
import { setRoute } from '../../store/monitor.ts';
import { usePlan } from '../../store/plan.ts';
import { useSettings } from '../../store/settings.ts';
import { useSettled, viewAt } from '../stage-views/stage-data.ts';
import { headingsOf, type Sheet } from './sheet.ts';

type UpmixMatrices = Pick<UpmixView, 'columns' | 'steady' | 'transient'>;
type Shape = Pick<Sheet, 'label' | 'note' | 'rows' | 'columns' | 'isBlended'>;

/** `usual` is what the stage uses while its key is unset. */
function stageSheet({ index, values }: PlannedStage, key: string, usual: Matrix, shape: Shape): Sheet {
  const own = values[key] as Matrix | null;
  return {
    ...shape,
    id: `${index} ${key}`,
    stageIndex: index,
    gains: own ?? usual,
    // The engine reports the blended matrices as they are in use, so once edited their defaults are not known.
    defaults: shape.isBlended && own ? null : usual,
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

function upmixSheets(stage: PlannedStage, matrices: UpmixMatrices | null): Sheet[] {
  const { input, output } = stage;
  const values = stage.values as UpmixValues;
  const foldNote =
    values.foldDown === 'exact'
      ? 'The fold-down that gives the input back exactly. The upmix adapts to whatever you set here.'
      : 'The fold-down that the upmix spreads its ambience for.';
  const fold = stageSheet(
    stage,
    'foldGains',
    foldDownMatrix(output, input, values),
    between('Fold-down', output, input, foldNote),
  );
  if (!matrices || matrices.columns.length === 0 || matrices.steady.length !== output.speakers.length) return [fold];
  const rows = headingsOf(output);
  const columns = matrices.columns.map((name) => ({ name, group: null }));
  const blended = (key: string, usual: Matrix, label: string, when: string): Sheet =>
    stageSheet(stage, key, usual, {
      label,
      rows,
      columns,
      isBlended: true,
      note: `Where the ambience goes ${when}. A ~ marks a decorrelated signal.`,
    });
  return [
    fold,
    blended('steadyGains', matrices.steady, 'Steady ambience', 'between attacks'),
    blended('transientGains', matrices.transient, 'Transient ambience', 'during an attack'),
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

function sheetsOf(stage: PlannedStage, matrices: UpmixMatrices | null): Sheet[] {
  const { type, input, output, values } = stage;
  if (type === 'upmix') return upmixSheets(stage, matrices);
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

function useRouteSheet(): Sheet | null {
  const device = useEngine((status) => status.device);
  const layoutName = useEngine((status) => status.monitorLayout);
  const inUse = useEngine((status) => status.route);
  const routes = useSettings((settings) => settings.output.routes);
  if (!device || !layoutName) return null;
  const columns = headingsOf(parseLayout(layoutName));
  if (inUse[0]?.length !== columns.length) return null;
  const own = routes[device.id]?.[layoutName];
  const rowCount = Math.max(device.outputs, inUse.length);
  const padded = (route: Matrix): Matrix =>
    Array.from({ length: rowCount }, (_, row) => columns.map((_, column) => route[row]?.[column] ?? 0));
  return {
    id: 'route',
    label: `Device route: ${layoutLabel(parseLayout(layoutName))} → ${rowCount} outputs`,
    stageIndex: null,
    note: `Which output of ${device.name} plays each channel. It is heard, and never exported.`,
    rows: Array.from({ length: rowCount }, (_, row) => ({ name: `Out ${row + 1}`, group: null })),
    columns,
    gains: padded(own ?? inUse),
    defaults: own ? null : padded(inUse),
    isEdited: own !== undefined,
    maxGain: 1,
    setGains: (gains) => setRoute(device.id, layoutName, gains?.map((row) => [...row]) ?? null),
  };
}

export function useSheets(): Sheet[] {
  const stages = usePlan((plan) => plan.stages);
  const matrices = useSettled((frame) =>
    frame.stageViews.map((_, index) => {
      const view = viewAt<UpmixView>(frame, index, 'steady');
      return view && { columns: view.columns, steady: view.steady, transient: view.transient };
    }),
  );
  const route = useRouteSheet();
  const ofStages = stages.flatMap((stage) => (stage.active ? sheetsOf(stage, matrices?.[stage.index] ?? null) : []));
  return route ? [...ofStages, route] : ofStages;
}
