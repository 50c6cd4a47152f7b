import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from './files.ts';
import { ROOT } from './parts.ts';

/** Files as the first release saved them. They are never edited: users still have such files. */
export const versionOne = (name) => join(ROOT, 'tests/main/files/documents/version-1', name);

/** Makes the folders on the way. */
export function writeInto(path, content = '') {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** Gives this process an empty PERIPHON_HOME until the test ends. */
export function tempHome() {
  const home = tempFolder();
  vi.stubEnv('PERIPHON_HOME', home);
  onTestFinished(() => void vi.unstubAllEnvs());
  return home;
}
