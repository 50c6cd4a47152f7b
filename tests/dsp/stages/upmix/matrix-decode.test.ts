import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../../support/files.ts';
import { levelDb, nullDb } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';
import { render } from '../../../support/render.ts';
import { musicalNoise, part, siSdrDb } from '../../../support/scenes.ts';
import { between, pinkNoise, scaled, silence, whiteNoise } from '../../../support/signals.ts';

const NAMES = ['L', 'R', 'C', 'LFE', 'Ls', 'Rs'];
const noise = whiteNoise(1, 0.5);
const inSpeakers = (signals, seconds = 0.5) => NAMES.map((name) => signals[name] ?? silence(seconds));
const leadDb = (by, ...names) =>
  Math.min(...names.map((name) => levelDb(by[name]))) -
  Math.max(...Object.keys(by).map((name) => (names.includes(name) ? -200 : levelDb(by[name]))));
const throughFfmpeg = (channels, encoding) =>
  ffmpegDecode(writeFloatWav(join(tempFolder(), 'in.wav'), channels), 2, [
    '-af',
    `aresample=ochl=stereo:matrix_encoding=${encoding}`,
  ]);

describe.for(['L', 'R', 'C', 'Ls', 'Rs'])('%s', (name) => {
  test.for(['5.1', '7.1.4'])('returns to its speaker of %s, at its level', async (layout) => {
    const stages = ['downmix:mode=ltrt', `upmix:decode=ltrt,layout=${layout}`];
    const { by } = await render(inSpeakers({ [name]: noise }), stages);
    expect(leadDb(by, name)).toBeGreaterThan(40);
    expect(Math.abs(levelDb(by[name]) - levelDb(noise))).toBeLessThan(0.3);
  });

  test("returns from ffmpeg's Pro Logic II", async (context) => {
    need(context, 'ffmpeg');
    const { by } = await render(throughFfmpeg(inSpeakers({ [name]: noise }), 'dplii'), 'upmix:decode=ltrt');
    expect(leadDb(by, name)).toBeGreaterThan(40);
  });
});

test("the one surround of ffmpeg's Dolby Surround plays from both, or from a rear centre", async (context) => {
  need(context, 'ffmpeg');
  const encoded = throughFfmpeg(inSpeakers({ Ls: noise }), 'dolby');
  const { by } = await render(encoded, 'upmix:decode=ltrt');
  expect(leadDb(by, 'Ls', 'Rs')).toBeGreaterThan(40);
  expect(levelDb(by.Ls)).toBeCloseTo(levelDb(by.Rs), 1);
  expect(leadDb((await render(encoded, 'upmix:decode=ltrt,layout=L+R+C+Back@180')).by, 'Back')).toBeGreaterThan(40);
});

test('dialogue, music and a surround effect that sound together are told apart', async (context) => {
  need(context, 'ffmpeg', 'music', 'speech');
  const parts = { C: part('front', 2), R: part('guit_em9', 2), Ls: part('loop_amen_full', 2) };
  const { by } = await render(inSpeakers(parts, 2), ['matrix:start=ltrt', 'upmix:decode=ltrt']);
  for (const [name, signal] of Object.entries(parts)) expect(siSdrDb(by[name], signal), name).toBeGreaterThan(3);
});

test('encoding the result again, without the phase shift, gives the input back', async () => {
  const input = [pinkNoise(2, 0.3), pinkNoise(3, 0.3)];
  for (const layout of ['quad', '5.1', '7.1.4']) {
    const { channels } = await render(input, [`upmix:decode=ltrt,layout=${layout}`, 'matrix:start=ltrt']);
    expect(nullDb(channels, input)).toBeLessThan(-100);
  }
});

test('uncorrelated noise does not steer, so it gets no musical noise', async () => {
  const { by } = await render([pinkNoise(2, 3), pinkNoise(3, 3)], 'upmix:decode=ltrt');
  for (const name of ['L', 'C', 'Ls']) expect(musicalNoise(between(by[name], 0.5)), name).toBeLessThan(1.3);
});

test('without it, opposite polarity is ambience', async () => {
  const { by } = await render([noise, scaled(noise, -1)], 'upmix:transients=0');
  expect(Math.abs(levelDb(by.Ls) - levelDb(by.L))).toBeLessThan(4);
});
