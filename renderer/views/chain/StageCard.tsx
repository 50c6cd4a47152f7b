import { ChevronDown, ChevronUp, Wrench } from 'lucide-react';
import { type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import type { Params } from '../../../dsp/core/params.ts';
import type { PlannedStage } from '../../../dsp/core/plan.ts';
import { StageFitError } from '../../../dsp/core/stage.ts';
import { unusedParamsOf } from '../../../dsp/core/unused-params.ts';
import { STAGES } from '../../../dsp/stages/index.ts';
import type { ChainItem } from '../../../main/api/schemas/chain.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { ParamControls, shownParams, shownValues } from '../../controls/params/ParamControls.tsx';
import { laneOriginS, useAutomatedValues } from '../../store/automation.ts';
import { applyFix, type ParamChange, removeStage, selectStage, setStageParams, stageLabel } from '../../store/chain.ts';
import { useEngine } from '../../store/engine.ts';
import { StageHeader } from './StageHeader.tsx';

interface StageProps {
  readonly item: ChainItem;
  readonly planned: PlannedStage;
}

function Problem({ planned: { index, problem } }: Pick<StageProps, 'planned'>): ReactElement | null {
  const refusal = useEngine(
    (status) => status.problems.find(({ part, stageIndex }) => part === 'chain' && stageIndex === index)?.message,
  );
  if (!problem) return refusal ? <Message text={refusal} /> : null;
  const fix = problem instanceof StageFitError ? problem.fix : undefined;
  return (
    <Message text={problem.message}>
      {fix ? (
        <Button icon={Wrench} variant="primary" onClick={(): void => applyFix(index, fix)}>
          {fix.label}
        </Button>
      ) : (
        <Button onClick={(): void => removeStage(index)}>Remove the stage</Button>
      )}
    </Message>
  );
}

function Controls({ item, planned, params }: StageProps & { params: Params }): ReactElement {
  const [showsAll, setShowsAll] = useState(false);
  const automated = useAutomatedValues(item.type, planned.automation, laneOriginS(planned.index));
  const values = { ...shownValues(params, item.params), ...automated };
  const shown = shownParams(params, values);
  const unused = useMemo(() => (planned.active ? unusedParamsOf(planned) : {}), [planned]);
  const main = shown.filter(([, param]) => param.main);
  const more = shown.filter(([, param]) => !param.main);
  const changed = more.filter(([key, param]) => key in item.params && item.params[key] !== param.default);
  const shared = {
    values,
    unused,
    layout: planned.input,
    onChange: (change: ParamChange): void => setStageParams(planned.index, change),
  };
  return (
    <>
      <ParamControls params={main} withKnobs {...shared} />
      {more.length > 0 && (
        <button
          type="button"
          className="stage-more"
          aria-expanded={showsAll}
          onClick={(): void => setShowsAll(!showsAll)}
        >
          {showsAll ? 'Less' : `More${changed.length > 0 ? ` (${changed.length} changed)` : ''}`}
          {showsAll ? <ChevronUp aria-hidden /> : <ChevronDown aria-hidden />}
        </button>
      )}
      {showsAll && <ParamControls params={more} {...shared} />}
    </>
  );
}

export function StageCard(props: StageProps & { isSelected: boolean; isLast: boolean }): ReactElement {
  const { item, planned, isSelected, isLast } = props;
  const [isOpen, setOpen] = useState(true);
  const card = useRef<HTMLLIElement>(null);
  const declaration = STAGES.find((stage) => stage.type === item.type);
  useEffect(() => {
    // A stage chosen by a press is in view already, and must not move under the pointer.
    if (isSelected && !card.current?.matches(':hover')) card.current?.scrollIntoView({ block: 'nearest' });
  }, [isSelected]);
  return (
    <li
      ref={card}
      className="stage"
      aria-label={stageLabel(item.type)}
      aria-current={isSelected}
      data-active={planned.active}
      onPointerDownCapture={(): void => selectStage(planned.index)}
      onFocusCapture={(): void => selectStage(planned.index)}
    >
      <StageHeader
        item={item}
        planned={planned}
        summary={declaration?.summary ?? ''}
        isLast={isLast}
        isOpen={isOpen}
        onOpen={setOpen}
      />
      <div className="stage-body">
        <Problem planned={planned} />
        {isOpen && declaration && <Controls item={item} planned={planned} params={declaration.params} />}
      </div>
    </li>
  );
}
