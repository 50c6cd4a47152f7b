// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildAddonIfPathHasSpace } from './build/addon.mjs';
import { isStale, PARTS } from './build/staleness.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));

/** @param {string} path @returns {{ version?: string, dependencies?: object, devDependencies?: object, packages?: Record<string, { version: string }> } | undefined} */
function readJson(path) {
  try {
    return JSON.parse(readFileSync(join(root, path), 'utf8'));
  } catch {
    return undefined;
  }
}

/** @returns {boolean} */
function dependenciesAreCurrent() {
  const manifest = readJson('package.json');
  const locked = readJson('package-lock.json')?.packages ?? {};
  return Object.keys({ ...manifest?.dependencies, ...manifest?.devDependencies }).every((name) => {
    const installed = readJson(`node_modules/${name}/package.json`)?.version;
    return installed !== undefined && installed === (locked[`node_modules/${name}`]?.version ?? installed);
  });
}

/** Standard output is kept for the command's results. @param {string} command @param {string[]} args @returns {void} */
function run(command, args) {
  const shell = process.platform === 'win32' && command === 'npm';
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

// npm runs this script after every install, the one below included.
if (process.env.PERIPHON_INSTALLING) process.exit(0);
// Without the flag, npm would report success and leave a link to this clone, which it then deletes.
if (
  process.env.npm_config_global === 'true' &&
  /git-clone/.test(root) &&
  process.env.npm_config_install_links !== 'true'
) {
  console.error('A global install from git needs a flag; run "npm install --global --install-links git+URL".');
  process.exit(1);
}
if (!dependenciesAreCurrent()) {
  console.error('Installing dependencies…');
  process.env.PERIPHON_INSTALLING = '1';
  // A global install from git hands its own flags down.
  run('npm', ['ci', '--global=false', '--prefix=.', '--include=dev', '--loglevel=error']);
}
buildAddonIfPathHasSpace(root);
const asked = process.argv.slice(2).filter((name) => name in PARTS);
const stale = Object.keys(PARTS).filter((part) => (asked.length === 0 || asked.includes(part)) && isStale(part));
if (stale.length > 0) run(process.execPath, ['--import', 'tsx', 'scripts/build/build.ts', ...stale]);
