import { describe, expect, test } from 'vitest';
import {
  bandEnergy,
  db,
  levelDb,
  nullDb,
  peak,
  power,
  spectrum,
  strayDb,
  totalPower,
} from '../../../support/measure.ts';
import { render, specsOf, stream } from '../../../support/render.ts';
import { between, mix, panned, pinkNoise, scaled, silence, sine } from '../../../support/signals.ts';

function leadDb(by, name, measure = levelDb) {
  const others = Object.entries(by).filter(([other]) => other !== name);
  return measure(by[name]) - Math.max(...others.map(([, channel]) => measure(channel)));
}

const noise = pinkNoise(1, 1);

describe.for(['3.0', '5.1', '7.1.4', '9.1.6'])('to %s', (layout) => {
  test.for([
    ['C', 0],
    ['L', 1],
    ['R', -1],
  ])('panned noise leads in %s by 40 dB, at its own level', async ([name, position]) => {
    const { by } = await render(panned(noise, position), `upmix:layout=${layout}`);
    expect(leadDb(by, name)).toBeGreaterThan(40);
    expect(nullDb([by[name]], [noise])).toBeLessThan(-80);
  });

  test.for([[[300, 1000, 3000]], [[440, 660, 880]]])(
    'tones of %j Hz at left, centre and right each lead by 30 dB',
    async ([tonesHz]) => {
      const tones = tonesHz.map((hz, index) => panned(sine(hz, 1), 1 - index));
      const { by } = await render(
        [0, 1].map((side) => mix(...tones.map((tone) => tone[side]))),
        `upmix:layout=${layout}`,
      );
      for (const [index, name] of ['L', 'C', 'R'].entries()) {
        const toneDb = (channel) =>
          db(
            bandEnergy(
              spectrum(between(channel, 0.2, 0.8), { windowed: true }),
              tonesHz[index] - 20,
              tonesHz[index] + 20,
            ),
          );
        expect(leadDb(by, name, toneDb)).toBeGreaterThan(30);
      }
    },
  );
});

test.for([
  [60, 0.3],
  [997, 0.5],
  [9000, 0.9],
])('a steady tone of %i Hz panned to %f leaves nothing else above −60 dB', async ([toneHz, position]) => {
  const { by } = await render(panned(sine(toneHz, 1.5), position), 'upmix:layout=7.1.4');
  const { L, C, ...others } = Object.fromEntries(
    Object.entries(by).map(([name, channel]) => [name, between(channel, 0.3, 1.3)]),
  );
  for (const channel of [L, C]) expect(strayDb(channel, toneHz, 10)).toBeLessThan(-60);
  expect(db(totalPower(Object.values(others)) / totalPower([L, C]))).toBeLessThan(-60);
});

test('centre=0 leaves a phantom centre, and halfway shares it', async () => {
  const input = panned(noise, 0);
  const phantom = await render(input, 'upmix:centre=0');
  expect(nullDb([phantom.by.L, phantom.by.R], input)).toBeLessThan(-80);
  const half = await render(input, 'upmix:centre=0.5');
  expect(levelDb(half.by.C) - levelDb(noise)).toBeCloseTo(-6.02, 1);
});

test('width wraps the edges to the sides, and leaves the centre where it is', async () => {
  expect(leadDb((await render(panned(noise, 1), 'upmix:layout=7.1,width=1,foldDown=free')).by, 'Ls')).toBeGreaterThan(
    40,
  );
  expect(
    leadDb((await render(panned(noise, 1), 'upmix:layout=9.1.6,width=0.5,foldDown=free')).by, 'Lw'),
  ).toBeGreaterThan(40);
  expect(leadDb((await render(panned(noise, 0), 'upmix:layout=7.1,width=1')).by, 'C')).toBeGreaterThan(40);
});

