/** Positioned reads and writes of regular files: on the system's thread pool, or in place when no core is spare. */
import { read, readSync, write, writeSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';

const readOnPool = promisify(read);
const writeOnPool = promisify(write);
let isInPlace = false;

/**
 * The pool overlaps file access with the processing, but needs a free core for that. When every core has a job,
 * it only moves the bytes from one core's cache to another's.
 */
export function transferInPlace(): void {
  isInPlace = true;
}

/** Returns how many bytes it read. */
export async function readSome(descriptor: number, target: Uint8Array, position: number): Promise<number> {
  if (isInPlace) return nextTurn(readSync(descriptor, target, 0, target.length, position));
  return (await readOnPool(descriptor, target, 0, target.length, position)).bytesRead;
}

/** A `null` position is a stream, which may keep the writer waiting and so always goes to the pool. */
export async function writeFully(descriptor: number, bytes: Uint8Array, position: number | null): Promise<void> {
  for (let at = 0; at < bytes.length; ) {
    const place = position === null ? null : position + at;
    // Waiting for the next turn lets signals and messages in.
    if (isInPlace && place !== null) at += await nextTurn(writeSync(descriptor, bytes, at, bytes.length - at, place));
    else at += (await writeOnPool(descriptor, bytes, at, bytes.length - at, place)).bytesWritten;
  }
}
