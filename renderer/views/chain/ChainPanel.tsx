import {
  AudioWaveform,
  Box,
  ChartSpline,
  Crosshair,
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
import type { Project } from '../../../main/api/schemas/project.ts';
import { exportedSources } from '../../../main/plan/source-chains.ts';
import { setOwnChain } from '../../actions/source-chains.ts';
import { Menu, MenuItem } from '../../controls/Menu.tsx';
import { Message } from '../../controls/Message.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { addStage, switchSnapshot, useSelectedStage, withMixLayout } from '../../store/chain.ts';
import { useEngine } from '../../store/engine.ts';
import { usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';
import { type ChainPart, shownChainOf, useShownChain } from '../../store/shown-chain.ts';
import { activeSourceOf, sourceName, useActiveSource } from '../../store/source-info.ts';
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
  pan: Crosshair,
  gain: Volume2,
  limiter: Gauge,
};

function AddStageMenu({ part, index }: { part: ChainPart; index: number }): ReactElement {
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
          onSelect={(): void => addStage(withMixLayout({ type }), index, part)}
        />
      ))}
    </Menu>
  );
}

function Stages({ part }: { part: ChainPart }): ReactElement {
  const shown = useShownChain();
  const planned = usePlan((plan) => plan.stages);
  const selected = useSelectedStage();
  const items = shown[part] ?? [];
  const firstIndex = part === 'own' ? 0 : (shown.own?.length ?? 0);
  return (
    <>
      <ol className="stages">
        {items.map((item, place) => (
          <StageCard
            key={item.id}
            item={item}
            planned={planned[firstIndex + place]}
            isSelected={firstIndex + place === selected}
            isLast={place === items.length - 1}
          />
        ))}
      </ol>
      <AddStageMenu part={part} index={firstIndex + items.length} />
    </>
  );
}

/** One of two parts, under a heading that says whose stages they are. */
function TitledPart({ part }: { part: ChainPart }): ReactElement {
  const source = useActiveSource();
  const name = source ? sourceName(source, null) : '';
  const title = part === 'own' ? name : useProject.getState().mode === 'mix' ? 'The whole mix' : 'All sources';
  return (
    <section className="chain-part" aria-label={part === 'own' ? `Chain of ${name}` : title}>
      <div className="row tight">
        <h3 className="chain-part-title ellipsis grow">{title}</h3>
        <PresetMenu part={part} />
      </div>
      <Stages part={part} />
    </section>
  );
}

/** It shows only where there is a second file for a chain to differ from. */
const offersOwnChain = (project: Project): boolean =>
  project.mode !== 'mix' &&
  activeSourceOf(project)?.kind === 'file' &&
  (exportedSources(project.sources, false).length > 1 || !shownChainOf(project).shared);

export function ChainPanel(): ReactElement {
  const { own, shared, stages } = useShownChain();
  const hasSwitch = useProject(offersOwnChain);
  const onlyPart = own && shared ? null : own ? 'own' : 'shared';
  const snapshot = useProject((project) => project.activeSnapshot);
  const problem = useEngine(
    (status) => status.problems.find(({ part, stageIndex }) => part === 'chain' && stageIndex === null)?.message,
  );
  return (
    <section className="chain" aria-label="Chain">
      <div className="panel-header" data-tab-group>
        <h2 className="heading">Chain</h2>
        <Segmented label="Snapshot" options={SNAPSHOTS} value={snapshot} onChange={switchSnapshot} />
        {onlyPart && <PresetMenu part={onlyPart} />}
      </div>
      <div className="chain-body">
        {problem && <Message text={problem} />}
        {hasSwitch && (
          <Toggle
            label="Own chain for this source"
            help="Changes then affect this source alone. Its chain starts as a copy of the shared one."
            checked={!shared}
            onChange={setOwnChain}
          />
        )}
        {stages.length === 0 && (
          <Message kind="note" text="With no stage, the source passes unchanged. Add one, or choose a preset." />
        )}
        {onlyPart ? (
          <Stages part={onlyPart} />
        ) : (
          <>
            <TitledPart part="own" />
            <TitledPart part="shared" />
          </>
        )}
      </div>
    </section>
  );
}