test.for([0.25, 0.5, -0.75])('with a free fold-down, a source at %f keeps its power', async (position) => {
  const { channels } = await render(panned(noise, position), 'upmix:foldDown=free,width=0.4');
  expect(db(totalPower(channels) / power(noise))).toBeCloseTo(0, 1);
});

test('a loud centred lead stays out of the surrounds, while the ambience beneath it arrives there', async () => {
  const lead = pinkNoise(3, 2);
  const input = [0, 1].map((side) => mix(panned(lead, 0)[side], pinkNoise(4 + side, 2, 0.01)));
  const { by } = await render(input, 'upmix');
  const leak = by.Ls.reduce((sum, sample, n) => sum + sample * lead[n], 0) / lead.length / power(lead);
  expect(20 * Math.log10(Math.abs(leak))).toBeLessThan(-38);
  expect(levelDb(by.Ls)).toBeGreaterThan(-46);
});

test('mono goes to the centre, or to both sides, and more ambience envelops it', async () => {
  expect(leadDb((await render([noise], 'upmix')).by, 'C')).toBeGreaterThan(40);
  expect(nullDb((await render([noise], 'upmix:layout=2.0')).channels, panned(noise, 0))).toBeLessThan(-100);
  const { by } = await render([noise], 'upmix:ambience=2,transients=0');
  expect(levelDb(by.Ls) - levelDb(noise)).toBeGreaterThan(-15);
  expect(levelDb(by.Ls) - levelDb(by.Rs)).toBeCloseTo(0, 0);
});

test('from 5.1, C and LFE pass as they are, and what both surrounds share moves to the backs', async () => {
  const [centre, lfe, rear, quiet] = [pinkNoise(2, 1), pinkNoise(3, 1), pinkNoise(4, 1), silence(1)];
  const { by } = await render([noise, quiet, centre, lfe, rear, rear], 'upmix:layout=7.1.4');
  expect([by.C, by.LFE]).toEqual([centre, lfe]);
  expect(nullDb([by.L, by.Lb, by.Rb], [noise, rear, rear])).toBeLessThan(-80);
});

test('input that has the layout passes untouched', async () => {
  const input = Array.from({ length: 6 }, (_, channel) => pinkNoise(channel, 0.05));
  expect((await render(input, 'upmix:lfe=true,width=1')).channels).toEqual(input);
});

test.for([44100, 48000, 96000, 192000])('impulses on the first and last sample stay there at %i Hz', async (rate) => {
  const ends = silence(0.25, rate).with(0, 0.5).with(-1, 0.5);
  const { by } = await render(panned(ends, 0), 'upmix', { rate });
  expect(nullDb([by.C], [ends])).toBeLessThan(-80);
});

test('the LFE feed is off by default; on, it has the bass alone, 10 dB down and in phase', async () => {
  const bass = sine(40, 1);
  const input = panned(mix(bass, sine(1000, 1)), 0);
  expect(peak((await render(input, 'upmix')).by.LFE)).toBe(0);
  const { by } = await render(input, 'upmix:lfe=true');
  expect(nullDb([between(by.LFE, 0.2, 0.8)], [between(scaled(bass, 10 ** -0.5), 0.2, 0.8)])).toBeLessThan(-25);
});

test.for(['centre=0', 'width=1', 'ambience=2', 'lfe=true'])('moving to %s makes no click', async (setting) => {
  const beforeBlock = (chain, frame) => frame === 24064 && expect(chain.update(specsOf(`upmix:${setting}`))).toBe(true);
  const input = panned(sine(150, 1), 0.4);
  const moved = await stream(input, 'upmix', { beforeBlock });
  expect(nullDb(moved, await stream(input, 'upmix'))).toBeGreaterThan(-30);
  const strayEnergy = moved.map((channel) =>
    bandEnergy(spectrum(between(channel, 0.25), { windowed: true }), 700, 24000),
  );
  expect(
    db(Math.max(...strayEnergy) / bandEnergy(spectrum(between(input[0], 0.25), { windowed: true }), 0, 700)),
  ).toBeLessThan(-70);
});
