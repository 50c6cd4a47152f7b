import type { ReactElement } from 'react';
import { create } from 'zustand';
import { Segmented } from '../../controls/Segmented.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { usePlan } from '../../store/plan.ts';
import { LayoutTools } from './LayoutTools.tsx';
import { RoomLegend } from './RoomLegend.tsx';
import { RoomPicture } from './RoomPicture.tsx';
import { roomOf } from './room.ts';
import { SpeakerBar } from './SpeakerBar.tsx';
import './speakers.css';

const PROJECTIONS = [
  {
    value: 'dome',
    label: 'Dome',
    help: 'Directions: ear level on the rim, and heights inside. Drag a speaker inwards to raise it.',
  },
  { value: 'plan', label: 'Floor plan', help: 'Distances, to scale. Drag a speaker outwards to move it away.' },
] as const;

/** Kept while another tab is shown. */
const useChoices = create(() => ({ selectedName: '', projection: 'dome', isMirrored: true }));
const setSelectedName = (selectedName: string): void => useChoices.setState({ selectedName });
const setProjection = (projection: string): void => useChoices.setState({ projection });
const setMirrored = (isMirrored: boolean): void => useChoices.setState({ isMirrored });

export function SpeakersView(): ReactElement {
  const room = roomOf(usePlan());
  const { layout, binaural } = room;
  const { selectedName, projection, isMirrored } = useChoices();
  const selected = layout.speakers.find(({ name }) => name === selectedName) ?? layout.speakers[0];

  return (
    <div className="view speakers-view">
      <div className="row speakers-tools" data-tab-group>
        <LayoutTools layout={layout} onAdd={setSelectedName} />
        <span className="grow ellipsis faint">{binaural && 'Virtual speakers of the Binaural stage'}</span>
        <Toggle
          label="Move in pairs"
          help="Moving a speaker moves its partner on the other side too."
          checked={isMirrored}
          onChange={setMirrored}
        />
        <Segmented label="Picture" value={projection} options={PROJECTIONS} onChange={setProjection} />
      </div>
      <RoomPicture
        room={room}
        showsDistance={projection === 'plan'}
        isMirrored={isMirrored}
        selected={selected}
        onSelect={setSelectedName}
      >
        <RoomLegend isSplit={room.isSplit} />
      </RoomPicture>
      <SpeakerBar room={room} speaker={selected} isMirrored={isMirrored} onSelect={setSelectedName} />
    </div>
  );
}
