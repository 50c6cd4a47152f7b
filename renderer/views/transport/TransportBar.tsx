import { Circle, Download, Pause, Play, Redo2, Repeat, SkipBack, Undo2, Volume2, VolumeX } from 'lucide-react';
import type { ReactElement } from 'react';
import { DEFAULT_VOLUME_DB } from '../../../main/api/schemas/studio.ts';
import { activeVolumeDb } from '../../../main/plan/studio/active.ts';
import { attempt, COMMANDS, type Command, shortcutOf } from '../../actions/commands.ts';
import { toggleRecording } from '../../actions/transport.ts';
import { Button } from '../../controls/Button.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { Slider } from '../../controls/Slider.tsx';
import { useEngine } from '../../store/engine.ts';
import { setListening, useListening } from '../../store/monitor.ts';
import { useHistory, useProject } from '../../store/project.ts';
import { activeSourceOf } from '../../store/source-info.ts';
import { setStudio, setVolume, useStudio } from '../../store/studio.ts';
import { Clock } from './Clock.tsx';
import { ProjectMenu } from './ProjectMenu.tsx';
import './transport.css';

const LISTEN_TO = [
  { value: 'source', label: 'Source', help: 'Hear the source, before the chain (1)' },
  { value: 'processed', label: 'Processed', help: 'Hear the chain’s output, which is what is exported (2)' },
  { value: 'foldDown', label: 'Fold-down', help: 'Hear the output folded down (3)' },
  { value: 'mono', label: 'Mono', help: 'Hear the output summed to mono (4)' },
] as const;

const OUTPUTS = [
  { value: 'speakers', label: 'Speakers', help: 'Send each channel to its own output (H)' },
  { value: 'headphones', label: 'Headphones', help: 'Hear every speaker in a simulated room, on two outputs (H)' },
] as const;

const VOLUME = { min: -80, max: 12, unit: 'dB', step: 0.5, impliesMinus: true };

function bound(command: Command, label = command.label): { label: string; help: string; onClick(): void } {
  return { label, help: `${label} (${shortcutOf(command)})`, onClick: attempt(command.run) };
}

function UndoButtons(): ReactElement {
  const canUndo = useHistory(({ past }) => past.length > 0);
  const canRedo = useHistory(({ future }) => future.length > 0);
  return (
    <div className="undo-buttons">
      <Button icon={Undo2} variant="quiet" disabled={!canUndo} {...bound(COMMANDS.undo)} />
      <Button icon={Redo2} variant="quiet" disabled={!canRedo} {...bound(COMMANDS.redo)} />
    </div>
  );
}

function PlayButtons(): ReactElement {
  const isPlaying = useEngine((status) => status.state === 'playing');
  const isRecording = useEngine((status) => status.recording !== null);
  const kind = useProject((project) => activeSourceOf(project)?.kind);
  const loop = useProject((project) => project.loop);
  return (
    <div className="row tight" data-tab-group>
      <Button icon={SkipBack} variant="quiet" disabled={kind !== 'file'} {...bound(COMMANDS.toStart)} />
      <Button
        icon={isPlaying ? Pause : Play}
        variant="primary"
        className="play-button"
        disabled={!kind && !isPlaying}
        {...bound(COMMANDS.togglePlay, isPlaying ? 'Pause' : 'Play')}
      />
      {kind === 'live' || isRecording ? (
        <Button
          icon={Circle}
          variant="quiet"
          className="record-button"
          label="Record"
          help="Record the chain’s output to a file"
          pressed={isRecording}
          onClick={attempt(toggleRecording)}
        />
      ) : (
        <Button icon={Repeat} variant="quiet" pressed={loop} {...bound(COMMANDS.toggleLoop)} />
      )}
    </div>
  );
}

function Volume(): ReactElement {
  const volumeDb = useStudio(activeVolumeDb);
  const mute = useListening((listening) => listening.mute);
  return (
    <div className="volume" data-muted={mute}>
      <Button icon={mute ? VolumeX : Volume2} variant="quiet" pressed={mute} {...bound(COMMANDS.mute)} />
      <Slider
        label="Volume"
        help="Speakers have one volume, and each headphone profile its own. It has no effect on exports."
        scale={VOLUME}
        value={volumeDb}
        defaultValue={DEFAULT_VOLUME_DB}
        onChange={setVolume}
      />
    </div>
  );
}

export function TransportBar(): ReactElement {
  const listenTo = useListening((listening) => listening.listenTo);
  const output = useStudio((studio) => studio.listenOn);
  return (
    <section className="transport" aria-label="Transport">
      <div className="transport-project" data-tab-group>
        <ProjectMenu />
        <UndoButtons />
      </div>
      <PlayButtons />
      <Clock />
      <div className="transport-listening">
        <Segmented
          label="Listen to"
          options={LISTEN_TO}
          value={listenTo}
          onChange={(value): void => setListening({ listenTo: value })}
        />
        <Segmented
          label="Listen on"
          options={OUTPUTS}
          value={output}
          onChange={(value): void => setStudio({ listenOn: value })}
        />
      </div>
      <Volume />
      <Button icon={Download} className="export-button" {...bound(COMMANDS.export, 'Export')}>
        Export…
      </Button>
    </section>
  );
}
