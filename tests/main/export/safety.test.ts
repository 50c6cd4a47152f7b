import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportFile, readAudio, toneFile, tones } from '../../support/audio-files.ts';
import { CLI, periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';

const isTemporary = (name) => name.endsWith('.part');

/** A render that has begun its output, and waits for the rest of its input. */
async function stalledRender(folder, ...flags) {
  const bytes = readFileSync(toneFile(tempFolder(), 2, 1));
  const child = spawn(process.execPath, [
    CLI,
    'render',
    '-',
    '-o',
    join(folder, 'out.wav'),
    '--depth',
    '32f',
    ...flags,
  ]);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.on('error', () => {}).write(bytes.subarray(0, -8));
  await vi.waitUntil(() => readdirSync(folder).some(isTemporary), { timeout: 60_000 });
  return { child, finish: () => child.stdin.end(bytes.subarray(-8)) };
}

test.for(['SIGINT', 'SIGTERM', 'SIGKILL'])(
  '%s leaves the existing file as it was, and no litter for long',
  async (signal) => {
    const folder = tempFolder();
    writeFileSync(join(folder, 'out.wav'), 'the approved mix');
    const { child } = await stalledRender(folder, '--force');
    child.kill(signal);
    expect((await once(child, 'close'))[1]).toBe(signal);
    expect(readFileSync(join(folder, 'out.wav'), 'utf8')).toBe('the approved mix');
    expect(readdirSync(folder).some(isTemporary)).toBe(signal === 'SIGKILL');
    await exportFile(toneFile(tempFolder(), 2), join(folder, 'next.wav'));
    expect(readdirSync(folder).sort()).toEqual(['next.wav', 'out.wav']);
  },
);

test('a file that appears under the name during the export is not replaced', async () => {
  const folder = tempFolder();
  const { child, finish } = await stalledRender(folder);
  await exportFile(toneFile(tempFolder(), 6), join(folder, 'out.wav'));
  finish();
  expect((await once(child, 'close'))[0]).toBe(1);
  expect([readdirSync(folder), (await readAudio(join(folder, 'out.wav'))).layout]).toEqual([['out.wav'], '5.1']);
});

test.for([[], ['--loudness', '-23'], ['--split']].map((flags) => ({ flags })))(
  'a disk that fills up harms nothing, with $flags',
  ({ flags }, context) => {
    if (process.platform === 'win32') context.skip('it needs ulimit');
    const folder = tempFolder();
    writeFileSync(join(folder, 'out.wav'), 'the approved mix');
    const render = [process.execPath, CLI, 'render', 'demo', '-o', join(folder, 'out.wav'), '--force', ...flags];
    const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 1000; exec "$@"', 'sh', ...render], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^Cannot write ".*": the file is larger than this disk allows.*\n$/),
    ]);
    expect([readdirSync(folder), readFileSync(join(folder, 'out.wav'), 'utf8')]).toEqual([
      ['out.wav'],
      'the approved mix',
    ]);
  },
);

test('an existing output, split file or report needs force; a link to it stays a link', async () => {
  const folder = tempFolder();
  const input = toneFile(tempFolder(), 2);
  for (const name of ['a.wav', 'b.R.wav', 'c.html']) writeFileSync(join(folder, name), 'kept');
  for (const [name, options] of [
    ['a.wav', {}],
    ['b.wav', { split: true }],
    ['c.wav', { report: true }],
  ])
    await expect(exportFile(input, join(folder, name), options)).rejects.toThrow(/exists already.*--force/);
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['kept', 'kept', 'kept']);
  symlinkSync(join(folder, 'a.wav'), join(folder, 'link.wav'));
  await exportFile(input, join(folder, 'link.wav'), { force: true });
  expect([
    lstatSync(join(folder, 'link.wav')).isSymbolicLink(),
    (await readAudio(join(folder, 'a.wav'))).frames,
  ]).toEqual([true, 24000]);
});

test('an input is never overwritten, even with force, through any link or as a member of a set', async () => {
  const folder = tempFolder();
  const input = toneFile(folder, 2);
  const before = readFileSync(input);
  symlinkSync(input, join(folder, 'soft.wav'));
  linkSync(input, join(folder, 'hard.wav'));
  symlinkSync(folder, join(folder, 'here'));
  for (const name of ['tones-2.wav', 'soft.wav', 'hard.wav', 'here/tones-2.wav', 'here'])
    await expect(exportFile(input, join(folder, name), { force: true }), name).rejects.toThrow(/never overwritten/);
  const { status } = await periphon(['render', input, '-o', join(folder, 'new.wav'), '--report', input, '--force']);
  expect([status, readFileSync(input).equals(before)]).toEqual([1, true]);
  const [left, right] = ['L', 'R'].map((name) => writeFloatWav(join(folder, `Mix.${name}.wav`), tones(1)));
  await expect(exportFile(left, right, { force: true })).rejects.toThrow(/never overwritten/);
});

test('a file that a stage reads is never overwritten', async () => {
  const folder = tempFolder();
  const head = toneFile(folder, 14, 0.01);
  const options = { force: true, stages: [`binaural:hrtf=${head}`] };
  await expect(exportFile(toneFile(folder, 2), head, options)).rejects.toThrow(/never overwritten/);
});
