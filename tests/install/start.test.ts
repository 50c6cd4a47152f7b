/** `npm start`, in a copy of the scripts whose Electron package is a mock. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { buildAddonIfPathHasSpace } from '../../scripts/build/addon.mjs';
import { writeInto } from '../support/documents.ts';
import { tempFolder } from '../support/files.ts';
import { ROOT } from '../support/parts.ts';
import { connect } from '../support/socket.ts';

function checkout({ install = 'throw new Error("not expected")', electron = undefined } = {}) {
  const root = tempFolder();
  cpSync(join(ROOT, 'scripts'), join(root, 'scripts'), { recursive: true });
  writeInto(join(root, 'scripts/prepare.mjs'));
  for (const name of ['dist', 'main']) symlinkSync(join(ROOT, name), join(root, name));
  writeInto(join(root, 'node_modules/electron/install.js'), install);
  if (electron) chmodSync(writeInto(join(root, 'node_modules/electron/dist/mock'), `#!/bin/sh\n${electron}`), 0o755);
  return root;
}

const ADDON_FOLDER = 'node_modules/naudiodon/build/Release';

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

  test('one Ctrl+C, which reaches play several times, fades out and prints the result', async () => {
    const root = checkout();
    writeInto(join(root, 'package.json'), readFileSync(join(ROOT, 'package.json')));
    const env = { PATH: process.env.PATH, PERIPHON_HOME: join(root, 'home'), npm_config_update_notifier: 'false' };
    const take = join(root, 'take.wav');
    const args = ['start', '--silent', '--', 'play', 'demo', '--device', 'null', '--json', '--record', take];
    // A process group of its own, as a terminal gives a command.
    const npm = spawn('npm', args, { cwd: root, env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
    const printed = text(npm.stdout);
    await expect
      .poll(() => statSync(take, { throwIfNoEntry: false })?.size ?? 0, { timeout: 30_000 })
      .toBeGreaterThan(10_000);
    process.kill(-npm.pid, 'SIGINT');
    const { frames } = JSON.parse(await printed);
    expect(frames).toBeGreaterThan(0);
    expect(frames).toBeLessThan(10 * 44_100);
  });

  test.for([
    [`mkdir -p ${ADDON_FOLDER} && touch ${ADDON_FOLDER}/naudiodon.node`, true],
    ['true', false],
  ])('in a path with a space, the addon is built elsewhere, once: %s', ([install, isBuilt]) => {
    const folder = tempFolder();
    const root = join(folder, 'My Audio');
    for (const name of ['package.json', 'package-lock.json', 'node_modules/other']) writeInto(join(root, name), '{}');
    chmodSync(writeInto(join(folder, 'npm'), `#!/bin/sh\npwd >> ${folder}/calls\n${install}`), 0o755);
    vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const _ of [1, 2]) buildAddonIfPathHasSpace(root);
    expect(readFileSync(join(folder, 'calls'), 'utf8')).toMatch(/^\S+\n$/);
    expect(existsSync(join(root, ADDON_FOLDER, 'naudiodon.node'))).toBe(isBuilt);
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
