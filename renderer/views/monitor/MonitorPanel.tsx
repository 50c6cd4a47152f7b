import { AudioLines, Ruler, Scale, Settings } from 'lucide-react';
import type { ReactElement } from 'react';
import { attempt, COMMANDS } from '../../actions/commands.ts';
import { Button } from '../../controls/Button.tsx';
import { Field } from '../../controls/Field.tsx';
import { Popover } from '../../controls/Popover.tsx';
import { useEngine } from '../../store/engine.ts';
import { setListening } from '../../store/monitor.ts';
import { tell } from '../../store/notices.ts';
import { useProject } from '../../store/project.ts';
import { setOutput, useSettings } from '../../store/settings.ts';
import { AudioSettings } from './AudioSettings.tsx';
import { DeviceSelect } from './DeviceSelect.tsx';
import { Headphones } from './Headphones.tsx';
import { MonitorProblems } from './MonitorProblems.tsx';
import { MonitorStage } from './MonitorStage.tsx';
import { SoloPad } from './SoloPad.tsx';
import './monitor.css';

function SpeakerCheck(): ReactElement {
  const speaker = useEngine((status) => status.checkingSpeaker);
  return (
    <Button
      className="grow"
      icon={AudioLines}
      help="Walks pink noise round the speakers, to check the route and set the trims"
      pressed={speaker !== null}
      onClick={(): void => tell('monitor.checkSpeakers', { running: speaker === null })}
    >
      {speaker === null ? 'Check' : `Check: ${speaker}`}
    </Button>
  );
}

function Speakers(): ReactElement {
  const trigger = (
    <Button className="grow" icon={Ruler} help="Trim, delay, polarity and bass management">
      Align…
    </Button>
  );
  return (
    <Field label="Room">
      <Popover title="Speaker alignment" trigger={trigger}>
        <div className="alignment stack">
          <MonitorProblems />
          <MonitorStage type="speakers" />
          <div className="row">
            <SpeakerCheck />
          </div>
        </div>
      </Popover>
      <SpeakerCheck />
    </Field>
  );
}

function Output(): ReactElement {
  const deviceId = useSettings(({ output }) => output.deviceId);
  return (
    <Field label="Output">
      <DeviceSelect direction="outputs" deviceId={deviceId} onChange={(id): void => setOutput({ deviceId: id })} />
      <Popover title="Audio settings" trigger={<Button icon={Settings} label="Audio settings" />}>
        <AudioSettings />
      </Popover>
    </Field>
  );
}

export function MonitorPanel(): ReactElement {
  const output = useProject(({ monitor }) => monitor.output);
  const dim = useProject(({ monitor }) => monitor.dim);
  const isMatched = useProject(({ monitor }) => monitor.matchLoudness);
  const isChecking = useEngine((status) => status.checkingSpeaker !== null);
  return (
    <section className="monitor" aria-label="Monitor">
      <div className="panel-header">
        <h2 className="heading">Monitor</h2>
        <Button
          icon={Scale}
          help="Plays Source, Processed, Fold-down and Mono at one loudness, so that louder does not pass for better"
          pressed={isMatched}
          onClick={(): void => setListening({ matchLoudness: !isMatched })}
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
        <SoloPad />
        <MonitorProblems />
        <div className="params">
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
