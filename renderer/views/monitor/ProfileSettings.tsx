import { CopyPlus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { activeProfile } from '../../../main/plan/studio/active.ts';
import { attempt } from '../../actions/commands.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { useEngine } from '../../store/engine.ts';
import { addProfile, deleteProfile, editProfile, headphoneRoute, renameProfile } from '../../store/headphones.ts';
import { useStudio } from '../../store/studio.ts';
import { DeviceSelect } from './DeviceSelect.tsx';
import { OutputSelect } from './OutputSelect.tsx';

export function ProfileSettings(): ReactElement {
  const { name, deviceId } = useStudio(activeProfile);
  const isOnlyOne = useStudio((studio) => studio.headphoneProfiles.length === 1);
  // A profile without a route of its own shows the engine's.
  useEngine((status) => status.route);
  return (
    <div className="params">
      <Field label="Name">
        <TextField label="Profile name" value={name} onCommit={renameProfile} />
        <Button
          icon={CopyPlus}
          label="New profile"
          help="A new profile, copied from this one"
          onClick={attempt(() => addProfile({}))}
        />
        <Button icon={Trash2} label="Delete the profile" disabled={isOnlyOne} onClick={deleteProfile} />
      </Field>
      <Field label="Device" help="Headphones may have a device of their own.">
        <DeviceSelect
          direction="outputs"
          isOwn
          deviceId={deviceId}
          onChange={(id): void => editProfile('headphone device', { deviceId: id })}
        />
      </Field>
      <Field label="Outputs" help="The device’s outputs for the left and the right ear.">
        {['Left', 'Right'].map((side, column) => (
          <OutputSelect
            key={side}
            label={`${side} headphone output`}
            route={headphoneRoute()}
            column={column}
            onChange={(route): void => editProfile('headphone outputs', { route })}
          />
        ))}
      </Field>
    </div>
  );
}
