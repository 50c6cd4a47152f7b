import { CopyPlus, FolderOpen, Plus, Save, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, layoutLabel, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { SpeakerSet } from '../../../main/api/schemas/studio.ts';
import { activeSpeakerSet } from '../../../main/plan/studio/active.ts';
import { layoutOfSet } from '../../../main/plan/studio/speaker-set.ts';
import { attempt } from '../../actions/commands.ts';
import { exportSpeakerSet, importSpeakerSet } from '../../actions/studio.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Menu, MenuItem } from '../../controls/Menu.tsx';
import { Message } from '../../controls/Message.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import { Locked } from '../../controls/params/Locked.tsx';
import { Select } from '../../controls/Select.tsx';
import { Slider } from '../../controls/Slider.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { useEngine } from '../../store/engine.ts';
import { usePlan } from '../../store/plan.ts';
import {
  addSpeakerSet,
  chooseSpeakerSet,
  deleteSpeakerSet,
  editSpeakerSet,
  renameSpeakerSet,
  roomInUse,
  setRoomLayout,
} from '../../store/speaker-sets.ts';
import { useStudio } from '../../store/studio.ts';
import { addableSpeakers, describePlace } from '../speakers/layout-edits.ts';
import { DeviceSelect } from './DeviceSelect.tsx';
import { MonitorProblems } from './MonitorProblems.tsx';
import { SpeakerCheck } from './SpeakerCheck.tsx';
import { SpeakerTable, setRoomSpeakers } from './SpeakerTable.tsx';

const CROSSOVER = { min: 40, max: 250, unit: 'Hz', step: 5, logScale: true, nullMeans: 'off' } as const;
const LFE_GAIN = { min: -20, max: 15, unit: 'dB', step: 0.5 };
const STANDARD_LFE_GAIN_DB = 10;
const LAYOUTS = STANDARD_LAYOUTS.map(({ name }) => ({ value: name, label: name }));

function Bass({ set }: { set: SpeakerSet }): ReactElement {
  const setGain = (lfeGainDb: number): void => editSpeakerSet('LFE gain', () => ({ lfeGainDb }));
  const isStandard = set.lfeGainDb === STANDARD_LFE_GAIN_DB;
  return (
    <Locked
      label="Bass management"
      reason={set.speakers.some(isLfe) ? undefined : 'the set has no subwoofer; add an LFE speaker'}
    >
      <div className="params">
        <Field
          label="Crossover"
          help="Moves the bass below this frequency from every speaker to the subwoofer (Linkwitz-Riley, 24 dB an octave)."
        >
          <Slider<number | null>
            label="Bass crossover"
            scale={CROSSOVER}
            value={set.bassHz}
            defaultValue={null}
            onChange={(bassHz): void => editSpeakerSet('bass crossover', () => ({ bassHz }))}
          />
        </Field>
        <Field label="LFE gain" help="Raises the LFE channel alone, with or without a crossover.">
          <Button
            className="grow"
            help="The standard gain, for a subwoofer trimmed to the level of the other speakers"
            pressed={isStandard}
            onClick={(): void => setGain(isStandard ? 0 : STANDARD_LFE_GAIN_DB)}
          >
            LFE +10 dB
          </Button>
          <NumberField label="LFE gain" scale={LFE_GAIN} value={set.lfeGainDb} defaultValue={0} onChange={setGain} />
        </Field>
      </div>
    </Locked>
  );
}

function Speakers({ set }: { set: SpeakerSet }): ReactElement {
  const layout = layoutOfSet(set);
  const { speakers } = layout;
  return (
    <Field label="Speakers" help="The speakers that the room has. Those that stay keep their output and alignment.">
      <Select
        label="Speakers in the room"
        value={layoutLabel(layout)}
        options={LAYOUTS}
        onChange={(name): void => setRoomLayout(parseLayout(name))}
      />
      <Menu
        trigger={<Button icon={Plus} label="Add a speaker to the set" disabled={speakers.length >= MAX_CHANNELS} />}
      >
        {addableSpeakers(speakers).map((speaker) => (
          <MenuItem
            key={speaker.name}
            label={speaker.name}
            aside={describePlace(speaker)}
            onSelect={(): void => setRoomSpeakers(`adding ${speaker.name}`, [...speakers, speaker])}
          />
        ))}
      </Menu>
    </Field>
  );
}

export function SpeakerSetEditor(): ReactElement {
  const hasSet = useStudio(activeSpeakerSet) !== null;
  // Without a set, the room follows these.
  useEngine((status) => status.route);
  usePlan((plan) => plan.output);
  const set = roomInUse();
  return (
    <div className="speaker-set stack">
      {!hasSet && (
        <Message
          kind="note"
          text="No speaker set is in use, so each layout plays on the device’s usual outputs. Any change here makes one."
        />
      )}
      <MonitorProblems />
      <Field label="Name">
        <TextField label="Speaker set name" value={set.name} onCommit={renameSpeakerSet} />
        <Button
          icon={CopyPlus}
          label="New speaker set"
          help="A new set, copied from this one"
          onClick={attempt(() => chooseSpeakerSet(addSpeakerSet(set)))}
        />
        <Button icon={FolderOpen} label="Import a speaker set" onClick={attempt(importSpeakerSet)} />
        <Button icon={Save} label="Save the set as a file" onClick={attempt(exportSpeakerSet)} />
        <Button icon={Trash2} label="Delete the speaker set" disabled={!hasSet} onClick={deleteSpeakerSet} />
      </Field>
      <div className="columns">
        <div className="params">
          <Field label="Device" help="The device that these speakers are wired to.">
            <DeviceSelect
              direction="outputs"
              isOwn
              deviceId={set.deviceId}
              onChange={(deviceId): void => editSpeakerSet('device of the speaker set', () => ({ deviceId }))}
            />
          </Field>
          <Speakers set={set} />
        </div>
        <Bass set={set} />
      </div>
      <SpeakerTable set={set} />
      <div className="row">
        <SpeakerCheck />
        {hasSet && (
          <Button
            help="Plays each layout on the device’s usual outputs. The set is kept."
            onClick={(): void => chooseSpeakerSet(null)}
          >
            Use no set
          </Button>
        )}
      </div>
    </div>
  );
}
