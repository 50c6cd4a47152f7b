import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Found by walking up, so that it holds for the source, the bundle and the packaged app alike. */
function findPackageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

export const PACKAGE_ROOT: string = findPackageRoot();

export function assetPath(...parts: string[]): string {
  return join(PACKAGE_ROOT, 'assets', ...parts);
}

/** The bundle of `NAME.entry.ts`, for a child process or a worker thread. */
export function entryPath(name: string): string {
  return join(PACKAGE_ROOT, 'dist', 'main', `${name}.cjs`);
}

/** Where settings, user presets and recovery files are kept. PERIPHON_HOME overrides it. */
export function userFolder(): string {
  const { PERIPHON_HOME, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (PERIPHON_HOME) return PERIPHON_HOME;
  if (process.platform === 'win32') return join(APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'Periphon');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Periphon');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'periphon');
}
