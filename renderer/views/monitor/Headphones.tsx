import { SlidersHorizontal } from 'lucide-react';
import type { ReactElement } from 'react';
import { abilitiesOf } from '../../../dsp/core/plan.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Popover } from '../../controls/Popover.tsx';
import { FileField } from '../../controls/params/FileField.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { editMonitor } from '../../store/monitor.ts';
import { useProject } from '../../store/project.ts';
import { EqCurve } from '../stage-views/EqCurve.tsx';
import { MonitorProblems } from './MonitorProblems.tsx';
import { MonitorStage } from './MonitorStage.tsx';
import { TrackerSettings } from './TrackerSettings.tsx';

const HEAD_KEYS = ['hrtf', 'eq', 'lfeDb'];
const ANGLE_KEYS = ['yawDeg', 'pitchDeg', 'rollDeg'];
const EQ_HELP = 'Corrects your headphones, from an AutoEq, Equalizer APO or REW text file.';

function EqField(): ReactElement {
  const eqFile = useProject(({ monitor }) => monitor.eqFile);
  return (
    <Field label="EQ" help={EQ_HELP}>
      <FileField
        label="Headphone EQ"
        kind="eq"
        help={EQ_HELP}
        value={eqFile}
        onChange={(path): void => editMonitor('headphone EQ', { eqFile: path })}
      />
    </Field>
  );
}

function SimulateDevice(): ReactElement | null {
  const isOn = useProject(({ monitor }) => monitor.simulateDevice);
  // The simulation goes on while the stage is bypassed, so that the two can be compared.
  const isForDevice = useProject(({ chain }) => chain.some((item) => abilitiesOf(item).deviceSpeakers));
  if (!isForDevice) return null;
  return (
    <Toggle
      label="Simulate the small speakers"
      help="Puts the two speakers where the Widen stage expects them, to hear the result as on that device."
      checked={isOn}
      onChange={(simulateDevice): void => editMonitor('speaker simulation', { simulateDevice })}
    />
  );
}

function HeadphoneSettings(): ReactElement {
  return (
    <div className="columns headphone-settings">
      <div className="stack">
        <h3 className="heading">Room</h3>
        <MonitorStage type="binaural" shows={(key): boolean => !HEAD_KEYS.includes(key) && !ANGLE_KEYS.includes(key)} />
        <h3 className="heading">Headphones</h3>
        <EqField />
        <EqCurve />
      </div>
      <div className="stack">
        <h3 className="heading">Head</h3>
        <MonitorStage type="binaural" shows={(key): boolean => HEAD_KEYS.includes(key)} />
        <MonitorStage type="binaural" withKnobs shows={(key): boolean => ANGLE_KEYS.includes(key)} />
        <TrackerSettings />
        <MonitorProblems />
      </div>
    </div>
  );
}

export function Headphones(): ReactElement {
  return (
    <>
      <div className="row tight">
        <div className="grow">
          <MonitorStage type="binaural" shows={(key): boolean => key === 'room'} />
        </div>
        <Popover title="Headphones" trigger={<Button icon={SlidersHorizontal} label="Room, head, EQ and tracker" />}>
          <HeadphoneSettings />
        </Popover>
      </div>
      <div className="params when-tall">
        <MonitorStage type="binaural" shows={(key): boolean => key === 'hrtf'} />
        <EqField />
      </div>
      <SimulateDevice />
    </>
  );
}
