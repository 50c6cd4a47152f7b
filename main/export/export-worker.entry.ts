/** A process that renders or scans, one task at a time. */
import { messageOf } from '../../dsp/core/errors.ts';
import { discardUnfinishedFiles, OutputExistsError } from '../files/io/output-file.ts';
import { transferSynchronously } from '../files/io/transfer.ts';
import type { WorkerOutcome, WorkerRequest, WorkerTask, WorkerUpdate } from './worker-messages.ts';

function send(message: WorkerUpdate | WorkerOutcome): void {
  // The callback swallows the error if the parent has exited; the `disconnect` handler deals with that.
  process.send?.(message, () => {});
}

async function perform(task: WorkerTask): Promise<WorkerOutcome> {
  try {
    if (task.kind === 'render') {
      if (task.fillsCores) transferSynchronously();
      const { renderTask } = await import('./task.ts');
      return { kind: 'done', results: await renderTask(task.jobs, (fraction) => send({ kind: 'progress', fraction })) };
    }
    const { readWaveform } = await import('./waveform.ts');
    await readWaveform(task.source, (chunk) => send({ kind: 'waveform', chunk }));
    return { kind: 'done', results: [] };
  } catch (error) {
    return { kind: 'failed', message: messageOf(error), outputExists: error instanceof OutputExistsError };
  }
}

process.on('exit', discardUnfinishedFiles);
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, () => process.exit());
process.on('message', (request: WorkerRequest) => {
  if (request.kind === 'stop') process.exit();
  void perform(request).then(send);
});
