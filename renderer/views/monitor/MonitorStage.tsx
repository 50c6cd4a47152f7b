import type { ReactElement } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { ParamValues } from '../../../dsp/core/params.ts';
import { findStage } from '../../../dsp/core/plan.ts';
import { type UnusedParams, unusedParamsOf } from '../../../dsp/core/unused-params.ts';
import { ParamControls, shownParams, shownValues } from '../../controls/params/ParamControls.tsx';
import { setMonitorParams } from '../../store/monitor.ts';
import { usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';

interface MonitorStageProps {
  readonly type: 'binaural' | 'speakers';
  readonly withKnobs?: boolean;
  /** Picks the parameters to show; without it, all of them. */
  shows?(key: string): boolean;
}

const STEREO = parseLayout('2.0');
const STEREO_WITH_SUBWOOFER = parseLayout('L+R+LFE');

/** The monitor plays the chain's output or its source, plays mono on two speakers, and adds a subwoofer when it needs one. */
function unusedInMonitor(
  type: MonitorStageProps['type'],
  values: ParamValues,
  output: Layout,
  source: Layout,
): UnusedParams {
  const unusedOn = (input: Layout): UnusedParams =>
    unusedParamsOf({ type, values, input, output: type === 'binaural' ? STEREO : input });
  if (type === 'speakers') return unusedOn(STEREO_WITH_SUBWOOFER);
  const [onOutput, onSource] = [output, source].map((layout) => unusedOn(layout.speakers.length > 1 ? layout : STEREO));
  return Object.fromEntries(Object.entries(onOutput).filter(([key]) => key in onSource));
}

/** Controls for one of the monitor's own stages. */
export function MonitorStage({ type, withKnobs, shows = (): boolean => true }: MonitorStageProps): ReactElement {
  const { params } = findStage(type);
  const source = usePlan((plan) => plan.input);
  const layout = usePlan((plan) => plan.output);
  const values = shownValues(
    params,
    useProject(({ monitor }) => monitor[type]),
  );
  return (
    <ParamControls
      params={shownParams(params, values).filter(([key]) => shows(key))}
      values={values}
      unused={unusedInMonitor(type, values, layout, source)}
      layout={layout}
      withKnobs={withKnobs}
      onChange={(change): void => setMonitorParams(type, change)}
    />
  );
}
