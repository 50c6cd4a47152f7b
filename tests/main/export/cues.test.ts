/** A cue file that an export writes always decodes, or the export is refused. */
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assetPath } from '../../../main/locations.ts';
import { exportFile, readAudio } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder } from '../../support/files.ts';
import { nullDb } from '../../support/measure.ts';
import { between } from '../../support/signals.ts';

const DEMO = assetPath('demo.flac');

test.for([
  ['floats', ['mic-downmix'], '32f'],
  ['a second pass after clipping', ['upmix', 'downmix', 'mic-downmix', 'gain:gainDb=24'], '24'],
])('a region that starts off the cue grid decodes with its cues: %s', async ([, stages, depth]) => {
  const folder = tempFolder();
  const region = { startS: 4.0137, endS: 7 };
  const { files, gainDb } = await exportFile(DEMO, join(folder, 'mix.wav'), { stages, depth, region, cues: true });
  expect(gainDb < 0).toBe(depth === '24');
  await exportFile(files[0], join(folder, 'two.wav'), { stages: [`cue-decode:cues=${files[1]}`], depth: '32f' });
  const atOnce = stages.toSpliced(stages.indexOf('mic-downmix') + 1, 0, 'cue-decode');
  await exportFile(DEMO, join(folder, 'one.wav'), {
    stages: [...atOnce, `gain:gainDb=${gainDb}`],
    depth: '32f',
    region,
  });
  const inside = async (name) => (await readAudio(join(folder, name))).channels.map((row) => between(row, 0.2, 2.7));
  expect(nullDb(await inside('two.wav'), await inside('one.wav'))).toBeLessThan(-60);
});

test.for([
  ['--stage mic-downmix --stage widen', /Stage widen changes the sound after mic-downmix/],
  ['--stage mic-downmix --stage limiter --stage binaural', /Stage binaural changes the sound/],
  ['--stage mic-downmix --rate 44100', /own rate of 48000 Hz/],
  ['--stage upmix', /No stage in the chain makes cues/],
])('%s with --cues-out is refused, and writes nothing', async ([flags, message]) => {
  const cwd = tempFolder();
  const { status, stderr } = await periphon(`render demo -o a.wav --cues-out a.cues ${flags}`.split(' '), { cwd });
  expect([status, readdirSync(cwd)]).toEqual([2, []]);
  expect(stderr).toMatch(message);
});

test("a project's cues count only with a stage that makes them, and a flag turns off each of its switches", async () => {
  const cwd = tempFolder();
  await exportFile(DEMO, join(cwd, 'in.wav'), { region: { startS: 4, endS: 5 } });
  const exportOptions = { cues: true, split: true, report: true, tail: true, loudnessLufs: -30, sampleRate: 48000 };
  writeFileSync(join(cwd, 'a.periphon'), JSON.stringify({ format: 'periphon-project', version: 1, exportOptions }));
  const render = async (flags) =>
    (await periphon(`render in.wav --preset a.periphon --json ${flags}`.split(' '), { cwd })).json()[0];
  expect((await render('-o a.wav')).files).toEqual(['a.L.wav', 'a.R.wav', 'a.html']);
  expect((await render('-o b.wav --stage mic-downmix --no-split')).files).toEqual(['b.wav', 'b.cues', 'b.html']);
  expect(
    await render('-o c.wav --stage mic-downmix --stage room --no-split --no-cues --no-report --no-tail --no-loudness'),
  ).toMatchObject({ files: ['c.wav'], frames: 48000, gainDb: 0 });
});
