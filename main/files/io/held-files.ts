/**
 * Windows refuses to rename, replace or remove a file that another program has open, and so do its shared folders.
 * Virus scanners and indexers hold every new file for a moment, so these calls are tried again.
 */
import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const HELD_CODES = ['EPERM', 'EBUSY', 'EACCES'];
const WAITS_MS = [10, 20, 40, 80, 150, 300, 400, 500, 500];

const mayBeHeld = (error: unknown): boolean => HELD_CODES.includes((error as NodeJS.ErrnoException).code ?? '');

export function retryWhileHeld(action: () => void): void {
  for (const waitMs of WAITS_MS) {
    try {
      action();
      return;
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  action();
}

export async function renameWhenFree(from: string, to: string): Promise<void> {
  for (const waitMs of WAITS_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
      await sleep(waitMs);
    }
  }
  await rename(from, to);
}
