/** The npm package, unpacked outside the checkout with only the dependencies that it declares. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeInto } from '../support/documents.ts';
import { writeFloatWav } from '../support/files.ts';
import { ROOT } from '../support/parts.ts';
import { pinkNoise } from '../support/signals.ts';
import { connect } from '../support/socket.ts';
import { startServe } from '../support/window.ts';

const PAGE = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
const [EXAMPLE, METERING] = [...PAGE.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);

describe.skipIf(process.platform === 'win32')('the npm package', () => {
  let folder: string;
  let cli: string;
  let env: NodeJS.ProcessEnv;
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' });

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'periphon-test-'));
    env = { ...process.env, PERIPHON_HOME: join(folder, 'home') };
    const packed = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], { cwd: ROOT });
    const installed = join(folder, 'node_modules/periphon');
    mkdirSync(installed, { recursive: true });
    execFileSync('tar', ['-xzf', join(folder, String(packed).trim()), '-C', installed, '--strip-components=1']);
    const { bin, dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
    for (const name of Object.keys(dependencies)) {
      mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
      symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
    }
    cli = join(installed, bin.periphon);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test('renders the demo with a factory preset', () => {
    const args = ['render', 'demo', '-o', 'out.flac', '--preset', 'headphones', '--json'];
    const { layout, frames, sampleRate } = JSON.parse(execFileSync(cli, args, { cwd: folder, env, encoding: 'utf8' }));
    expect(layout).toBe('2.0');
    expect(frames / sampleRate).toBeGreaterThan(15);
  });

  test('runs the speech model, with a thread and without the bytecode of another system, to the same samples', () => {
    const song = writeFloatWav(join(folder, 'long.wav'), [pinkNoise(1, 20.5, 0.1, 16_000)], 16_000);
    const render = (name, jobs) => {
      node(cli, 'render', song, '-o', name, '--jobs', jobs, '--stage', 'dialogue:backgroundDb=off', '--stage', 'upmix');
      return readFileSync(join(folder, name));
    };
    const threaded = render('threaded.wav', '2');
    const cachePath = join(dirname(cli), 'code-cache.bin');
    const cache = readFileSync(cachePath);
    onTestFinished(() => writeFileSync(cachePath, cache));
    writeFileSync(cachePath, 'aix ppc64 11\n[["./program.cjs",4');
    expect(render('alone.wav', '1').equals(threaded)).toBe(true);
    // Noise is not speech.
    const lufsOf = (name) => JSON.parse(node(cli, 'analyze', name, '--json')).integratedLufs ?? -100;
    expect(lufsOf('alone.wav')).toBeLessThan(lufsOf(song) - 15);
  });

  test('serves the window, and without the sound card’s addon plays on the null device and says so', async () => {
    const server = await startServe([], { cli, env, cwd: folder });
    onTestFinished(async () => void (await server.stop()));
    const page = await (await fetch(server.address)).text();
    for (const [, path] of page.matchAll(/(?:src|href)="([^"]+)"/g)) {
      expect((await fetch(new URL(path, server.address))).status).toBe(200);
    }
    const { call, event } = await connect(server.address);
    const source = { id: 'a', kind: 'file', path: 'demo' };
    await call('playback.set', { playback: { source, chain: [], monitor: {}, output: {}, loop: false, region: null } });
    await call('transport.play');
    await event('meters', (frame) => frame.output.peaks[0] > 0.01);
    const status = await event('status', ({ state }) => state === 'playing');
    expect(status.device.id).toBe('null');
    expect(status.notices.join()).toMatch(/silent|null/i);
    expect((await server.stop()).stderr).toMatch(/null device/);
  });

  test('carries the licences of what it bundles', () => {
    const licences = (part) => readFileSync(join(folder, 'node_modules/periphon/dist', part, 'LICENCES.txt'), 'utf8');
    expect(licences('main')).toMatch(/^commander .*^zod /ms);
    expect(licences('renderer')).toMatch(/SIL OPEN FONT LICENSE.*^react /ims);
  });

  test('runs the ten-line example of the library’s page', () => {
    expect(EXAMPLE.trim().split('\n')).toHaveLength(10);
    const lines = node(writeInto(join(folder, 'example.mjs'), EXAMPLE))
      .trim()
      .split('\n');
    const peaks = Object.fromEntries(lines.map((line) => line.split(' ')));
    expect(Object.keys(peaks)).toEqual(['L', 'R', 'C', 'LFE', 'Ls', 'Rs']);
    // A centre that folds down at 1/√2 to each side.
    expect(Number(peaks.C)).toBeCloseTo(0.25 * Math.SQRT2, 1);
    expect(Math.max(peaks.L, peaks.R, peaks.Ls, peaks.Rs)).toBeLessThan(0.05);
  });

  test('runs its metering example', () => {
    expect(node(writeInto(join(folder, 'metering.mjs'), METERING))).toBe('-23.0 0.10\n');
  });

  test('has types that pass the example and refuse a mistake', () => {
    const mistake = '// @ts-expect-error\nawait renderBuffers([tone], chain, { sampleRate, layout: 2 });';
    writeInto(join(folder, 'typed.mts'), `${EXAMPLE}\n${mistake}`);
    const flags = '--noEmit --strict --module nodenext --target es2022 --skipDefaultLibCheck'.split(' ');
    expect(node(join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'typed.mts')).toBe('');
  });
});
