// Runs the desktop app from a checkout, or finds out why it cannot run.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** @typedef {{ obstacle: string }} Obstacle a clause that follows "because" */

/** @type {NodeJS.Signals[]} */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const DOWNLOAD_LIMIT_MS = 10 * 60_000;
const KEPT_LOG_CHARACTERS = 20_000;

/** The line of a program's errors that best says what went wrong. @param {string} log @returns {string | undefined} */
function causeIn(log) {
  const lines = log.split('\n').filter((line) => line.trim() && !/^\s+at |bus\.cc/.test(line));
  const line = [/FATAL/, /Missing X server|shared libraries/, /Error\b/, /./]
    .map((pattern) => lines.find((candidate) => pattern.test(candidate)))
    .find(Boolean);
  return line
    ?.replace(/^\[.*?\] /, '')
    .trim()
    .replace(/\.$/, '')
    .slice(0, 300);
}

/** @param {string} folder the `electron` package @returns {string | undefined} */
function installedElectron(folder) {
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const pointer = join(folder, 'path.txt');
  const names = existsSync(pointer) ? [readFileSync(pointer, 'utf8')] : [];
  if (override) names.push('electron', 'electron.exe', 'Electron.app/Contents/MacOS/Electron');
  return names.map((name) => join(override || join(folder, 'dist'), name)).find(existsSync);
}

/** The package fetches its program on first use. @param {string} root @returns {{ path: string } | Obstacle} */
function findElectron(root) {
  const folder = join(root, 'node_modules/electron');
  const installed = installedElectron(folder);
  if (installed) return { path: installed };
  if (process.env.ELECTRON_OVERRIDE_DIST_PATH) return { obstacle: 'ELECTRON_OVERRIDE_DIST_PATH holds no Electron' };
  console.error('Downloading Electron…');
  const { stderr, error } = spawnSync(process.execPath, [join(folder, 'install.js')], {
    encoding: 'utf8',
    timeout: DOWNLOAD_LIMIT_MS,
  });
  const path = installedElectron(folder);
  const cause = error ? 'it took too long' : (causeIn(stderr) ?? 'it gave no reason');
  return path ? { path } : { obstacle: `Electron's download failed (${cause})` };
}

/** @param {string} path @param {string[]} args @param {string} cwd @returns {Promise<{ status: number } | Obstacle>} */
function launch(path, args, cwd) {
  // Some editors' terminals set this, and it would turn Electron into plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const child = spawn(path, args, { cwd, env: { ...env, PERIPHON_ANNOUNCE: '1' }, stdio: ['ignore', 'pipe', 'pipe'] });
  let hasOpened = false;
  let wasStopped = false;
  let log = '';
  for (const signal of STOP_SIGNALS) process.on(signal, () => (wasStopped = child.kill(signal)));
  createInterface(child.stdout).on('line', (line) => {
    if (line.startsWith('Periphon is ')) hasOpened = true;
    if (line.trim()) console.error(line);
  });
  // Chromium reports much here that is no fault, so it is shown only on request or after a failure.
  child.stderr.on('data', (chunk) => {
    log = (log + chunk).slice(-KEPT_LOG_CHARACTERS);
    if (process.env.PERIPHON_DEBUG) process.stderr.write(chunk);
  });
  return new Promise((resolve) => {
    child.on('error', (error) => resolve({ obstacle: `Electron did not start (${error.message})` }));
    child.on('close', (status, signal) => {
      const ending = `it ended with ${signal ?? `status ${status}`}`;
      if (wasStopped || (hasOpened && status === 0)) return resolve({ status: 0 });
      if (!hasOpened) return resolve({ obstacle: `Electron did not start (${causeIn(log) ?? ending})` });
      console.error(`${log}\nPeriphon failed: ${ending}. Start it again to recover unsaved work.`);
      return resolve({ status: 1 });
    });
  });
}

/**
 * @param {string} root @param {string[]} files @param {string} cwd
 * @returns {Promise<{ status: number } | Obstacle>} the exit status once the app has run
 */
export async function runDesktop(root, files, cwd) {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return { obstacle: 'there is no display' };
  const electron = findElectron(root);
  if ('obstacle' in electron) return electron;
  // Chromium refuses to run its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return launch(electron.path, [...flags, root, ...files], cwd);
}
