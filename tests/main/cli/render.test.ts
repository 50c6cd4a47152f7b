import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { exportOptionsSchema } from '../../../main/api/schemas/export.ts';
import { readExportOptions } from '../../../main/cli/export-flags.ts';
import { exportFile, readAudio, toneFile, tones } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';

test('render prints the fields that scripts rely on, and writes 24 bits', async () => {
  const folder = tempFolder();
  const [input, output] = [toneFile(folder, 2), join(folder, 'out.flac')];
  const { status, stderr, json } = await periphon([
    'render',
    input,
    '-o',
    output,
    '--stage',
    'upmix:layout=7.1',
    '--rate',
    '44.1k',
    '--json',
  ]);
  expect([status, stderr]).toEqual([0, '']);
  expect(json()).toEqual([
    { input, output, sampleRate: 44100, layout: '7.1', frames: 22050, gainDb: 0, warnings: [], files: [output] },
  ]);
  expect((await readAudio(output)).format).toBe('FLAC 24-bit');
});

test("the flags' defaults are the window's", () => {
  expect(readExportOptions({ output: 'a.wav' }, {})).toEqual(exportOptionsSchema.parse({ resume: false }));
});

test('a wrong call exits with 2 and one line, and writes nothing', async () => {
  const cwd = tempFolder();
  const calls = [
    ['-o a.mp3', /use \.wav, \.flac, \.aiff, \.mkv, \.mov or \.mp4/],
    ['-o a.wav --depth 20', /16, 24, 32f/],
    ['-o a.wav --on-clip limt', /Did you mean "limit"/],
    ['-o a.wav --loudness 23', /from -70 to 0 LUFS/],
    ['-o a.wav --rate 1000', /8000 and 384000/],
    ['-o a.flac --depth 32f', /FLAC cannot hold floating-point/],
    ['-o a.flac --stage upmix:layout=7.1.4', /FLAC's limit is 8/],
    ['-o new/ --stage upmx', /Did you mean "upmix"/],
    ['other.wav -o a.wav', /name a folder/],
  ];
  for (const [flags, cause] of calls) {
    const { status, stderr } = await periphon(['render', 'demo', ...flags.split(' ')], { cwd });
    expect([status, stderr.split('\n')], flags).toEqual([2, [expect.stringMatching(cause), '']]);
  }
  expect(readdirSync(cwd)).toEqual([]);
});

test('a batch outlasts a bad file, gives each input its own name, and can be resumed', async () => {
  const cwd = tempFolder();
  const inputs = ['one/Song.wav', 'one/song-2.wav', 'two/song.wav', 'two/take.wav'];
  for (const name of ['one', 'two']) mkdirSync(join(cwd, name));
  for (const [index, name] of inputs.entries()) writeFloatWav(join(cwd, name), tones(2, 0.1 * (index + 1)));
  writeFileSync(join(cwd, 'one/bad.wav'), '');
  const batch = ['render', 'one', 'two', '-o', 'out', '--format', 'flac', '--jobs', '2', '--json'];
  const first = await periphon(batch, { cwd });
  expect([first.status, first.stderr]).toEqual([1, expect.stringMatching(/bad\.wav" is empty.*\n1 of 5 files failed/)]);
  const names = ['Song.flac', 'song-2.flac', 'song-3.flac', 'take.flac'];
  for (const [index, name] of names.entries())
    expect((await readAudio(join(cwd, 'out', name))).frames).toBe(4800 * (index + 1));
  for (const name of ['one/bad.wav', 'out/song-3.flac']) rmSync(join(cwd, name));
  const { ino } = statSync(join(cwd, 'out/Song.flac'));
  const second = await periphon([...batch, '--resume'], { cwd });
  const redone = second.json().filter((result) => !result.skipped);
  expect([second.status, redone.map(({ output }) => basename(output))]).toEqual([0, ['song-3.flac']]);
  expect([readdirSync(join(cwd, 'out')).sort(), statSync(join(cwd, 'out/Song.flac')).ino]).toEqual([names, ino]);
});

test('microphone signals get no warning about speakers', async () => {
  const folder = tempFolder();
  const input = toneFile(folder, 4, 0.1);
  const warningsOf = async (stage) =>
    (await exportFile(input, join(folder, 'out.wav'), { stages: [stage], force: true })).warnings;
  expect(await warningsOf('mic-downmix:array=ambix')).toEqual([]);
  expect(await warningsOf('matrix:start=ambix,layout=2.0')).toEqual([]);
  expect(await warningsOf('downmix')).toEqual([expect.stringMatching(/quad.*is assumed/)]);
});

test('damaged samples spoil no measurement, and a batch says which file has them', async () => {
  const cwd = tempFolder();
  const [tone] = tones(1);
  writeFloatWav(join(cwd, 'good.wav'), [tone]);
  tone.set([Number.NaN, 3e38, Number.NEGATIVE_INFINITY]);
  writeFloatWav(join(cwd, 'bad.wav'), [tone]);
  const analyzed = await periphon(['analyze', 'good.wav', 'bad.wav', '--json'], { cwd });
  const rendered = await periphon(['render', '.', '-o', 'out', '--loudness', '-23', '--jobs', '1', '--json'], { cwd });
  for (const { stderr } of [analyzed, rendered]) expect(stderr).toMatch(/^Warning: "bad.wav": 3 input samples.*\n$/);
  const [good, bad] = analyzed.json();
  expect(bad.rmsDb[0]).toBeCloseTo(good.rmsDb[0], 2);
  expect(rendered.json()[0].gainDb).toBeCloseTo(-23 - good.integratedLufs, 1);
});

test.for([
  ['render -take.wav -o out.wav', /write "\.\/-take\.wav"/],
  ['render demo -o out.wav --stage upmix:layout=7.14', /Did you mean "7\.1\.4"/],
  ['play demo --device null --input-layout 5.1', /has 2 channels/],
])('%s is a wrong call, and is told the fix', async ([call, fix]) => {
  const cwd = tempFolder();
  writeFloatWav(join(cwd, '-take.wav'), tones(1, 0.01));
  expect(await periphon(call.split(' '), { cwd })).toMatchObject({ status: 2, stderr: expect.stringMatching(fix) });
});
