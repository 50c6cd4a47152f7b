import { Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { activeSpeakerSet } from '../../../main/plan/studio/active.ts';
import { Button } from '../../controls/Button.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import { Select } from '../../controls/Select.tsx';
import { toggleMute, toggleSolo, useListening } from '../../store/monitor.ts';
import { useStudio } from '../../store/studio.ts';
import { moveInRoom, useSpeakersAtDistance } from './distances.ts';
import { DISTANCE_RANGE_M, distanceOf, usualPlaceOf } from './layout-edits.ts';
import { type Room, setSpeakers } from './room.ts';

interface SpeakerBarProps {
  readonly room: Room;
  readonly speaker: Speaker;
  readonly isMirrored: boolean;
  onSelect(name: string): void;
}

const FIELDS = [
  {
    key: 'azimuthDeg',
    label: 'Azimuth',
    help: '0° is ahead, and positive is to the left.',
    scale: { min: -180, max: 180, unit: '°', step: 1 },
  },
  {
    key: 'elevationDeg',
    label: 'Elevation',
    help: 'Elevation above ear level. Beyond 20° a speaker counts as a height speaker.',
    scale: { min: -90, max: 90, unit: '°', step: 1 },
  },
  {
    key: 'distanceM',
    label: 'Distance',
    help: 'From the listener. It is kept in the speaker set, which aligns the speakers by it, and changes no export.',
    scale: { min: DISTANCE_RANGE_M[0], max: DISTANCE_RANGE_M[1], unit: 'm', step: 0.05, logScale: true },
  },
] as const;

/** The selected speaker's place, in figures. */
export function SpeakerBar({ room, speaker, isMirrored, onSelect }: SpeakerBarProps): ReactElement {
  const { speakers } = room.layout;
  const { name } = speaker;
  const isSoloed = useListening(({ soloed }) => soloed.includes(name));
  const isMuted = useListening(({ muted }) => muted.includes(name));
  const placed = useSpeakersAtDistance(room)[speakers.indexOf(speaker)];
  const isInSet = useStudio(
    (studio) => activeSpeakerSet(studio)?.speakers.some((other) => other.name === name) ?? true,
  );
  const usual = usualPlaceOf(speakers, speaker);
  const figuresOf = (of: Speaker): Required<Speaker> => ({ ...of, distanceM: distanceOf(of) });
  const options = speakers.map((other) => ({ value: other.name, label: other.name }));

  return (
    <div className="row speaker-bar" data-tab-group>
      <Select label="Selected speaker" value={name} options={options} onChange={onSelect} />
      {FIELDS.map(({ key, label, help, scale }) => (
        <span key={key} className="row tight">
          <span className="faint">{label}</span>
          <NumberField
            label={`${label} of ${name}`}
            help={
              key === 'distanceM' && room.binaural
                ? 'From the listener. A farther virtual speaker is later and quieter.'
                : help
            }
            scale={scale}
            value={figuresOf(placed)[key]}
            defaultValue={figuresOf(usual)[key]}
            disabled={key === 'distanceM' ? !isInSet && !room.binaural : isLfe(speaker)}
            onChange={(value): void => moveInRoom(room, name, { [key]: value }, isMirrored)}
          />
        </span>
      ))}
      <span className="row tight">
        <Button
          className="icon-only"
          label={`Solo ${name}`}
          pressed={isSoloed}
          disabled={!!room.binaural}
          onClick={(): void => toggleSolo([name])}
        >
          S
        </Button>
        <Button
          className="icon-only"
          label={`Mute ${name}`}
          pressed={isMuted}
          disabled={!!room.binaural}
          onClick={(): void => toggleMute([name])}
        >
          M
        </Button>
        <Button
          icon={Trash2}
          label={`Remove ${name}`}
          disabled={speakers.length === 1}
          onClick={(): void => setSpeakers(speakers.filter((other) => other !== speaker))}
        />
      </span>
    </div>
  );
}
