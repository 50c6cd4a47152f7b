import { expect, test } from 'vitest';
import { db, peak } from '../../support/measure.ts';
import { render } from '../../support/render.ts';
import { generate, mix, scaled } from '../../support/signals.ts';

const [L, R, C, LFE, LS] = [0, 1, 2, 3, 4];
const impulse = (rate = 48000) => generate(rate, (n) => (n === 0 ? 0.5 : 0));
const only = (channel, rate = 48000) =>
  Array.from({ length: 6 }, (_, index) => scaled(impulse(rate), +(index === channel)));

/** The gain at one frequency, by the Fourier sum. */
function gainDb(response, frequencyHz, rate = 48000) {
  const part = (wave) => response.reduce((sum, x, n) => sum + x * wave((2 * Math.PI * frequencyHz * n) / rate), 0);
  return db((part(Math.cos) ** 2 + part(Math.sin) ** 2) / 0.25);
}

test.for([
  [40, 48000],
  [80, 44100],
  [250, 96000],
])('mains plus subwoofer sum flat with a crossover at %i Hz and a rate of %i Hz', async ([bassHz, rate]) => {
  const { channels } = await render(only(LS, rate), [`speakers:bassHz=${bassHz}`], { rate });
  const sum = mix(channels[LS], channels[LFE]);
  for (const frequencyHz of [20, bassHz / 2, bassHz, 1.5 * bassHz, 1000, 15000]) {
    expect(Math.abs(gainDb(sum, frequencyHz, rate))).toBeLessThan(0.01);
  }
  // A fourth-order Linkwitz-Riley half has a gain of 1 / (1 + (f / fc)⁴).
  expect(gainDb(channels[LFE], bassHz, rate)).toBeCloseTo(-6.02, 1);
  expect(gainDb(channels[LFE], 2 * bassHz, rate)).toBeCloseTo(-24.6, 1);
  expect(gainDb(channels[LS], bassHz / 2, rate)).toBeCloseTo(-24.6, 1);
});

test.for([
  ['stage', 10],
  ['amplifier', 0],
])('with lfeBoost=%s the LFE is 10 dB above moved bass, and in phase with it', async ([where, lfeGainDb]) => {
  const stage = [`speakers:bassHz=80,lfeBoost=${where}`];
  const fromLfe = (await render(only(LFE), stage)).channels[LFE];
  const fromLeft = (await render(only(L), stage)).channels[LFE];
  expect(gainDb(fromLfe, 20)).toBeCloseTo(lfeGainDb, 1);
  expect(gainDb(fromLeft, 20)).toBeCloseTo(lfeGainDb - 10, 1);
  const amplitude = (response) => 10 ** (gainDb(response, 80) / 20);
  expect(amplitude(mix(fromLfe, fromLeft))).toBeCloseTo(amplitude(fromLfe) + amplitude(fromLeft), 3);
});

test('trims, inverts and delays speakers by name or number, and aligns them by distance', async () => {
  const input = Array.from({ length: 6 }, () => impulse());
  const { channels } = await render(input, [
    'speakers:trimDb=L:-6,polarity=2:-1,delayMs=Ls:10,distanceM=L:3.43/C:1.715',
  ]);
  const arrival = (channel) => channels[channel].findIndex((sample) => sample !== 0);
  expect([L, R, C, LFE, LS].map(arrival)).toEqual([0, 0, 240, 0, 480]);
  expect(peak(channels[L])).toBeCloseTo(0.5 * 10 ** (-6 / 20), 6);
  expect(channels[R][0]).toBe(-0.5);
  expect(channels[LFE][0]).toBe(0.5);
});

test('names a speaker that the layout lacks, and says when there is no subwoofer', async () => {
  await expect(render(only(L), ['speakers:trimDb=LS:-1'])).rejects.toThrow(/no speaker "LS". Did you mean "Ls"/);
  const { channels, warnings } = await render([impulse(), impulse()], ['speakers:bassHz=80']);
  expect(channels[L]).toEqual(impulse());
  expect(warnings.join()).toMatch(/no LFE output/);
});
