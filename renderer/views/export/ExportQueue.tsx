import { Ban, CircleCheck, Clock, Download, FolderOpen, LoaderCircle, TriangleAlert, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { ROUTES } from '../../../main/api/contract.ts';
import type { ExportJob, ExportResult, ReachedLevel } from '../../../main/api/schemas/export.ts';
import { attempt } from '../../actions/commands.ts';
import { routeUrl } from '../../client/link.ts';
import { Button } from '../../controls/Button.tsx';
import { fileName, formatLayout, formatRate, formatTime } from '../../format.ts';
import { useApp } from '../../store/app.ts';
import { canRepeat, isUnfinished, replaceOutput, useExports } from '../../store/exports.ts';
import { tell } from '../../store/notices.ts';

const ICONS = { waiting: Clock, running: LoaderCircle, done: CircleCheck, failed: TriangleAlert, cancelled: Ban };
const STATES = { waiting: 'Waiting', running: 'Writing', done: 'Done', failed: 'Failed', cancelled: 'Cancelled' };
/** A batch of thousands would make every step of progress slow to draw. */
const MOST_SHOWN = 100;

function describe({ layout, sampleRate, frames, gainDb, skipped }: ExportResult): string {
  if (skipped) return 'Skipped: it exists';
  const gain = gainDb === 0 ? [] : [`gain ${gainDb > 0 ? '+' : '−'}${Math.abs(gainDb).toFixed(1)} dB`];
  return ['Done', formatLayout(layout), formatRate(sampleRate), formatTime(frames / sampleRate), ...gain].join(' · ');
}

function describeLevel({ integratedLufs, truePeakDbtp }: Partial<ReachedLevel>): string {
  const figure = (value: number | null | undefined, unit: string): string[] =>
    typeof value === 'number' ? [`${value.toFixed(1).replace('-', '−')} ${unit}`] : [];
  return [...figure(integratedLufs, 'LUFS'), ...figure(truePeakDbtp, 'dBTP')].join(', ');
}

function Levels({ result }: { result: ExportResult }): ReactElement | null {
  const own = describeLevel(result);
  return own ? (
    <p className="faint">{result.album ? `${own}. The album: ${describeLevel(result.album)}` : own}</p>
  ) : null;
}

function Downloads({ files }: { files: readonly string[] }): ReactElement {
  return (
    <div className="message-actions">
      {files.map((path) => (
        <a key={path} className="button plain" href={routeUrl(ROUTES.download, { path })} download={fileName(path)}>
          <Download aria-hidden />
          <span className="ellipsis">{fileName(path)}</span>
        </a>
      ))}
    </div>
  );
}

function Job({ job }: { job: ExportJob }): ReactElement {
  const isServed = useApp((app) => app.host === 'browser');
  const { id, state, result } = job;
  const Icon = ICONS[state];
  const name = fileName(job.output || job.input);
  return (
    <li className="job" data-state={state}>
      <Icon aria-hidden />
      <div className="job-text">
        <div className="row">
          <span className="job-name ellipsis grow">{name}</span>
          {state === 'running' && <progress className="progress" value={job.progress} aria-label={name} />}
          <span className="job-state">
            {result ? describe(result) : state === 'running' ? `${Math.floor(100 * job.progress)} %` : STATES[state]}
          </span>
        </div>
        {result && <Levels result={result} />}
        {[job.error ?? [], result?.warnings ?? []].flat().map((text) => (
          <p key={text} className="job-problem">
            {text}
          </p>
        ))}
        {result?.rules?.map(({ rule, passed, measured }) => (
          <p key={rule} className={passed ? 'faint' : 'job-problem'}>
            {passed ? 'Pass' : 'Fail'} · {rule}: {measured}
          </p>
        ))}
        {result && isServed && <Downloads files={result.files} />}
      </div>
      {isUnfinished(job) && (
        <Button icon={X} variant="quiet" label={`Cancel ${name}`} onClick={(): void => tell('export.cancel', { id })} />
      )}
      {job.outputExists && canRepeat(job) && (
        <Button
          help={job.isPartOfSet ? 'Runs this export again, and overwrites its existing files' : undefined}
          onClick={attempt(() => replaceOutput(job))}
        >
          {job.isPartOfSet ? 'Replace all' : 'Replace'}
        </Button>
      )}
      {result && !isServed && (
        <Button
          icon={FolderOpen}
          variant="quiet"
          label="Show in its folder"
          onClick={(): void => tell('files.reveal', { path: result.files[0] })}
        />
      )}
    </li>
  );
}

const URGENCY = { running: 0, failed: 1, done: 1, cancelled: 1, waiting: 2 };

export function ExportQueue(): ReactElement | null {
  const jobs = useExports((queue) => queue.jobs);
  if (jobs.length === 0) return null;
  const left = jobs.filter(isUnfinished).length;
  const ordered = [...jobs.filter((job) => !isUnfinished(job)).reverse(), ...jobs.filter(isUnfinished)].sort(
    (a, b) => URGENCY[a.state] - URGENCY[b.state],
  );
  return (
    <section className="queue" aria-label="Queue">
      <div className="row tight">
        <h3 className="heading grow">Queue{left > 0 && `: ${left} to go`}</h3>
        {left > 1 && (
          <Button variant="quiet" onClick={(): void => tell('export.cancel', { id: null })}>
            Cancel all
          </Button>
        )}
        <Button variant="quiet" disabled={left === jobs.length} onClick={(): void => tell('export.clearFinished', {})}>
          Clear finished
        </Button>
      </div>
      <ul className="jobs">
        {ordered.slice(0, MOST_SHOWN).map((job) => (
          <Job key={job.id} job={job} />
        ))}
        {jobs.length > MOST_SHOWN && <li className="job faint">and {jobs.length - MOST_SHOWN} more</li>}
      </ul>
    </section>
  );
}
