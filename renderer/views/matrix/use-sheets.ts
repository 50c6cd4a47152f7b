/** Every matrix that can be edited now: those of the chain's stages, then the device route. */
import { useMemo } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import { counted, formatLayout } from '../../format.ts';
import { useEngine } from '../../store/engine.ts';
import { setRoute } from '../../store/monitor.ts';
import { usePlan } from '../../store/plan.ts';
import { useSettings } from '../../store/settings.ts';
import { headingsOf, type Sheet } from './sheet.ts';
import { sheetsOf } from './stage-sheets.ts';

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
    label: `Device route: ${formatLayout(layoutName)} → ${counted(rowCount, 'output')}`,
    stageIndex: null,
    note: 'Which output of the device plays each channel. It is heard, and never exported.',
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
  const ofStages = useMemo(() => stages.filter((stage) => stage.active).flatMap(sheetsOf), [stages]);
  const route = useRouteSheet();
  return route ? [...ofStages, route] : ofStages;
}
