/** The stages' own views: those of the chain, then the monitor's headphones. */

import type { ComponentType, ReactElement } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { deviceSpeakersOf, isBinaural } from '../../../dsp/core/plan.ts';
import { setStageParams, stageLabel } from '../../store/chain.ts';
import { setBinauralParams } from '../../store/headphones.ts';
import { usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';
import { useShownChain } from '../../store/shown-chain.ts';
import { useStudio } from '../../store/studio.ts';
import { CueDecodeFigures } from './CueDecodeFigures.tsx';
import { DialogueFigures } from './DialogueFigures.tsx';
import { EqFigures } from './EqCurve.tsx';
import { LimiterFigures } from './LimiterFigures.tsx';
import { MicDownmixFigures } from './MicDownmixFigures.tsx';
import { RoomFigures } from './RoomFigures.tsx';
import { StereoizeFigures } from './StereoizeFigures.tsx';
import type { StageViewProps } from './stage-data.ts';
import { UpmixFigures } from './UpmixFigures.tsx';
import { WidenFigures } from './WidenFigures.tsx';
import './stage-views.css';

interface StageView {
  readonly id: string;
  readonly label: string;
  /** `null` for the monitor's. */
  readonly stageIndex: number | null;
  readonly element: ReactElement;
}

const STEREO = parseLayout('2.0');

const FIGURES: Readonly<Record<string, ComponentType<StageViewProps> | undefined>> = {
  upmix: UpmixFigures,
  'mic-downmix': MicDownmixFigures,
  'cue-decode': CueDecodeFigures,
  dialogue: DialogueFigures,
  stereoize: StereoizeFigures,
  widen: WidenFigures,
  binaural: RoomFigures,
  room: RoomFigures,
  eq: EqFigures,
  limiter: LimiterFigures,
};

export function useStageViews(): StageView[] {
  const plan = usePlan();
  const chain = useShownChain().stages;
  const isOnHeadphones = useStudio((studio) => studio.listenOn === 'headphones');
  const simulatesDevice = useProject((project) => project.monitor.simulateDevice);
  const views = plan.stages.flatMap(({ index, type, active, values, input, output }): StageView[] => {
    const Figures = active ? FIGURES[type] : undefined;
    if (!Figures) return [];
    const id = chain[index]?.id ?? `${index} ${type}`;
    const isOneOfSeveral = plan.stages.filter((stage) => stage.type === type).length > 1;
    const element = (
      <Figures
        key={id}
        place={index}
        values={values}
        input={input}
        output={output}
        setParams={(change): void => setStageParams(index, change)}
      />
    );
    return [
      {
        id,
        label: isOneOfSeveral ? `${stageLabel(type)} (${index + 1})` : stageLabel(type),
        stageIndex: index,
        element,
      },
    ];
  });
  if (!isOnHeadphones || isBinaural(plan)) return views;
  // The monitor sets up speakers for both sides of the chain, so that it can compare them.
  const heard = [plan.input, STEREO].reduce(
    (most, next) => (next.speakers.length > most.speakers.length ? next : most),
    plan.output,
  );
  const simulated = simulatesDevice && heard.speakers.length === 2 ? deviceSpeakersOf(plan) : null;
  const element = (
    <RoomFigures
      place="binaural"
      values={{}}
      input={simulated ?? heard}
      output={STEREO}
      setParams={setBinauralParams}
    />
  );
  return [...views, { id: 'headphones', label: 'Headphones', stageIndex: null, element }];
}
