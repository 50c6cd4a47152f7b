// `npm start` opens the window, with any files that are named. `npm start -- ARGS` runs the command line.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PARTS, ROOT } from './build/staleness.mjs';
import { runDesktop, STOP_SIGNALS } from './start/desktop.mjs';

/** npm runs scripts in the project's folder, but paths are meant from where it was called. */
const cwd = process.env.INIT_CWD ?? process.cwd();
const args = process.argv.slice(2);

/** @param {string} arg @returns {boolean} */
function namesFile(arg) {
  try {
    return arg === 'demo' || statSync(resolve(cwd, arg)).isFile();
  } catch {
    return false;
  }
}

/** @param {string[]} commandArgs @returns {Promise<number>} */
async function runCommandLine(commandArgs) {
  const child = spawn(process.execPath, [join(ROOT, 'dist/main/cli.cjs'), ...commandArgs], { cwd, stdio: 'inherit' });
  for (const signal of STOP_SIGNALS) {
    // On Windows the console gives Ctrl+C to the child too, and `kill` would end it outright.
    process.on(signal, () => (process.platform === 'win32' && signal === 'SIGINT') || child.kill(signal));
  }
  const [status] = await once(child, 'exit');
  return status ?? 1;
}

/** @returns {Promise<number>} */
async function start() {
  const prepare = [join(ROOT, 'scripts/prepare.mjs'), ...Object.keys(PARTS).filter((part) => part !== 'library')];
  const { status } = spawnSync(process.execPath, prepare, { stdio: ['ignore', 2, 2] });
  if (status !== 0) return status ?? 1;
  if (!args.every(namesFile)) return runCommandLine(args);
  const outcome = await runDesktop(ROOT, args, cwd);
  if ('status' in outcome) return outcome.status;
  console.error(`The desktop app cannot open, because ${outcome.obstacle}; serving the same window instead.`);
  return runCommandLine(['serve', ...args]);
}

// npm passes a stop signal only to its shell, which may end without passing it on.
const shellPid = process.ppid;
const watch = setInterval(() => {
  if (!process.env.npm_lifecycle_event || process.ppid === shellPid) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 500);
process.exit(await start());
