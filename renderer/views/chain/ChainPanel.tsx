import {
  AudioWaveform,
  Box,
  ChartSpline,
  Gauge,
  Grid3x3,
  Headphones,
  type LucideIcon,
  Maximize2,
  Mic,
  Minimize2,
  MoveHorizontal,
  Orbit,
  Plus,
  Ruler,
  Split,
  Volume2,
} from 'lucide-react';
import type { ReactElement } from 'react';
import { STAGES } from '../../../dsp/stages/index.ts';
import { Menu, MenuItem } from '../../controls/Menu.tsx';
import { Message } from '../../controls/Message.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { addStage, switchSnapshot, useSelectedStage } from '../../store/chain.ts';
import { useEngine } from '../../store/engine.ts';
import { usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';
import { PresetMenu } from './PresetMenu.tsx';
import { StageCard } from './StageCard.tsx';
import './chain.css';

const SNAPSHOTS = (['A', 'B'] as const).map((value) => ({
  value,
  label: value,
  help: 'Two versions of the chain, to compare (B). The second starts as a copy of the first.',
}));

const ICONS: Readonly<Record<string, LucideIcon>> = {
  upmix: Maximize2,
  downmix: Minimize2,
  matrix: Grid3x3,
  'mic-downmix': Mic,
  'cue-decode': Orbit,
  stereoize: Split,
  widen: MoveHorizontal,
  binaural: Headphones,
  room: Box,
  eq: ChartSpline,
  speakers: Ruler,
  gain: Volume2,
  limiter: Gauge,
};

function AddStageMenu(): ReactElement {
  const trigger = (
    <button type="button" className="invitation">
      <Plus aria-hidden />
      Add a stage
    </button>
  );
  return (
    <Menu trigger={trigger} side="right">
      {STAGES.map(({ type, label, shape, summary }) => (
        <MenuItem
          key={type}
          icon={ICONS[type] ?? AudioWaveform}
          label={label}
          aside={shape}
          detail={summary}
          onSelect={(): void => addStage({ type })}
        />
      ))}
    </Menu>
  );
}

export function ChainPanel(): ReactElement {
  const chain = useProject((project) => project.chain);
  const snapshot = useProject((project) => project.activeSnapshot);
  const stages = usePlan((plan) => plan.stages);
  const selected = useSelectedStage();
  const problem = useEngine(
    (status) => status.problems.find(({ part, stageIndex }) => part === 'chain' && stageIndex === null)?.message,
  );
  return (
    <section className="chain" aria-label="Chain">
      <div className="panel-header" data-tab-group>
        <h2 className="heading">Chain</h2>
        <Segmented label="Snapshot" options={SNAPSHOTS} value={snapshot} onChange={switchSnapshot} />
        <PresetMenu />
      </div>
      <div className="chain-body">
        {problem && <Message text={problem} />}
        {chain.length === 0 && (
          <Message kind="note" text="With no stage, the source passes unchanged. Add one, or choose a preset." />
        )}
        <ol className="stages">
          {chain.map((item, index) => (
            <StageCard
              key={item.id}
              item={item}
              planned={stages[index]}
              isSelected={index === selected}
              isLast={index === chain.length - 1}
            />
          ))}
        </ol>
        <AddStageMenu />
      </div>
    </section>
  );
}
