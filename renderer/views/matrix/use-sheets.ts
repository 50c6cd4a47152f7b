/** Every matrix that can be edited now: those of the chain's stages, then the device route. */
import { useMemo } from 'react';
import { usePlan } from '../../store/plan.ts';
import { useRouteSheet } from './route-sheet.ts';
import type { Sheet } from './sheet.ts';
import { sheetsOf } from './stage-sheets.ts';

export function useSheets(): Sheet[] {
  const stages = usePlan((plan) => plan.stages);
  const ofStages = useMemo(() => stages.filter((stage) => stage.active).flatMap(sheetsOf), [stages]);
  const route = useRouteSheet();
  return route ? [...ofStages, route] : ofStages;
}
