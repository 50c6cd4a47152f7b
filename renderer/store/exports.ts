/** The export queue, as the main process reports it. */
import { create } from 'zustand';
import type { ExportJob, ExportRequest } from '../../main/api/schemas/export.ts';
import { call, listen } from '../client/client.ts';
import { counted, fileName } from '../format.ts';
import { useApp } from './app.ts';
import { notify } from './notices.ts';

export const useExports = create<{ jobs: readonly ExportJob[] }>(() => ({ jobs: [] }));

export const isUnfinished = (job: ExportJob): boolean => job.state === 'waiting' || job.state === 'running';

/** The request behind each job that this window started, for running it again. */
const requests = new Map<string, ExportRequest>();
let latestRequest: ExportRequest | null = null;

export async function startExport(request: ExportRequest): Promise<void> {
  latestRequest = request;
  await call('export.start', { request });
}

export const canRepeat = (job: ExportJob): boolean => requests.has(job.id);

/** A job that belongs with others is made again with them all. */
export async function replaceOutput(job: ExportJob): Promise<void> {
  const request = requests.get(job.id);
  if (!request) return;
  if (job.isPartOfSet) {
    for (const [id, other] of requests) if (other === request) requests.delete(id);
    return startExport({ ...request, options: { ...request.options, force: true } });
  }
  requests.delete(job.id);
  const input = request.inputs.find(({ path }) => path === job.input) ?? { path: job.input, inputLayout: null };
  const options = { ...request.options, alsoFoldDown: false, alsoBinaural: false, force: true };
  await startExport({ ...request, inputs: [input], output: job.output, options });
}

function announce(ended: readonly ExportJob[]): void {
  const failed = ended.filter((job) => job.state === 'failed');
  const done = ended.filter((job) => job.state === 'done');
  if (failed.length > 0) notify(`${counted(failed.length, 'export')} failed. ${failed[0].error}`, 'problem');
  else if (done.length > 0) notify(`Exported ${done.length > 1 ? `${done.length} files` : fileName(done[0].output)}.`);
}

/** The jobs since the queue was last idle. */
const run = new Set<string>();

/** How far the queue is through its present run, from 0 to 1; `null` while it is idle. */
export function runProgress(jobs: readonly ExportJob[]): number | null {
  if (!jobs.some(isUnfinished)) return null;
  const running = jobs.filter((job) => run.has(job.id) || isUnfinished(job));
  return running.reduce((sum, job) => sum + (isUnfinished(job) ? job.progress : 1), 0) / running.length;
}

listen('exports', (jobs) => {
  const known = new Set(useExports.getState().jobs.map((job) => job.id));
  for (const job of jobs.filter(({ id }) => !known.has(id))) {
    run.add(job.id);
    if (latestRequest) requests.set(job.id, latestRequest);
  }
  useExports.setState({ jobs });
  if (jobs.some(isUnfinished)) return;
  if (useApp.getState().sheet !== 'export') announce(jobs.filter((job) => run.has(job.id)));
  run.clear();
});
