/** The window's exports: run in other processes, on every core, at a priority that does not disturb playback. */
import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import { resolveValues } from '../../dsp/core/plan.ts';
import type { ExportJob, ExportRequest, ExportResult } from '../api/schemas/export.ts';
import type { RenderJob } from './job.ts';
import { listJobs } from './jobs.ts';
import { Worker } from './worker.ts';

const PROGRESS_INTERVAL_MS = 100;
const UNSTARTED = { state: 'waiting', progress: 0, result: null, error: null, outputExists: false } as const;

interface Entry {
  view: ExportJob;
  readonly job: RenderJob;
  worker: Worker | null;
  isCancelled: boolean;
}

const isUnfinished = ({ view }: Entry): boolean => view.state === 'waiting' || view.state === 'running';

export class ExportQueue {
  private readonly onChange: (jobs: readonly ExportJob[]) => void;
  private readonly workerLoops = new Set<Promise<void>>();
  private entries: Entry[] = [];
  private notifiedAtMs = 0;
  private isClosed = false;

  constructor(onChange: (jobs: readonly ExportJob[]) => void) {
    this.onChange = onChange;
  }

  get jobs(): readonly ExportJob[] {
    return this.entries.map((entry) => entry.view);
  }

  /** Resolves once the jobs are queued. It rejects a request that is wrong as a whole; a bad file fails alone. */
  async start(request: ExportRequest): Promise<void> {
    if (request.output === '-' || request.inputs.some((input) => input.path === '-')) {
      throw new UsageError('Standard input and output belong to the command line; choose a file.');
    }
    for (const stage of request.chain) if (!stage.bypass) resolveValues(stage);
    const jobs = await listJobs(request);
    const busy = new Set(this.entries.filter(isUnfinished).map((entry) => entry.job.output));
    const twice = jobs.find((job) => busy.has(job.output));
    if (twice)
      throw new PeriphonError(`"${twice.output}" is being exported already; wait for it, or choose another name.`);
    if (this.isClosed) return;
    for (const job of jobs) {
      const isPartOfSet = Boolean(job.set ?? job.stems ?? job.version);
      const view = { ...UNSTARTED, id: randomUUID(), input: job.input, output: job.output, isPartOfSet };
      this.entries.push({ view, job: { ...job, measuresResult: true }, worker: null, isCancelled: false });
    }
    this.notify();
    while (this.workerLoops.size < availableParallelism() && this.nextWaiting()) this.startWorkerLoop();
  }

  /** `null` cancels all. A running job is cancelled once its temporary files are gone. */
  cancel(id: string | null): void {
    const unfinished = this.entries.filter(isUnfinished);
    const chosen = unfinished.filter(({ view }) => view.id === id).flatMap((entry) => this.setOf(entry));
    for (const entry of id === null ? unfinished : chosen) {
      entry.isCancelled = true;
      if (entry.worker) void entry.worker.stop();
      else entry.view = { ...entry.view, state: 'cancelled' };
    }
    this.notify();
  }

  clearFinished(): void {
    this.entries = this.entries.filter(isUnfinished);
    this.notify();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.cancel(null);
    while (this.workerLoops.size > 0) await Promise.all(this.workerLoops);
  }

  /** The jobs of a set start, end and are cancelled together. */
  private setOf(entry: Entry): Entry[] {
    const { set } = entry.job;
    return set ? this.entries.filter((other) => isUnfinished(other) && other.job.set?.id === set.id) : [entry];
  }

  private nextWaiting(): Entry | undefined {
    return this.entries.find((entry) => entry.view.state === 'waiting');
  }

  private startWorkerLoop(): void {
    const loop = this.drain().finally(() => {
      this.workerLoops.delete(loop);
      // A job may have come while this loop's worker was stopping.
      if (this.nextWaiting()) this.startWorkerLoop();
    });
    this.workerLoops.add(loop);
  }

  /** Claims its first job synchronously, so that no other loop takes it. */
  private async drain(): Promise<void> {
    const worker = new Worker('low');
    for (let entry = this.nextWaiting(); entry && worker.isUsable; entry = this.nextWaiting())
      await this.run(this.setOf(entry), worker);
    await worker.stop();
  }

  private async run(entries: readonly Entry[], worker: Worker): Promise<void> {
    const change = (fields: Partial<ExportJob>, results: readonly ExportResult[] = []): void => {
      for (const [index, entry] of entries.entries())
        entry.view = { ...entry.view, ...fields, result: results[index] ?? null };
      if (fields.state || Date.now() - this.notifiedAtMs >= PROGRESS_INTERVAL_MS) this.notify();
    };
    for (const entry of entries) entry.worker = worker;
    change({ state: 'running' });
    const outcome = await worker.perform({ kind: 'render', jobs: entries.map(({ job }) => job) }, (update) => {
      if (update.kind === 'progress') change({ progress: update.fraction });
    });
    for (const entry of entries) entry.worker = null;
    if (outcome.kind === 'done') change({ state: 'done', progress: 1 }, outcome.results);
    else if (entries[0].isCancelled) change({ state: 'cancelled' });
    else change({ state: 'failed', error: outcome.message, outputExists: outcome.outputExists });
  }

  private notify(): void {
    this.notifiedAtMs = Date.now();
    this.onChange(this.jobs);
  }
}
