/** `npm start`, in a copy of the scripts whose Electron package is a mock. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeInto } from '../support/documents.ts';
import { tempFolder } from '../support/files.ts';
import { ROOT } from '../support/parts.ts';
import { connect } from '../support/socket.ts';

function checkout({ install = 'throw new Error("not expected")', electron = undefined } = {}) {
  const root = tempFolder();
  cpSync(join(ROOT, 'scripts'), join(root, 'scripts'), { recursive: true });
  writeInto(join(root, 'scripts/prepare.mjs'));
  symlinkSync(join(ROOT, 'dist'), join(root, 'dist'));
  writeInto(join(root, 'node_modules/electron/install.js'), install);
  if (electron) chmodSync(writeInto(join(root, 'node_modules/electron/dist/mock'), `#!/bin/sh\n${electron}`), 0o755);
  return root;
}

/** What Electron's own script does last. */
const DOWNLOAD = "require('fs').writeFileSync(__dirname + '/path.txt', 'mock')";

function start(root, args = [], env = { DISPLAY: 'mock' }) {
  const child = spawn(process.execPath, [join(root, 'scripts/start.mjs'), ...args], {
    env: { PATH: process.env.PATH, PERIPHON_HOME: join(root, 'home'), INIT_CWD: root, ...env },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed)) child[name].on('data', (chunk) => (printed[name] += chunk));
  const ended = once(child, 'close').then(([status]) => ({ status, ...printed }));
  const stop = () => {
    child.kill();
    return ended;
  };
  onTestFinished(async () => void (await stop()));
  return { printed, ended, stop };
}

describe.runIf(process.platform === 'linux')('npm start', () => {
  test.each([
    ['no display', {}, {}, /because there is no display;/],
    [
      'a failed download',
      { install: 'console.error(new TypeError("fetch failed").stack); process.exit(1)' },
      undefined,
      /download failed \(TypeError: fetch failed\);/,
    ],
    [
      'an Electron that cannot run',
      { install: DOWNLOAD, electron: 'echo "error while loading shared libraries: libgtk-3.so.0" >&2; exit 127' },
      undefined,
      /did not start \(.*libgtk-3\.so\.0\);/,
    ],
  ])('with %s it says why in one line, and serves the window', async (_, mocks, env, reason) => {
    const root = checkout(mocks);
    const song = writeInto(join(root, 'song.wav'));
    const { printed, stop } = start(root, ['song.wav'], env);
    await expect.poll(() => printed.stdout, { timeout: 30_000 }).toMatch(/^http:.*\n$/);
    const { call } = await connect(printed.stdout.trim());
    expect((await call('app.hello')).openPaths).toEqual([song]);
    const { status, stderr } = await stop();
    expect(stderr.split('\n').filter((line) => /desktop app| at /.test(line))).toEqual([expect.stringMatching(reason)]);
    expect(status).toBe(0);
  });

  test('stopping npm stops the server', async () => {
    const root = checkout();
    writeInto(join(root, 'package.json'), readFileSync(join(ROOT, 'package.json')));
    const env = { PATH: process.env.PATH, PERIPHON_HOME: join(root, 'home'), npm_config_update_notifier: 'false' };
    const npm = spawn('npm', ['start', '--silent'], { cwd: root, env, stdio: ['ignore', 'pipe', 'ignore'] });
    const { socket } = await connect(String(await once(npm.stdout, 'data')).trim());
    npm.kill();
    await expect.poll(() => socket.readyState, { timeout: 30_000 }).toBe(socket.CLOSED);
  });

  test('it downloads Electron when that is missing, and gives up the sandbox only as root', async () => {
    const root = checkout({ install: DOWNLOAD, electron: 'echo "$@" > args; echo "Periphon is open."' });
    expect(await start(root).ended).toMatchObject({ status: 0, stdout: '' });
    expect(readFileSync(join(root, 'args'), 'utf8')).toBe(`${process.getuid() === 0 ? '--no-sandbox ' : ''}${root}/\n`);
  });

  test('an app that fails after it has opened is reported, not served', async () => {
    const root = checkout({ install: DOWNLOAD, electron: 'echo "Periphon is open."; exit 3' });
    expect(await start(root).ended).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(/status 3/) });
  });

  test('other arguments run the command line, with its output and status', async () => {
    const root = checkout();
    const { stdout } = await start(root, ['stages', 'gain', '--json']).ended;
    expect(JSON.parse(stdout).type).toBe('gain');
    expect((await start(root, ['stages', 'gian']).ended).status).toBe(2);
  });
});
