import { expect, test } from 'vitest';
import { nullDb, strayDb } from '../../../support/measure.ts';
import { recording } from '../../../support/music.ts';
import { need } from '../../../support/parts.ts';
import { render } from '../../../support/render.ts';
import { between, mix, panned, pinkNoise, RATE, scaled, silence, sine, whiteNoise } from '../../../support/signals.ts';
import { correlationAbove, demo, joined, monoOf, talk, viewsOf } from './material.ts';

const noise = pinkNoise(1, 1.5);
const delayed = (signal, frames) => joined(new Float32Array(frames), signal.subarray(0, -frames));
const during = (channels, startS, endS) => channels.map((channel) => between(channel, startS, endS));

test.for([
  ['unrelated channels', [noise, pinkNoise(2, 1.5)]],
  ['a faint room around a centred source', [2, 3].map((seed) => mix(noise, pinkNoise(seed, 1.5, 0.012)))],
  ['one source, panned', panned(noise, 0.3)],
  ['one source, hard left', panned(noise, 1)],
  ['one source between spaced microphones', [noise, delayed(noise, 10)]],
  ['opposite polarity', [noise, scaled(noise, -1)]],
])('leaves %s alone from the first sample', async ([, input]) => {
  expect(nullDb((await render(input, 'stereoize')).channels, input)).toBe(Number.NEGATIVE_INFINITY);
});

test.for(['demo', 'loop_compus', 'loop_amen', 'guit_e_fifths'])('leaves %s alone', async (name, context) => {
  need(context, 'ffmpeg', 'music');
  const input = name === 'demo' ? demo(4) : recording(name, 4);
  expect(nullDb((await render(input, 'stereoize')).channels, input)).toBeLessThan(-30);
});

test.for([
  ['1 dB out of balance', [noise, scaled(noise, 0.89)]],
  ['a sample apart', [noise, delayed(noise, 1)]],
  ['with hiss 45 dB down', [2, 3].map((seed) => mix(noise, whiteNoise(seed, 1.5, 0.00056)))],
])('takes channels %s for mono', async ([, input]) => {
  expect(correlationAbove((await render(input, 'stereoize')).channels, 500)).toBeLessThan(0.6);
});

test('stays engaged through the hiss between two phrases', async (context) => {
  need(context, 'ffmpeg', 'speech');
  const voice = between(talk(), 1.05);
  const views = await viewsOf([2, 3].map((seed) => mix(voice, whiteNoise(seed, voice.length / RATE + 1, 0.0001))));
  expect(views.slice(3).findIndex((view) => !view.engaged)).toBe(-1);
});

test.for([1, 0.03, 30])('switches within 2 s each way when the mono part has a gain of %f', async (gain) => {
  const mono = pinkNoise(4, 3, 0.01 * gain);
  const input = [5, 6].map((seed) => joined(pinkNoise(seed, 1, 0.01), mono, pinkNoise(seed + 2, 2.5, 0.01)));
  const { channels } = await render(input, 'stereoize');
  expect(nullDb(during(channels, 0, 1), during(input, 0, 1))).toBe(Number.NEGATIVE_INFINITY);
  expect(correlationAbove(during(channels, 2.9, 3.1), 500)).toBeLessThan(0.6);
  expect(nullDb(during(channels, 6, 6.5), during(input, 6, 6.5))).toBeLessThan(-100);
});

test('follows music that turns mono and back, and shows it', async (context) => {
  need(context, 'ffmpeg');
  const music = demo(9);
  const input = music.map((channel) =>
    joined(between(channel, 0, 3), between(monoOf(music), 3, 6), between(channel, 6)),
  );
  const views = await viewsOf(input);
  const at = (startS, endS) => new Set(views.slice(10 * startS, 10 * endS).map((view) => view.engagement));
  expect([at(0, 3), at(5, 6), at(7, 9)]).toEqual([new Set([0]), new Set([1]), new Set([0])]);
});

test('engages and lets go without a click', async () => {
  const tone = sine(1000, 4);
  const side = sine(1030, 4).map((sample, n) => sample * Math.max(0, Math.abs(n / RATE - 1.8) - 1.2) ** 2);
  const input = [mix(tone, side), mix(tone, scaled(side, -1))];
  const engaged = (await viewsOf(input)).map((view) => view.engaged);
  expect([engaged[2], engaged[25], engaged[39]]).toEqual([false, true, false]);
  const { channels } = await render(input, 'stereoize:focusDb=6');
  expect(strayDb(channels[0], 1000)).toBeLessThan(-60);
});

test('waits through leading silence, and works on stereo when told to', async () => {
  const late = joined(silence(1), noise);
  expect(correlationAbove(during((await render([late, late], 'stereoize')).channels, 1.1, 1.3), 500)).toBeLessThan(0.6);
  expect(correlationAbove((await render(panned(noise, 0.2), 'stereoize:engage=always')).channels, 500)).toBeLessThan(
    0.6,
  );
});
