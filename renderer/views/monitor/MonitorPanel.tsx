import { Ruler, Scale, Settings } from 'lucide-react';
import type { ReactElement } from 'react';
import { attempt, COMMANDS } from '../../actions/commands.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Popover } from '../../controls/Popover.tsx';
import { useEngine } from '../../store/engine.ts';
import { useListening } from '../../store/monitor.ts';
import { chooseSpeakerSet } from '../../store/speaker-sets.ts';
import { chooseOutputDevice, setStudio, useOutputDeviceId, useStudio } from '../../store/studio.ts';
import { AudioSettings } from './AudioSettings.tsx';
import { DeviceSelect } from './DeviceSelect.tsx';
import { Headphones } from './Headphones.tsx';
import { MonitorProblems } from './MonitorProblems.tsx';
import { ProjectOffer } from './ProjectOffer.tsx';
import { SetupButtons } from './SetupButtons.tsx';
import { SoloPad } from './SoloPad.tsx';
import { SpeakerCheck } from './SpeakerCheck.tsx';
import { SpeakerSetEditor } from './SpeakerSetEditor.tsx';
import { WhySilent } from './WhySilent.tsx';
import './monitor.css';

function Speakers(): ReactElement {
  const sets = useStudio((studio) => studio.speakerSets);
  const setId = useStudio((studio) => studio.speakerSetId);
  const trigger = (
    <Button className="grow" icon={Ruler} help="The room’s speakers: outputs, trims, distances and bass management">
      Set up…
    </Button>
  );
  return (
    <>
      {sets.length > 0 && (
        <SetupButtons label="Speaker sets" setups={sets} chosenId={setId} onChoose={chooseSpeakerSet} />
      )}
      <Field label="Room">
        <Popover title="Speaker set" trigger={trigger}>
          <SpeakerSetEditor />
        </Popover>
        <SpeakerCheck />
      </Field>
    </>
  );
}

function Output(): ReactElement {
  const deviceId = useOutputDeviceId();
  return (
    <Field label="Output">
      <DeviceSelect direction="outputs" deviceId={deviceId} onChange={chooseOutputDevice} />
      <Popover title="Audio settings" trigger={<Button icon={Settings} label="Audio settings" />}>
        <AudioSettings />
      </Popover>
    </Field>
  );
}

export function MonitorPanel(): ReactElement {
  const output = useStudio((studio) => studio.listenOn);
  const dim = useListening((listening) => listening.dim);
  const isMatched = useStudio((studio) => studio.matchLoudness);
  const isChecking = useEngine((status) => status.checkingSpeaker !== null);
  return (
    <section className="monitor" aria-label="Monitor">
      <div className="panel-header" data-tab-group>
        <h2 className="heading">Monitor</h2>
        <Button
          icon={Scale}
          help="Plays Source, Processed, Fold-down and Mono at one loudness, for a level-matched comparison"
          pressed={isMatched}
          onClick={(): void => setStudio({ matchLoudness: !isMatched })}
        >
          Match
        </Button>
        <Button
          className="dim-button"
          help="Lowers the volume for a moment (D)"
          pressed={dim}
          onClick={attempt(COMMANDS.dim.run)}
        >
          Dim
        </Button>
      </div>
      <div className="monitor-body">
        <WhySilent />
        <ProjectOffer />
        <SoloPad />
        <MonitorProblems />
        <div className="params" data-tab-group>
          {output === 'headphones' ? <Headphones /> : <Speakers />}
          {/* The noise goes on after a switch to headphones, so the button that stops it stays too. */}
          {output === 'headphones' && isChecking && (
            <div className="row">
              <SpeakerCheck />
            </div>
          )}
          <Output />
        </div>
      </div>
    </section>
  );
}
