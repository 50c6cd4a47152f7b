import { ArrowDown, ArrowUp, CopyPlus, Ellipsis, Power, RotateCcw, Trash2 } from 'lucide-react';
import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { layoutLabel } from '../../../dsp/core/layouts.ts';
import type { PlannedStage } from '../../../dsp/core/plan.ts';
import type { ChainItem } from '../../../main/api/schemas/chain.ts';
import { Button } from '../../controls/Button.tsx';
import { followDrag } from '../../controls/drag.ts';
import { Menu, MenuGroup, MenuItem } from '../../controls/Menu.tsx';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { addStage, moveStage, removeStage, resetStage, setBypass, stageLabel } from '../../store/chain.ts';
import { partAt } from '../../store/shown-chain.ts';
import { AutomateMenu } from './AutomateMenu.tsx';

interface StageHeaderProps {
  readonly item: ChainItem;
  readonly planned: PlannedStage;
  readonly summary: string;
  readonly isLast: boolean;
  readonly isOpen: boolean;
  onOpen(isOpen: boolean): void;
}

/** Shows where the stage would land, and moves it on release: the orders on the way should not be heard. */
function dragToReorder(press: PointerEvent<HTMLElement>, index: number): void {
  const { firstIndex } = partAt(index);
  const from = index - firstIndex;
  const card = press.currentTarget.closest('li') as HTMLElement;
  const cards = [...(card.parentElement as HTMLElement).children] as HTMLElement[];
  const middles = cards.map((one) => one.getBoundingClientRect()).map(({ top, height }) => top + height / 2);
  let to = from;
  const onMove = ({ clientY }: globalThis.PointerEvent): void => {
    to = middles.filter((middle, place) => place !== from && middle < clientY).length;
    card.style.translate = `0 ${clientY - press.clientY}px`;
    for (const [place, one] of cards.entries()) {
      one.dataset.drag = place === from ? 'held' : place !== to ? '' : to < from ? 'before' : 'after';
    }
  };
  followDrag(press, onMove, (hasMoved) => {
    card.style.translate = '';
    for (const one of cards) delete one.dataset.drag;
    if (!hasMoved) return;
    // The release would otherwise also count as a click on the title.
    const signal = AbortSignal.timeout(0);
    addEventListener('click', (event) => event.stopPropagation(), { capture: true, signal });
    moveStage(index, firstIndex + to);
  });
}

/** Leaves room for the stage's name. */
const shortened = (flow: string): string => flow.replace(/custom \((\d+ ch)\)/g, '$1');

export function StageHeader({ item, planned, summary, isLast, isOpen, onOpen }: StageHeaderProps): ReactElement {
  const { index, input, output, problem } = planned;
  const label = stageLabel(item.type);
  const flow = item.bypass ? 'bypassed' : `${layoutLabel(input)} → ${problem ? '?' : layoutLabel(output)}`;
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Delete') removeStage(index);
    if (event.altKey && event.key === 'ArrowUp') moveStage(index, index - 1);
    if (event.altKey && event.key === 'ArrowDown') moveStage(index, index + 1);
  };
  return (
    <div className="stage-header" data-tab-group>
      <Button
        icon={Power}
        variant="quiet"
        className="stage-power"
        label={`${label} on`}
        help={item.bypass ? 'Turn the stage on' : 'Bypass the stage'}
        pressed={!item.bypass}
        onClick={(): void => setBypass(index, !item.bypass)}
      />
      <Tooltip text={`${summary}\nClick to collapse; drag to reorder.`} side="right">
        <button
          type="button"
          className="stage-title"
          aria-expanded={isOpen}
          onClick={(): void => onOpen(!isOpen)}
          onPointerDown={(event): void => dragToReorder(event, index)}
          onKeyDown={onKeyDown}
        >
          <span className="stage-name ellipsis">{label}</span> <span className="stage-flow">{shortened(flow)}</span>
        </button>
      </Tooltip>
      <Menu align="end" trigger={<Button icon={Ellipsis} variant="quiet" label={`${label} menu`} help="" />}>
        <MenuGroup>
          <MenuItem
            icon={ArrowUp}
            label="Move up"
            aside="Alt+↑"
            disabled={index === partAt(index).firstIndex}
            onSelect={(): void => moveStage(index, index - 1)}
          />
          <MenuItem
            icon={ArrowDown}
            label="Move down"
            aside="Alt+↓"
            disabled={isLast}
            onSelect={(): void => moveStage(index, index + 1)}
          />
        </MenuGroup>
        <MenuGroup>
          <AutomateMenu item={item} planned={planned} />
          <MenuItem
            icon={CopyPlus}
            label="Duplicate"
            onSelect={(): void => addStage(item, index + 1, partAt(index).part)}
          />
          <MenuItem icon={RotateCcw} label="Reset to defaults" onSelect={(): void => resetStage(index)} />
          <MenuItem icon={Trash2} label="Remove" aside="Delete" onSelect={(): void => removeStage(index)} />
        </MenuGroup>
      </Menu>
    </div>
  );
}
