import { join } from 'node:path';
import { expect, test } from 'vitest';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { mix, pinkNoise, scaled, silence, sine, whiteNoise } from '../../support/signals.ts';

test('a −20 dBFS sine in one channel of 7.1.4 reads −23.0 LUFS, −21.5 at the side, and nothing in the LFE', async () => {
  const folder = tempFolder();
  const names = 'L R C LFE Lb Rb Ls Rs Ltf Rtf Ltb Rtb'.split(' ');
  const paths = names.map((_, loud) =>
    writeFloatWav(
      join(folder, `${loud}.wav`),
      names.map((_, channel) => (channel === loud ? sine(997, 1, 0.1) : silence(1))),
    ),
  );
  const results = (await periphon(['analyze', ...paths, '--input-layout', '7.1.4', '--json'])).json();
  expect(results.map(({ integratedLufs }) => integratedLufs?.toFixed(1) ?? null)).toEqual(
    names.map((name) => (name === 'LFE' ? null : /^[LR]s$/.test(name) ? '-21.5' : '-23.0')),
  );
  const only = (level) => names.map((name) => (name === 'C' ? expect.closeTo(level, 1) : null));
  expect(results[2]).toMatchObject({
    sampleRate: 48000,
    channels: 12,
    frames: 48000,
    layout: '7.1.4',
    channelNames: names,
    rmsDb: only(-23.01),
    samplePeakDbfs: only(-20),
    truePeakDbtp: expect.closeTo(-20, 1),
    loudnessRangeLu: null,
    warnings: [],
  });
});

test('it points out padded stereo and dual mono, and nothing in real stereo or surround', async () => {
  const folder = tempFolder();
  const [left, right] = [pinkNoise(1, 0.5), pinkNoise(2, 0.5)];
  const dither = (seed) => whiteNoise(seed, 0.5, 1.5e-5);
  const files = {
    padded: [left, right, dither(3), dither(4), dither(5), dither(6)],
    dual: [mix(left, dither(3)), mix(left, dither(4))],
    narrow: [left, mix(left, scaled(right, 0.01))],
    quiet: [scaled(left, 1e-4), scaled(right, 1e-4)],
    subtle: [left, right, dither(3), dither(4), scaled(left, 0.01), scaled(right, 0.01)],
  };
  const paths = Object.entries(files).map(([name, channels]) => writeFloatWav(join(folder, `${name}.wav`), channels));
  const results = (await periphon(['analyze', ...paths, '--json'])).json();
  const found = results.map(({ warnings }) => /stereo padded to 5\.1|dual mono/.exec(warnings.join())?.[0]);
  expect(found).toEqual(['stereo padded to 5.1', 'dual mono', undefined, undefined, undefined]);
});

test('for people it prints the loudness and a row for each channel', async () => {
  const path = writeFloatWav(join(tempFolder(), 'tone.wav'), [sine(997, 1, 0.1), silence(1)]);
  const { stdout } = await periphon(['analyze', path]);
  expect(stdout).toMatch(/^tone\.wav: WAV 32-bit float, 2\.0, 48000 Hz, 0:01\.000\n\nIntegrated loudness +-23\.0 LUFS/);
  expect(stdout).toMatch(/\nL +-23\.0 +-20\.0 +-20\.0\nR +– +– +–\n$/);
});
