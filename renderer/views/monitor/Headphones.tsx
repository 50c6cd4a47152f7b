import { SlidersHorizontal } from 'lucide-react';
import type { ReactElement } from 'react';
import { abilitiesOf } from '../../../dsp/core/plan.ts';
import { activeProfile } from '../../../main/plan/studio/active.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Popover } from '../../controls/Popover.tsx';
import { FileField } from '../../controls/params/FileField.tsx';
import { Toggle } from '../../controls/Toggle.tsx';
import { chooseProfile, editProfile } from '../../store/headphones.ts';
import { editProject, useProject } from '../../store/project.ts';
import { useShownChain } from '../../store/shown-chain.ts';
import { useStudio } from '../../store/studio.ts';
import { EqCurve } from '../stage-views/EqCurve.tsx';
import { BinauralControls } from './BinauralControls.tsx';
import { MonitorProblems } from './MonitorProblems.tsx';
import { ProfileSettings } from './ProfileSettings.tsx';
import { SetupButtons } from './SetupButtons.tsx';
import { TrackerSettings } from './TrackerSettings.tsx';

const HEAD_KEYS = ['hrtf', 'eq', 'lfeDb'];
const ANGLE_KEYS = ['yawDeg', 'pitchDeg', 'rollDeg'];
const EQ_HELP = 'Corrects your headphones, from an AutoEq, Equalizer APO or REW text file.';

function EqField(): ReactElement {
  const eqFile = useStudio((studio) => activeProfile(studio).eqFile);
  return (
    <Field label="EQ" help={EQ_HELP}>
      <FileField
        label="Headphone EQ"
        kind="eq"
        help={EQ_HELP}
        value={eqFile}
        onChange={(path): void => editProfile('headphone EQ', { eqFile: path })}
      />
    </Field>
  );
}

function SimulateDevice(): ReactElement | null {
  const monitor = useProject((project) => project.monitor);
  // The simulation goes on while the stage is bypassed, so that the two can be compared.
  const isForDevice = useShownChain().stages.some((item) => abilitiesOf(item).deviceSpeakers);
  if (!isForDevice) return null;
  return (
    <Toggle
      label="Simulate the small speakers"
      help="Puts the two speakers where the Widen stage expects them, to hear the result as on that device."
      checked={monitor.simulateDevice}
      onChange={(simulateDevice): void =>
        editProject('speaker simulation', { monitor: { ...monitor, simulateDevice } })
      }
    />
  );
}

function HeadphoneSettings(): ReactElement {
  return (
    <div className="columns headphone-settings">
      <div className="stack">
        <h3 className="heading">Room</h3>
        <BinauralControls shows={(key): boolean => !HEAD_KEYS.includes(key) && !ANGLE_KEYS.includes(key)} />
        <h3 className="heading">Headphones</h3>
        <EqField />
        <EqCurve />
      </div>
      <div className="stack">
        <h3 className="heading">Profile</h3>
        <ProfileSettings />
        <h3 className="heading">HRTF and head tracking</h3>
        <BinauralControls shows={(key): boolean => HEAD_KEYS.includes(key)} />
        <BinauralControls withKnobs shows={(key): boolean => ANGLE_KEYS.includes(key)} />
        <TrackerSettings />
        <MonitorProblems />
      </div>
    </div>
  );
}

export function Headphones(): ReactElement {
  const profiles = useStudio((studio) => studio.headphoneProfiles);
  const { id } = useStudio(activeProfile);
  return (
    <>
      {profiles.length > 1 && (
        <SetupButtons label="Headphone profiles" setups={profiles} chosenId={id} onChoose={chooseProfile} />
      )}
      <div className="row tight">
        <div className="grow">
          <BinauralControls shows={(key): boolean => key === 'room'} />
        </div>
        <Popover title="Headphones" trigger={<Button icon={SlidersHorizontal} label="Room, HRTF, EQ and tracker" />}>
          <HeadphoneSettings />
        </Popover>
      </div>
      <div className="params when-tall">
        <BinauralControls shows={(key): boolean => key === 'hrtf'} />
        <EqField />
      </div>
      <SimulateDevice />
    </>
  );
}
