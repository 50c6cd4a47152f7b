import type { Arena } from '../../../dsp/kernels/arena.ts';
import { PAGE_BYTES } from './direct-writer.ts';
import type { OutputFile } from './output-file.ts';

const BUFFER_BYTES = 2 ** 20;

type Write = (bytes: Uint8Array) => Promise<void>;

/** It starts on a page of memory, as the kernels' memory does. */
function pagesOf(arena: Arena, length: number): Uint8Array {
  const bytes = arena.uninitialisedBytes(length + PAGE_BYTES);
  const start = -bytes.byteOffset & (PAGE_BYTES - 1);
  return bytes.subarray(start, start + length);
}

/** Two buffers in the kernels' memory: kernels fill one while the system writes the other. */
export class WriteBuffer {
  private readonly write: Write;
  /** What it writes ends on a multiple of this, unless it is flushed. */
  private readonly unitBytes: number;
  private filling: Uint8Array;
  private writing: Uint8Array;
  /** Of the bytes in `filling`. */
  private start: number;
  private end: number;
  private pending: Promise<void> = Promise.resolve();

  /** Appends to a file, with the pages of the buffers lined up with the file's, so that they can go straight to disk. */
  static ofFile(arena: Arena, stepBytes: number, file: OutputFile): WriteBuffer {
    return new WriteBuffer(arena, stepBytes, (bytes) => file.appendPages(bytes), PAGE_BYTES, file.lengthBytes);
  }

  /** There is always room for `stepBytes` more. By default, each write holds whole steps. */
  constructor(arena: Arena, stepBytes: number, write: Write, unitBytes = 1, positionBytes = 0) {
    this.write = write;
    this.unitBytes = unitBytes;
    this.filling = pagesOf(arena, BUFFER_BYTES + stepBytes);
    this.writing = pagesOf(arena, BUFFER_BYTES + stepBytes);
    this.start = this.end = positionBytes % unitBytes;
  }

  get capacity(): number {
    return this.filling.length;
  }

  /** Where the next bytes go. */
  get pointer(): number {
    return this.filling.byteOffset + this.end;
  }

  /** Commits the bytes that were written at `pointer`. */
  advance(count: number): Promise<void> | undefined {
    this.end += count;
    return this.end >= BUFFER_BYTES ? this.writeUpTo(this.end - (this.end % this.unitBytes)) : undefined;
  }

  async flush(): Promise<void> {
    await this.writeUpTo(this.end);
    await this.pending;
  }

  /** Waits until no write is using the buffers, whether or not the write failed. */
  settle(): Promise<void> {
    return this.pending.catch(() => {});
  }

  private async writeUpTo(cut: number): Promise<void> {
    await this.pending;
    const { filling: full, writing: free, start, end } = this;
    this.start = cut % this.unitBytes;
    this.end = this.start + end - cut;
    free.set(full.subarray(cut, end), this.start);
    this.filling = free;
    this.writing = full;
    this.pending = this.write(full.subarray(start, cut));
    // A failure is reported with the next write.
    void this.settle();
  }
}
