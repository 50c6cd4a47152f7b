import type { ReactElement } from 'react';
import { automatableParams, laneOriginS, sorted } from '../../store/automation.ts';
import { stageLabel } from '../../store/chain.ts';
import { usePlan } from '../../store/plan.ts';
import { useShownChain } from '../../store/shown-chain.ts';
import { AutomationLane } from './AutomationLane.tsx';

/** A lane for each automated parameter of the shown stages. */
export function Lanes(): ReactElement {
  const { stages, own, shared } = useShownChain();
  // A stem's lanes move with its start.
  usePlan((plan) => plan.stemStartS);
  const lanes = stages.flatMap(({ id, type, automation, bypass }, index) => {
    const owner = own && shared && index >= own.length ? ' (all sources)' : '';
    return automatableParams(type).flatMap(([name, param]) =>
      automation?.[name]?.length ? (
        <AutomationLane
          key={`${id} ${name}`}
          stageIndex={index}
          name={name}
          label={`${stageLabel(type)}: ${param.label}${owner}${bypass ? ', bypassed' : ''}`}
          param={param}
          lane={sorted(automation[name])}
          originS={laneOriginS(index)}
        />
      ) : (
        []
      ),
    );
  });
  return <ul className="lanes">{lanes}</ul>;
}
