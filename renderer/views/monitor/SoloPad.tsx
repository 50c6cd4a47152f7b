import { X } from 'lucide-react';
import { type CSSProperties, type MouseEvent, type ReactElement, useState } from 'react';
import { groupOf, type SpeakerGroup } from '../../../dsp/core/layouts.ts';
import { attempt, COMMANDS } from '../../actions/commands.ts';
import { Button } from '../../controls/Button.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { useEngine } from '../../store/engine.ts';
import { toggleMute, toggleSolo, useListening } from '../../store/monitor.ts';
import { usePlan } from '../../store/plan.ts';

type Mode = 'Solo' | 'Mute';

const MODES = [
  { value: 'Solo', label: 'Solo', help: 'A click solos a speaker or a group. A right click mutes it.' },
  { value: 'Mute', label: 'Mute', help: 'A click mutes a speaker or a group. A right click solos it.' },
] as const;

const GROUPS: Readonly<Partial<Record<SpeakerGroup, string>>> = {
  front: 'Front',
  surround: 'Surround',
  height: 'Height',
};
const MOST_IN_A_ROW = 8;

interface PadProps {
  readonly label: string;
  readonly names: readonly string[];
  readonly group: SpeakerGroup;
  readonly mode: Mode;
}

function Pad({ label, names, group, mode }: PadProps): ReactElement {
  const isSoloed = useListening((listening) => names.every((name) => listening.soloed.includes(name)));
  const isMuted = useListening((listening) => names.every((name) => listening.muted.includes(name)));
  const isChecking = useEngine((status) => status.checkingSpeaker === label);
  const [act, otherAct] = mode === 'Solo' ? [toggleSolo, toggleMute] : [toggleMute, toggleSolo];
  const onContextMenu = (event: MouseEvent): void => {
    event.preventDefault();
    otherAct(names);
  };
  return (
    <Tooltip text={`${mode} ${names.join(', ')}`} side="top">
      <button
        type="button"
        className="pad ellipsis"
        style={{ '--colour': `var(--${group})` } as CSSProperties}
        aria-label={`${mode} ${label}`}
        aria-pressed={mode === 'Solo' ? isSoloed : isMuted}
        data-lit={isSoloed || isChecking}
        data-muted={isMuted}
        onClick={(): void => act(names)}
        onContextMenu={onContextMenu}
      >
        {label}
      </button>
    </Tooltip>
  );
}

export function SoloPad(): ReactElement {
  const [mode, setMode] = useState<Mode>('Solo');
  const { speakers } = usePlan((plan) => plan.output);
  const isClear = useListening((listening) => listening.soloed.length + listening.muted.length === 0);
  const columns = Math.ceil(speakers.length / Math.ceil(speakers.length / MOST_IN_A_ROW));
  return (
    <div className="params" data-tab-group>
      <div className="solo-groups">
        <Segmented label="A click on a speaker" options={MODES} value={mode} onChange={setMode} />
        {Object.entries(GROUPS).map(([group, label]) => {
          const names = speakers.filter((speaker) => groupOf(speaker) === group).map(({ name }) => name);
          return (
            names.length > 0 && (
              <Pad key={group} label={label} names={names} group={group as SpeakerGroup} mode={mode} />
            )
          );
        })}
        {!isClear && <Button icon={X} label="Clear solos and mutes" onClick={attempt(COMMANDS.clearSolos.run)} />}
      </div>
      <div className="solo-speakers" style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }}>
        {speakers.map((speaker) => (
          <Pad key={speaker.name} label={speaker.name} names={[speaker.name]} group={groupOf(speaker)} mode={mode} />
        ))}
      </div>
    </div>
  );
}
