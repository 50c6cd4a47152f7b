import type { ReactElement } from 'react';
import type { NumberParam } from '../../../dsp/core/params.ts';
import type { PlannedStage } from '../../../dsp/core/plan.ts';
import { findStage } from '../../../dsp/core/plan.ts';
import { hiddenReason } from '../../../dsp/core/unused-params.ts';
import type { ChainItem } from '../../../main/api/schemas/chain.ts';
import { MenuItem, Submenu } from '../../controls/Menu.tsx';
import { shownValues } from '../../controls/params/ParamControls.tsx';
import { automatableParams, laneOriginS, toMs } from '../../store/automation.ts';
import { setLane } from '../../store/chain.ts';
import { position } from '../../store/position.ts';
import { useActiveSource } from '../../store/source-info.ts';

/** Adds a parameter's lane, level at the value that it has, or removes it. A live input has no timeline for lanes. */
export function AutomateMenu({
  item,
  planned: { index },
}: {
  item: ChainItem;
  planned: PlannedStage;
}): ReactElement | null {
  const isFile = useActiveSource()?.kind === 'file';
  const params = automatableParams(item.type);
  if (params.length === 0 || !(isFile || item.automation)) return null;
  const values = shownValues(findStage(item.type).params, item.params);
  const isOn = (name: string): boolean => item.automation?.[name] !== undefined;
  const toggle = (name: string, param: NumberParam): void => {
    const point = [
      toMs(position.getState() - laneOriginS(index)),
      (values[name] as number | null) ?? param.min,
    ] as const;
    setLane(`${isOn(name) ? 'removing' : 'adding'} a lane`, index, name, isOn(name) ? [] : [point]);
  };
  return (
    <Submenu label="Automate" hasCurrent={item.automation !== undefined}>
      {params
        .filter(([name, param]) => isOn(name) || !hiddenReason(param, values))
        .map(([name, param]) => (
          <MenuItem key={name} label={param.label} isCurrent={isOn(name)} onSelect={(): void => toggle(name, param)} />
        ))}
    </Submenu>
  );
}
