import { AudioLines, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { groupOf, isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import type { SpeakerSet } from '../../../main/api/schemas/studio.ts';
import { withSpeakers } from '../../../main/plan/studio/set-edits.ts';
import { layoutOfSet, routeOfSet, withRoute } from '../../../main/plan/studio/speaker-set.ts';
import { attempt } from '../../actions/commands.ts';
import { startSpeakerCheck, stopSpeakerCheck } from '../../actions/studio.ts';
import { Button } from '../../controls/Button.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { useEngine } from '../../store/engine.ts';
import { deviceInUse, editRoomSpeaker, editSpeakerSet } from '../../store/speaker-sets.ts';
import { usualPlaceOf } from '../speakers/layout-edits.ts';
import { OutputSelect } from './OutputSelect.tsx';

const COLUMNS = [
  {
    key: 'azimuthDeg',
    label: 'Azimuth',
    help: '0° is ahead, and positive is to the left.',
    scale: { min: -180, max: 180, unit: '°', step: 1 },
  },
  {
    key: 'elevationDeg',
    label: 'Elevation',
    help: 'Elevation above ear level.',
    scale: { min: -90, max: 90, unit: '°', step: 1 },
  },
  {
    key: 'distanceM',
    label: 'Distance',
    help: 'From the listener. Nearer speakers are delayed to arrive with the farthest; one without a distance is left alone.',
    scale: { min: 0.05, max: 50, unit: 'm', step: 0.01, nullMeans: 'off' },
  },
  { key: 'trimDb', label: 'Trim', help: 'The speaker’s level.', scale: { min: -24, max: 12, unit: 'dB', step: 0.1 } },
  {
    key: 'delayMs',
    label: 'Delay',
    help: 'Added to the delay for its distance.',
    scale: { min: 0, max: 200, unit: 'ms', step: 0.1 },
  },
] as const;

export function setRoomSpeakers(label: string, speakers: readonly Speaker[]): void {
  editSpeakerSet(label, (set) => withSpeakers(set, speakers, deviceInUse()));
}

function Row({ set, column }: { set: SpeakerSet; column: number }): ReactElement {
  const { speakers } = layoutOfSet(set);
  const speaker = set.speakers[column];
  const { name } = speaker;
  const isChecked = useEngine((status) => status.checkingSpeaker === name);
  const defaults = { ...usualPlaceOf(speakers, speakers[column]), distanceM: null, trimDb: 0, delayMs: 0 };
  return (
    <tr>
      <th scope="row" style={{ color: `var(--${groupOf(speakers[column])})` }}>
        {name}
      </th>
      <td>
        <OutputSelect
          label={`${name} Output`}
          route={routeOfSet(set)}
          column={column}
          onChange={(route): void => editSpeakerSet(`output of ${name}`, (room) => withRoute(room, route))}
        />
      </td>
      {COLUMNS.map(({ key, label, scale }) => (
        <td key={key} data-unset={scale.unit !== '°' && speaker[key] === defaults[key]}>
          <NumberField<number | null>
            label={`${name} ${label}`}
            scale={scale}
            value={speaker[key]}
            defaultValue={defaults[key]}
            disabled={scale.unit === '°' && isLfe(speaker)}
            onChange={(value): void => editRoomSpeaker(name, { [key]: value })}
          />
        </td>
      ))}
      <td className="speaker-actions">
        <Button
          className="icon-only"
          label={`${name} Polarity`}
          help="Inverts the speaker"
          pressed={speaker.polarity < 0}
          onClick={(): void => editRoomSpeaker(name, { polarity: speaker.polarity < 0 ? 1 : -1 })}
        >
          Ø
        </Button>
        <Button
          icon={AudioLines}
          label={`Noise on ${name}`}
          pressed={isChecked}
          onClick={attempt(() => (isChecked ? stopSpeakerCheck() : startSpeakerCheck(name)))}
        />
        <Button
          icon={X}
          variant="quiet"
          label={`Remove ${name} from the set`}
          disabled={speakers.length === 1}
          onClick={(): void => setRoomSpeakers(`removing ${name}`, speakers.toSpliced(column, 1))}
        />
      </td>
    </tr>
  );
}

/** A row for each speaker of the room. Tab goes from field to field, as in any form. */
export function SpeakerTable({ set }: { set: SpeakerSet }): ReactElement {
  return (
    <table className="per-speaker">
      <thead>
        <tr>
          <th scope="col">
            <span className="visually-hidden">Speaker</span>
          </th>
          <th scope="col">Output</th>
          {COLUMNS.map(({ key, label, help }) => (
            <Tooltip key={key} text={help} side="top">
              <th scope="col">{label}</th>
            </Tooltip>
          ))}
          <th scope="col" className="speaker-actions">
            <span className="visually-hidden">Polarity, noise and removal</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {set.speakers.map(({ name }, column) => (
          <Row key={name} set={set} column={column} />
        ))}
      </tbody>
    </table>
  );
}
