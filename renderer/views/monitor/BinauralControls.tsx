import type { ReactElement } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { ParamValues } from '../../../dsp/core/params.ts';
import { findStage } from '../../../dsp/core/plan.ts';
import { type UnusedParams, unusedParamsOf } from '../../../dsp/core/unused-params.ts';
import { activeProfile } from '../../../main/plan/studio/active.ts';
import { ParamControls, shownParams, shownValues } from '../../controls/params/ParamControls.tsx';
import { setBinauralParams } from '../../store/headphones.ts';
import { usePlan } from '../../store/plan.ts';
import { useStudio } from '../../store/studio.ts';

interface BinauralControlsProps {
  readonly withKnobs?: boolean;
  /** Picks the parameters to show. */
  shows(key: string): boolean;
}

const STEREO = parseLayout('2.0');

/** The monitor plays the chain's output or its source, and plays mono on two speakers. */
function unusedInMonitor(values: ParamValues, output: Layout, source: Layout): UnusedParams {
  const [onOutput, onSource] = [output, source].map((layout) =>
    unusedParamsOf({ type: 'binaural', values, input: layout.speakers.length > 1 ? layout : STEREO, output: STEREO }),
  );
  return Object.fromEntries(Object.entries(onOutput).filter(([key]) => key in onSource));
}

/** Controls for the headphone profile's `binaural` stage. */
export function BinauralControls({ withKnobs, shows }: BinauralControlsProps): ReactElement {
  const { params } = findStage('binaural');
  const source = usePlan((plan) => plan.input);
  const layout = usePlan((plan) => plan.output);
  const values = shownValues(
    params,
    useStudio((studio) => activeProfile(studio).binaural),
  );
  return (
    <ParamControls
      params={shownParams(params, values).filter(([key]) => shows(key))}
      values={values}
      unused={unusedInMonitor(values, layout, source)}
      layout={layout}
      withKnobs={withKnobs}
      onChange={setBinauralParams}
    />
  );
}
