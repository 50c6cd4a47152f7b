import type { ReactElement } from 'react';
import { groupOf, type Speaker, type SpeakerGroup } from '../../../dsp/core/layouts.ts';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { toggleSolo } from '../../store/monitor.ts';
import { useProject } from '../../store/project.ts';

const GROUP_NAMES: Readonly<Record<SpeakerGroup, string>> = {
  front: 'Fronts',
  surround: 'Surrounds',
  height: 'Heights',
  lfe: 'LFE',
};

const CENTRE = {
  mark: 'centre',
  name: 'Centre of energy',
  help: 'The mean direction of all speakers, by their power. It lies near the head when sound comes from all round.',
};
const LEVEL_MARKS = [
  { mark: 'beam', name: 'Level', help: "Each speaker's RMS level. The scale follows the loudest." },
  CENTRE,
];
const SPLIT_MARKS = [
  { mark: 'beam', name: 'Direct', help: "Each speaker's direct sound. The scale follows the loudest speaker." },
  {
    mark: 'haze',
    name: 'Diffuse',
    help: 'The ambience in each direction, on the same scale. The heights have a curve of their own.',
  },
  {
    mark: 'spark',
    name: 'Bands',
    help: "The direction of each band's direct sound: bass near the head, and treble near the rim.",
  },
  {
    mark: 'onset',
    name: 'Attacks',
    help: 'The front of the rim lights up while an attack pulls the ambience forward.',
  },
  CENTRE,
];

export function RoomLegend({ isSplit }: { isSplit: boolean }): ReactElement {
  return (
    <ul className="room-legend" aria-label="Key to the picture">
      {(isSplit ? SPLIT_MARKS : LEVEL_MARKS).map(({ mark, name, help }) => (
        <Tooltip key={mark} text={help} side="right">
          <li>
            <i className={mark} />
            {name}
          </li>
        </Tooltip>
      ))}
    </ul>
  );
}

/** The key to the colours, in which a click solos a whole group. */
export function GroupSolos({ speakers, disabled }: { speakers: readonly Speaker[]; disabled: boolean }): ReactElement {
  const soloed = useProject((project) => project.monitor.soloed);
  return (
    <div className="room-groups">
      {Object.entries(GROUP_NAMES).map(([group, groupName]) => {
        const names = speakers.filter((speaker) => groupOf(speaker) === group).map(({ name }) => name);
        return (
          names.length > 0 && (
            <Tooltip key={group} text={`Solos ${names.join(', ')}.`} side="left">
              <button
                type="button"
                className={`ink-${group}`}
                aria-label={`Solo group ${groupName}`}
                aria-pressed={names.every((name) => soloed.includes(name))}
                disabled={disabled}
                onClick={(): void => toggleSolo(names)}
              >
                {groupName}
              </button>
            </Tooltip>
          )
        );
      })}
    </div>
  );
}
