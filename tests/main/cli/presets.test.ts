import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { planChain } from '../../../dsp/core/plan.ts';
import { renderBuffers } from '../../../dsp/core/render-buffers.ts';
import { periphon } from '../../support/cli.ts';
import { versionOne, writeInto } from '../../support/documents.ts';
import { deinterleave, tempFolder, writeFloatWav } from '../../support/files.ts';
import { db, nullDb, totalPower } from '../../support/measure.ts';
import { ROOT } from '../../support/parts.ts';
import { mix, pinkNoise, RATE, scaled } from '../../support/signals.ts';

const FACTORY = join(ROOT, 'assets/presets');

test.each(readdirSync(FACTORY))('the factory preset %s renders, at about the level of its input', async (file) => {
  const { name, label, description, chain } = JSON.parse(readFileSync(join(FACTORY, file), 'utf8'));
  expect([`${name}.json`, Boolean(label), Boolean(description)]).toEqual([file, true, true]);
  const layout = ['2.0', '1.0', 'quad', '5.1']
    .map(parseLayout)
    .find((input) => planChain(chain, input).stages.every((stage) => !stage.problem));
  const input = layout.speakers.map((_, channel) => pinkNoise(channel + 1, 0.5, 0.05));
  const { channels } = await renderBuffers(input, chain, { sampleRate: RATE, layout });
  expect(Math.abs(db(totalPower(channels) / totalPower(input)))).toBeLessThan(7);
});

test('"presets" lists every job, then the user’s own, and warns of a damaged file', async () => {
  const home = tempFolder();
  writeInto(join(home, 'presets/broken.json'), '{');
  copyFileSync(versionOne('preset.json'), join(home, 'presets/quieter.json'));
  const { json, stderr, status } = await periphon(['presets', '--json'], { env: { PERIPHON_HOME: home } });
  const jobs = [...new Set(json().map((preset) => preset.job))];
  expect(jobs.slice(0, 6)).toEqual([
    'music',
    'film',
    'archive mono',
    'field recording',
    'laptop and small speakers',
    'headphones',
  ]);
  expect(json()).toHaveLength(readdirSync(FACTORY).length + 1);
  expect(json().at(-1)).toMatchObject({ name: 'quieter', isFactory: false });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^Warning: .*broken\.json.*\n$/)]);
});

test('"presets NAME" shows its stages as flags, and a mistyped name gets the nearest', async () => {
  expect((await periphon(['presets', 'Music-7.1.4'])).stdout).toContain('--stage upmix:layout=7.1.4');
  expect(await periphon(['presets', 'headfones'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "headphones"?'),
  });
});

test('"presets NAME" prints flags that can be pasted, and names what no flag can hold', async () => {
  const home = tempFolder();
  const chain = [
    { type: 'gain', automation: { gainDb: [[1, -20]] } },
    { type: 'eq', params: { file: "/Jo's eq.txt" } },
  ];
  writeInto(join(home, 'presets/a.json'), JSON.stringify({ format: 'periphon-preset', version: 1, name: 'a', chain }));
  const { stdout } = await periphon(['presets', 'a'], { env: { PERIPHON_HOME: home } });
  expect(stdout).toContain('(gain has automation of gainDb, which --stage cannot hold');
  expect(stdout).toContain(process.platform === 'win32' ? '--stage "eq:' : `--stage 'eq:file=/Jo'\\''s eq.txt'`);
});

describe('--preset with a project', () => {
  const [left, right, leftSurround, rightSurround] = [1, 2, 3, 4].map((seed) => pinkNoise(seed, 0.2, 0.05));

  function album(edit = (text) => text) {
    const cwd = tempFolder();
    writeInto(join(cwd, 'song.periphon'), edit(readFileSync(versionOne('song.periphon'), 'utf8')));
    writeFloatWav(writeInto(join(cwd, 'audio/Café take 1.wav')), [left, right, leftSurround, rightSurround]);
    const args = ['render', 'audio/Café take 1.wav', '-o', 'out.wav', '--preset', 'song.periphon', '--json'];
    const floats = () => {
      const bytes = readFileSync(join(cwd, 'out.wav'));
      return deinterleave(bytes.subarray(bytes.lastIndexOf('data') + 8).subarray(0, 8 * left.length), 2);
    };
    return { render: (...flags) => periphon([...args, ...flags], { cwd }), floats };
  }

  test('takes its chain, layout and depth, adds --stage, and never takes "force"', async () => {
    const { render, floats } = album();
    const { json } = await render('--stage', 'gain:gainDb=-2');
    // Without the project's override, four channels with no mask would draw a warning.
    expect(json()).toMatchObject([{ layout: '2.0', warnings: [] }]);
    const fold = (front, back) => scaled(mix(front, scaled(back, 10 ** (-6 / 20))), 10 ** (-3.5 / 20));
    expect(nullDb(floats(), [fold(left, leftSurround), fold(right, rightSurround)])).toBeLessThan(-120);
    expect(await render()).toMatchObject({ stderr: expect.stringContaining('--force') });
  });

  test('names the file and the stage when a value is wrong', async () => {
    const { render } = album((text) => text.replace('"gainDb": -1.5', '"gaindB": -1.5'));
    expect(await render()).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Stage 3 of "song.periphon".*Did you mean "gainDb"/),
    });
  });
});
