/**
 * A worker is a process, not a thread: only a process can be given a low priority on every system, and a decoder
 * that crashes on one file then takes nothing else with it.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { entryPath } from '../locations.ts';
import type { WorkerOutcome, WorkerRequest, WorkerTask, WorkerUpdate } from './worker-messages.ts';

/** How long a worker has to remove its temporary files before it is killed. */
const STOP_TIMEOUT_MS = 3000;

export class Worker {
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private listener: ((message: WorkerUpdate | WorkerOutcome) => void) | null = null;
  private hasEnded = false;

  constructor(priority: 'normal' | 'low') {
    const child = fork(entryPath('export-worker'), [], {
      execArgv: [],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.child = child;
    try {
      if (priority === 'low' && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
    } catch {
      // It works at any priority.
    }
    child.on('message', (message: WorkerUpdate | WorkerOutcome) => this.listener?.(message));
    this.exited = new Promise((resolve) => {
      const end = (cause: string): void => {
        this.hasEnded = true;
        const message = `The work stopped unexpectedly (${cause}); check that there is free memory, and try again.`;
        this.listener?.({ kind: 'failed', message, outputExists: false });
        resolve();
      };
      child.on('error', (error) => end(error.message));
      child.on('close', (status, signal) => end(signal ?? `status ${status}`));
    });
  }

  get isUsable(): boolean {
    return !this.hasEnded;
  }

  /** One at a time. It never rejects. */
  perform(task: WorkerTask, onUpdate: (update: WorkerUpdate) => void): Promise<WorkerOutcome> {
    return new Promise((resolve) => {
      this.listener = (message): void => {
        if (message.kind === 'progress' || message.kind === 'waveform') onUpdate(message);
        else {
          this.listener = null;
          resolve(message);
        }
      };
      this.send(task);
    });
  }

  /** Abandons the task, if there is one, and leaves none of its files behind. */
  async stop(): Promise<void> {
    this.hasEnded = true;
    this.send({ kind: 'stop' });
    const timer = setTimeout(() => this.child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private send(request: WorkerRequest): void {
    // A worker that has gone is reported by its `close` event.
    if (this.child.connected) this.child.send(request, () => {});
  }
}
