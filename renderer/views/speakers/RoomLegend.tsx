import type { ReactElement } from 'react';
import { Tooltip } from '../../controls/Tooltip.tsx';

const CENTRE = {
  mark: 'centre',
  name: 'Centre of energy',
  help: 'The mean direction of all speakers, by their power. It is near the listener when sound comes from all round.',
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
    help: 'The ambience in each direction, on the same scale. The heights have a curve of their own, whose scale ends at their ring.',
  },
  {
    mark: 'spark',
    name: 'Bands',
    help: "The direction of each band's direct sound: bass near the listener, and treble near the rim.",
  },
  {
    mark: 'onset',
    name: 'Transients',
    help: 'The front of the rim lights up while a transient pulls the ambience forward.',
  },
  CENTRE,
];

export function RoomLegend({ isSplit }: { isSplit: boolean }): ReactElement {
  return (
    <ul className="room-legend" aria-label="Legend">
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
