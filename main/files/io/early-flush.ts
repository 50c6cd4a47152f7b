import { close, fdatasync, open } from 'node:fs';

const STEP_BYTES = 16 * 2 ** 20;

/**
 * Sends a growing file to the disk in the background, so that its last flush is short. It uses a descriptor of its
 * own, and so may ignore errors: the writer's flush still reports them.
 */
export class EarlyFlush {
  private readonly path: string;
  private flushedBytes = 0;
  private isBusy = false;

  constructor(path: string) {
    this.path = path;
  }

  reach(lengthBytes: number): void {
    if (this.isBusy || lengthBytes - this.flushedBytes < STEP_BYTES) return;
    this.isBusy = true;
    this.flushedBytes = lengthBytes;
    open(this.path, 'r+', (error, descriptor) => {
      if (error) return;
      fdatasync(descriptor, () =>
        close(descriptor, () => {
          this.isBusy = false;
        }),
      );
    });
  }
}
