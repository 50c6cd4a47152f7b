import { stat } from 'node:fs/promises';
import type { FileIdentity } from '../plan/file-identity.ts';

async function identify(path: string): Promise<FileIdentity> {
  const status = await stat(path).catch(() => null);
  // A copy can keep the size and the modification time of the file that it replaces, but not its change time.
  const version = status?.isFile() ? [status.size, status.ino, status.mtimeMs, status.ctimeMs].join(':') : null;
  return { path, version };
}

export function identifyFiles(paths: readonly string[]): Promise<FileIdentity[]> {
  return Promise.all(paths.map(identify));
}
