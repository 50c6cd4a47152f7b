import { spawn } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './parts.ts';

export const CLI = join(ROOT, 'dist/main/cli.cjs');

/** Starts the built command line, away from the user's own settings. `ended` gives its status and what it printed. */
export function startCli(args, { input = undefined, env = {}, cwd = undefined, cli = CLI } = {}) {
  const home = join(tmpdir(), `periphon-test-home-${process.pid}`);
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: { ...process.env, PERIPHON_HOME: home, ...env } });
  const out = [];
  const err = [];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise((resolve) => {
    child.on('close', (status) => {
      const bytes = Buffer.concat(out);
      const json = () =>
        bytes
          .toString()
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line));
      resolve({ status, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString(), json });
    });
  });
  return { child, ended };
}

export const periphon = (args, options = {}) => startCli(args, options).ended;
