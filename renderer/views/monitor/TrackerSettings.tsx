import { Crosshair } from 'lucide-react';
import type { ReactElement } from 'react';
import type { TrackerStatus } from '../../../main/api/schemas/tracker.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Message } from '../../controls/Message.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { useLiveText } from '../../frame/use-live-text.ts';
import { useTrackerStatus } from '../../store/engine.ts';
import { tell } from '../../store/notices.ts';
import { setTracker, useSettings } from '../../store/settings.ts';

const PROTOCOLS = [
  { value: 'off', label: 'Off' },
  { value: 'osc', label: 'OSC', help: '/ypr, /quaternion and the like, over UDP. The usual port is 9000.' },
  { value: 'opentrack', label: 'opentrack', help: 'opentrack’s “UDP over network”. The usual port is 4242.' },
] as const;

const PORT = { min: 1, max: 65_535, unit: '', step: 1, integer: true, nullMeans: 'auto' } as const;
const AXES = [
  ['invertYaw', 'Yaw'],
  ['invertPitch', 'Pitch'],
  ['invertRoll', 'Roll'],
] as const;

function describe({ port, received, ignored }: TrackerStatus): string {
  return port === null ? 'Not listening' : `Port ${port}: ${received} received, ${ignored} ignored`;
}

function Listening(): ReactElement {
  const tracker = useSettings((settings) => settings.tracker);
  const problem = useTrackerStatus((status) => status.problem);
  return (
    <>
      <Field label="Port" help="The UDP port that the tracker sends to.">
        <NumberField
          label="Port"
          scale={PORT}
          value={tracker.port}
          defaultValue={null}
          onChange={(port): void => setTracker({ port })}
        />
        <Button
          className="grow"
          icon={Crosshair}
          help="Sets the direction that you face now as the front"
          onClick={(): void => tell('tracker.recentre', {})}
        >
          Recentre
        </Button>
      </Field>
      <Field label="Invert" help="Trackers disagree on signs. Invert an axis on which the room turns with you.">
        {AXES.map(([key, axis]) => (
          <Button
            key={key}
            className="grow"
            label={`Invert ${axis}`}
            pressed={tracker[key]}
            onClick={(): void => setTracker({ [key]: !tracker[key] })}
          >
            {axis}
          </Button>
        ))}
      </Field>
      <Toggle
        label="Accept other machines"
        help="Listens on the network, for a phone say, and not on this machine alone."
        checked={tracker.openToNetwork}
        onChange={(openToNetwork): void => setTracker({ openToNetwork })}
      />
      <p className="faint" ref={useLiveText(useTrackerStatus, describe)} />
      {problem && <Message text={problem} />}
    </>
  );
}

export function TrackerSettings(): ReactElement {
  const protocol = useSettings(({ tracker }) => tracker.protocol);
  return (
    <div className="params">
      <Field label="Tracker" help="A head tracker keeps the speakers in place while you turn.">
        <Segmented
          label="Tracker"
          options={PROTOCOLS}
          value={protocol}
          onChange={(value): void => setTracker({ protocol: value })}
        />
      </Field>
      {protocol !== 'off' && <Listening />}
    </div>
  );
}
