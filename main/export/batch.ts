/** The command line's batches. This process is one of the workers, so a single job starts no other. */
import { availableParallelism } from 'node:os';
import { messageOf } from '../../dsp/core/errors.ts';
import type { ExportResult } from '../api/schemas/export.ts';
import { isStream } from '../files/io/output-file.ts';
import { transferSynchronously } from '../files/io/transfer.ts';
import { type RenderJob, tasksOf } from './job.ts';
import { renderTask } from './task.ts';

export interface BatchEvents {
  /** Of the whole batch. */
  progress(fraction: number): void;
  /** Each is called for one job, or for all the jobs of a set. */
  done(results: readonly ExportResult[]): void;
  failed(jobs: readonly RenderJob[], message: string): void;
}

type Task = readonly RenderJob[];

export async function runBatch(jobs: readonly RenderJob[], workerCount: number, events: BatchEvents): Promise<void> {
  const tasks = tasksOf(jobs);
  const fillsCores = Math.min(workerCount, tasks.length) >= availableParallelism();
  if (fillsCores) transferSynchronously();
  // Only this process can read its own pipes.
  const ownTasks = tasks.filter((task) => (task[0].stems ?? task).some(({ input }) => isStream(input)));
  const waiting = tasks.filter((task) => !ownTasks.includes(task));
  const running = new Map<Task, number>();
  let finished = 0;
  const advance = (task: Task, fraction: number | 'finished'): void => {
    if (fraction === 'finished') {
      running.delete(task);
      finished++;
    } else running.set(task, fraction);
    events.progress([...running.values()].reduce((sum, part) => sum + part, finished) / tasks.length);
  };
  const runInThisProcess = async (): Promise<void> => {
    for (let next = ownTasks.shift() ?? waiting.shift(); next; next = ownTasks.shift() ?? waiting.shift()) {
      const task = next;
      await renderTask(task, (fraction) => advance(task, fraction)).then(events.done, (error) =>
        events.failed(task, messageOf(error)),
      );
      advance(task, 'finished');
    }
  };
  const runInWorker = async (): Promise<void> => {
    const { Worker } = await import('./worker.ts');
    let worker: InstanceType<typeof Worker> | undefined;
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const task = next;
      if (!worker?.isUsable) worker = new Worker('normal');
      const outcome = await worker.perform({ kind: 'render', jobs: task, fillsCores }, (update) => {
        if (update.kind === 'progress') advance(task, update.fraction);
      });
      if (outcome.kind === 'failed') events.failed(task, outcome.message);
      else events.done(outcome.results);
      advance(task, 'finished');
    }
    await worker?.stop();
  };
  await Promise.all([
    runInThisProcess(),
    ...Array.from({ length: Math.min(workerCount, tasks.length) - 1 }, runInWorker),
  ]);
}
