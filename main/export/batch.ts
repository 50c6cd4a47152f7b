/** The command line's batches. This process is one of the workers, so a single job starts no other. */
import { availableParallelism } from 'node:os';
import { messageOf } from '../../dsp/core/errors.ts';
import type { ExportResult } from '../api/schemas/export.ts';
import { isStream } from '../files/io/output-file.ts';
import { transferSynchronously } from '../files/io/transfer.ts';
import type { RenderJob } from './job.ts';
import { renderJob } from './render.ts';

export interface BatchEvents {
  /** Of the whole batch. */
  progress(fraction: number): void;
  done(result: ExportResult): void;
  failed(job: RenderJob, message: string): void;
}

export async function runBatch(jobs: readonly RenderJob[], workerCount: number, events: BatchEvents): Promise<void> {
  const fillsCores = Math.min(workerCount, jobs.length) >= availableParallelism();
  if (fillsCores) transferSynchronously();
  // Only this process can read its own pipes.
  const ownJobs = jobs.filter((job) => isStream(job.input));
  const waiting = jobs.filter((job) => !ownJobs.includes(job));
  const running = new Map<RenderJob, number>();
  let finished = 0;
  const advance = (job: RenderJob, fraction: number | 'finished'): void => {
    if (fraction === 'finished') {
      running.delete(job);
      finished++;
    } else running.set(job, fraction);
    events.progress([...running.values()].reduce((sum, part) => sum + part, finished) / jobs.length);
  };
  const runInThisProcess = async (): Promise<void> => {
    for (let next = ownJobs.shift() ?? waiting.shift(); next; next = ownJobs.shift() ?? waiting.shift()) {
      const job = next;
      await renderJob(job, (fraction) => advance(job, fraction)).then(events.done, (error) =>
        events.failed(job, messageOf(error)),
      );
      advance(job, 'finished');
    }
  };
  const runInWorker = async (): Promise<void> => {
    const { Worker } = await import('./worker.ts');
    let worker: InstanceType<typeof Worker> | undefined;
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const job = next;
      if (!worker?.isUsable) worker = new Worker('normal');
      const outcome = await worker.perform({ kind: 'render', job, fillsCores }, (update) => {
        if (update.kind === 'progress') advance(job, update.fraction);
      });
      if (outcome.kind === 'failed') events.failed(job, outcome.message);
      else if (outcome.result) events.done(outcome.result);
      advance(job, 'finished');
    }
    await worker?.stop();
  };
  await Promise.all([
    runInThisProcess(),
    ...Array.from({ length: Math.min(workerCount, jobs.length) - 1 }, runInWorker),
  ]);
}
