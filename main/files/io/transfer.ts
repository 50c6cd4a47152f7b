/** Positioned reads and writes of regular files: on libuv's thread pool, or synchronously when no core is spare. */
import { read, readSync, write, writeSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';

const readOnPool = promisify(read);
const writeOnPool = promisify(write);
let isSynchronous = false;

/**
 * The pool overlaps file access with the processing, but needs a free core for that. When every core has a job,
 * it only moves the bytes from one core's cache to another's.
 */
export function transferSynchronously(isOn = true): void {
  isSynchronous = isOn;
}

/** Returns how many bytes it read. */
export async function readSome(descriptor: number, target: Uint8Array, position: number): Promise<number> {
  if (isSynchronous) return nextTurn(readSync(descriptor, target, 0, target.length, position));
  return (await readOnPool(descriptor, target, 0, target.length, position)).bytesRead;
}

/** A `null` position is a stream, which may block and so always goes to the pool. */
export async function writeFully(descriptor: number, bytes: Uint8Array, position: number | null): Promise<void> {
  for (let at = 0; at < bytes.length; ) {
    const offset = position === null ? null : position + at;
    // Yielding to the event loop lets signals and messages be handled.
    if (isSynchronous && offset !== null)
      at += await nextTurn(writeSync(descriptor, bytes, at, bytes.length - at, offset));
    else at += (await writeOnPool(descriptor, bytes, at, bytes.length - at, offset)).bytesWritten;
  }
}
