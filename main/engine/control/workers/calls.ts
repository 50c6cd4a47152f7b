/** Calls from the audio thread to functions on a worker thread. */
import { setPriority } from 'node:os';
import { parentPort, type TransferListItem, Worker } from 'node:worker_threads';
import { messageOf, PeriphonError } from '../../../../dsp/core/errors.ts';
import { entryPath } from '../../../locations.ts';

type Service = Record<string, (...args: never[]) => Promise<unknown>>;
type Answer = { readonly id: number; readonly result?: unknown; readonly error?: string };

export class WorkerClient<Offered extends Service> {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private lastId = 0;

  /** A worker that dies is an uncaught error, which ends the engine with a fault. */
  constructor(entry: string) {
    this.worker = new Worker(entryPath(entry), { stdin: true });
    this.worker.on('message', (answer: Answer) => {
      this.waiting.get(answer.id)?.(answer);
      this.waiting.delete(answer.id);
    });
  }

  /** A worker has no standard input unless it is passed on. */
  shareStandardInput(): void {
    if (this.worker.stdin) process.stdin.pipe(this.worker.stdin);
  }

  call<Name extends keyof Offered>(
    name: Name,
    ...args: Parameters<Offered[Name]>
  ): Promise<Awaited<ReturnType<Offered[Name]>>> {
    const id = ++this.lastId;
    this.worker.postMessage({ id, name, args });
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ result, error }) =>
        error === undefined ? resolve(result as Awaited<ReturnType<Offered[Name]>>) : reject(new PeriphonError(error)),
      );
    });
  }
}

/** Answers calls on this worker thread. `movable` lists the buffers of a result that it has no more use for. */
export function serve(service: Service, movable: (result: unknown) => TransferListItem[] = () => []): void {
  parentPort?.on('message', async ({ id, name, args }: { id: number; name: string; args: never[] }) => {
    try {
      const result = await service[name](...args);
      parentPort?.postMessage({ id, result } satisfies Answer, movable(result));
    } catch (error) {
      parentPort?.postMessage({ id, error: messageOf(error) } satisfies Answer);
    }
  });
}

/** Gives up the priority that a thread inherits from the audio thread. Only Linux keeps one for each thread. */
export function yieldToAudio(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(0);
  } catch {
    // Already below normal.
  }
}
