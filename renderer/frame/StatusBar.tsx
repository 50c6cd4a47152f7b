import { Info, Keyboard } from 'lucide-react';
import type { ReactElement } from 'react';
import type { EngineStatus } from '../../main/api/schemas/engine.ts';
import { Button } from '../controls/Button.tsx';
import { Tooltip } from '../controls/Tooltip.tsx';
import { brief, counted, formatRate } from '../format.ts';
import { showSheet } from '../store/app.ts';
import { useEngine } from '../store/engine.ts';
import { runProgress, useExports } from '../store/exports.ts';
import { useActiveSource, useInspection } from '../store/source-info.ts';
import { deviceLabel } from '../views/monitor/DeviceSelect.tsx';
import { useLiveText } from './use-live-text.ts';

function describeStream({ state, sampleRate, bufferFrames, latencyMs, load }: EngineStatus): string {
  const parts = [sampleRate > 0 && formatRate(sampleRate), bufferFrames > 0 && `${bufferFrames} frames`];
  if (state === 'playing') parts.push(`${Math.round(latencyMs)} ms`, `load ${Math.round(100 * load)} %`);
  return ['·', ...parts.filter(Boolean).map((part) => `${part}  ·`)].join('  ');
}

function Dropouts(): ReactElement {
  const dropouts = useEngine((status) => status.dropouts);
  return (
    <Tooltip text="Gaps in the sound. If there are any, choose a larger buffer in the audio settings." side="top">
      <span data-warning={dropouts > 0}>{counted(dropouts, 'dropout')}</span>
    </Tooltip>
  );
}

function EngineNotices(): ReactElement {
  // The list of sources shows these already.
  const shown = useInspection(useActiveSource())?.info?.warnings ?? [];
  const notices = useEngine((status) => status.notices).filter((notice) => !shown.includes(notice));
  return (
    <Tooltip text={notices.join('\n\n')} side="top">
      <p className="status-notice" role="status">
        {notices.length > 0 && <Info aria-hidden />}
        <span className="ellipsis">{brief(notices.join(' '))}</span>
      </p>
    </Tooltip>
  );
}

function QueueProgress(): ReactElement | null {
  const progress = useExports(({ jobs }) => runProgress(jobs));
  if (progress === null) return null;
  return (
    <Button variant="quiet" help="Show the queue" onClick={(): void => showSheet('export')}>
      Writing {Math.floor(100 * progress)} %
      <progress className="progress" value={progress} aria-label="Queue" />
    </Button>
  );
}

export function StatusBar(): ReactElement {
  const state = useEngine((status) => status.state);
  const device = useEngine((status) => status.device);
  return (
    <section className="status-bar" aria-label="Status">
      <span className="status-light" data-state={state} role="img" aria-label={state} />
      <span className="status-device ellipsis">{device ? deviceLabel(device) : 'No device'}</span>
      <span className="status-stream" ref={useLiveText(useEngine, describeStream)} />
      <Dropouts />
      <EngineNotices />
      <QueueProgress />
      <Button icon={Keyboard} label="Shortcuts" variant="quiet" onClick={(): void => showSheet('shortcuts')} />
    </section>
  );
}
