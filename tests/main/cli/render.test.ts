import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { exportOptionsSchema } from '../../../main/api/schemas/export.ts';
import { readExportOptions } from '../../../main/cli/render-options.ts';
import { readAudio, toneFile, tones } from '../../support/audio-files.ts';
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
    ['-o a.mp3', /use \.wav, \.flac or \.aiff/],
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
