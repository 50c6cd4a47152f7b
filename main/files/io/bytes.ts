/** The bytes of a file or a pipe, behind one interface. */
import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { fileError } from './file-errors.ts';
import { readSome } from './transfer.ts';

export interface ByteInput {
  /** How messages name it: a quoted path, or `Standard input`. */
  readonly subject: string;
  /** `null` for a pipe, which can only be read forwards. */
  readonly size: number | null;
  /** Fills `target` and returns the count, which is less only at the end. */
  readInto(target: Uint8Array, position: number): Promise<number>;
  close(): Promise<void>;
}

/** A pipe keeps its first bytes, so that the format can be detected before it is parsed. */
const PIPE_HEAD_BYTES = 64;

export async function readAt(input: ByteInput, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.alloc(Math.max(0, Math.min(length, (input.size ?? Number.POSITIVE_INFINITY) - position)));
  return bytes.subarray(0, await input.readInto(bytes, position));
}

export function pipeInput(stream: Readable, subject: string): ByteInput {
  const chunks: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
  let chunk: Buffer = Buffer.alloc(0);
  let chunkStart = 0;
  let closed = false;
  const advance = async (): Promise<boolean> => {
    const next = await chunks.next().catch((error) => {
      if (closed) return { done: true, value: null } as const;
      throw fileError('read', subject.replaceAll('"', ''), error);
    });
    if (next.done) return false;
    const keepsHead = chunkStart === 0 && chunk.length < PIPE_HEAD_BYTES;
    if (!keepsHead) chunkStart += chunk.length;
    chunk = keepsHead ? Buffer.concat([chunk, next.value]) : next.value;
    return true;
  };
  return {
    subject,
    size: null,
    async readInto(target, position): Promise<number> {
      if (position < chunkStart) throw new Error('A pipe cannot be read backwards.');
      let filled = 0;
      while (filled < target.length) {
        const offset = position + filled - chunkStart;
        if (offset < chunk.length) filled += chunk.copy(target, filled, offset);
        else if (!(await advance())) break;
      }
      return filled;
    },
    async close(): Promise<void> {
      closed = true;
      stream.destroy();
    },
  };
}

export async function openInput(path: string): Promise<ByteInput> {
  if (path === '-') return pipeInput(process.stdin, 'Standard input');
  const subject = `"${path}"`;
  try {
    const status = await stat(path);
    if (status.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    if (!status.isFile()) return pipeInput(createReadStream(path), subject);
    const handle = await open(path, 'r');
    const readInto = async (target: Uint8Array, position: number): Promise<number> => {
      let filled = 0;
      while (filled < target.length && position + filled < status.size) {
        const bytesRead = await readSome(handle.fd, target.subarray(filled), position + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return filled;
    };
    // The descriptor must stay open until any read-ahead ends, or its number could be reused for another file.
    let reads: Promise<unknown> = Promise.resolve();
    return {
      subject,
      size: status.size,
      readInto(target, position): Promise<number> {
        const reading = readInto(target, position).catch((error) => Promise.reject(fileError('read', path, error)));
        reads = Promise.allSettled([reads, reading]).then(() => {});
        return reading;
      },
      close: () => reads.then(() => handle.close()),
    };
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Bytes of a pipe, with an input that gives them again. `null` if they take longer than `waitMs` to come. */
export async function peekAt(
  pipe: ByteInput,
  start: number,
  length: number,
  waitMs: number,
): Promise<{ bytes: Buffer; input: ByteInput } | null> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<null>((settle) => {
    timer = setTimeout(settle, waitMs, null);
  });
  const bytes = await Promise.race([readAt(pipe, start, length), timeout]).finally(() => clearTimeout(timer));
  if (!bytes) return null;
  const readInto = async (target: Uint8Array, position: number): Promise<number> => {
    const copied = position < start + bytes.length ? bytes.copy(target, 0, position - start) : 0;
    return copied === target.length
      ? copied
      : copied + (await pipe.readInto(target.subarray(copied), position + copied));
  };
  return { bytes, input: { ...pipe, readInto } };
}

/** A stretch of a file as an input of its own. Closing it leaves the file open. */
export function sliceInput(input: ByteInput, start: number, end: number): ByteInput {
  return {
    subject: input.subject,
    size: end - start,
    readInto: (target, position) =>
      input.readInto(target.subarray(0, Math.max(0, end - start - position)), start + position),
    close: () => Promise.resolve(),
  };
}

/** A sliding window over an input, for formats that are parsed a frame at a time. */
export class ByteWindow {
  private readonly input: ByteInput;
  private readonly buffer: Uint8Array;
  private start = 0;
  private length = 0;
  private reachesEnd = false;

  constructor(input: ByteInput, buffer: Uint8Array) {
    this.input = input;
    this.buffer = buffer;
  }

  /** The bytes from `position` on: `wanted` or more, except at the end. They are valid until the next call. */
  async at(position: number, wanted: number): Promise<Buffer> {
    const { buffer } = this;
    const end = this.start + this.length;
    if (position < this.start || (position + wanted > end && !this.reachesEnd)) {
      const kept = position >= this.start ? Math.max(0, end - position) : 0;
      buffer.copyWithin(0, this.length - kept, this.length);
      this.start = position;
      this.length = kept + (await this.input.readInto(buffer.subarray(kept), position + kept));
      this.reachesEnd = this.length < buffer.length;
    }
    const offset = Math.min(position - this.start, this.length);
    return Buffer.from(buffer.buffer, buffer.byteOffset + offset, this.length - offset);
  }
}
