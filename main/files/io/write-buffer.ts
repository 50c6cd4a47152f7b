import type { Arena } from '../../../dsp/kernels/arena.ts';

const BUFFER_BYTES = 2 ** 20;

/** Two buffers in the kernels' memory: kernels fill one while the system writes the other. */
export class WriteBuffer {
  private readonly write: (bytes: Uint8Array) => Promise<void>;
  private filling: Uint8Array;
  private writing: Uint8Array;
  private used = 0;
  private pending: Promise<void> = Promise.resolve();

  /** There is always room for `stepBytes` more. */
  constructor(arena: Arena, stepBytes: number, write: (bytes: Uint8Array) => Promise<void>) {
    this.write = write;
    this.filling = arena.bytes(BUFFER_BYTES + stepBytes);
    this.writing = arena.bytes(BUFFER_BYTES + stepBytes);
  }

  get capacity(): number {
    return this.filling.length;
  }

  /** Where the next bytes go. */
  get pointer(): number {
    return this.filling.byteOffset + this.used;
  }

  /** Commits the bytes that were written at `pointer`. */
  advance(count: number): Promise<void> | undefined {
    this.used += count;
    return this.used >= BUFFER_BYTES ? this.swap() : undefined;
  }

  async flush(): Promise<void> {
    await this.swap();
    await this.pending;
  }

  /** Waits until no write is using the buffers, whether or not the write failed. */
  settle(): Promise<void> {
    return this.pending.catch(() => {});
  }

  private async swap(): Promise<void> {
    await this.pending;
    [this.filling, this.writing] = [this.writing, this.filling];
    this.pending = this.write(this.writing.subarray(0, this.used));
    this.used = 0;
    // A failure is reported at the next swap.
    void this.settle();
  }
}
