import type { ReactElement } from 'react';
import { findStage } from '../../../dsp/core/plan.ts';
import { ParamControls, shownParams, shownValues } from '../../controls/params/ParamControls.tsx';
import { setMonitorParams } from '../../store/monitor.ts';
import { usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';

interface MonitorStageProps {
  readonly type: 'binaural' | 'speakers';
  readonly withKnobs?: boolean;
  /** Picks the keys to show; without it, all of them. */
  shows?(key: string): boolean;
}

/** Controls for one of the monitor's own stages. */
export function MonitorStage({ type, withKnobs, shows = (): boolean => true }: MonitorStageProps): ReactElement {
  const { params } = findStage(type);
  const values = shownValues(
    params,
    useProject(({ monitor }) => monitor[type]),
  );
  return (
    <ParamControls
      params={shownParams(params, values).filter(([key]) => shows(key))}
      values={values}
      layout={usePlan((plan) => plan.output)}
      withKnobs={withKnobs}
      onChange={(change): void => setMonitorParams(type, change)}
    />
  );
}
