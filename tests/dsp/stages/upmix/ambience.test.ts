import { describe, expect, test } from 'vitest';
import {
  bandCorrelation,
  bandEnergy,
  db,
  levelDb,
  nullDb,
  spectrum,
  sum,
  thirdOctaves,
  totalPower,
} from '../../../support/measure.ts';
import { render } from '../../../support/render.ts';
import { between, pinkNoise, RATE, whiteNoise } from '../../../support/signals.ts';

const BANDS = thirdOctaves(100, 16000);
const mean = (values) => sum(values) / values.length;
const spread = (values) => Math.max(...values) - Math.min(...values);
const diffuse = (rate = RATE, seconds = 3.7) => [1, 2].map((seed) => pinkNoise(seed, seconds, 0.1, rate));
const settled = (channel) => between(channel, 1);

describe.for([
  'layout=5.1',
  'layout=7.1.4',
  'layout=5.1,decorrelator=delay',
  'layout=7.1.4,steady=random',
  'layout=5.1,steady=random,foldDown=free',
  'layout=7.1.4,foldDown=free',
])('uncorrelated pink noise, with %s', (keys) => {
  test('fills the speakers evenly, with its power and colour, and little correlation', async () => {
    const input = diffuse();
    const { by, channels } = await render(input, `upmix:${keys}`);
    const { C, LFE, ...ring } = by;
    expect(spread(Object.values(ring).map((channel) => levelDb(settled(channel))))).toBeLessThan(4);
    expect(Math.abs(db(totalPower(channels.map(settled)) / totalPower(input.map(settled))))).toBeLessThan(1);

    const [inputSpectra, spectra, centre] = [input, Object.values(ring), [C]].map((set) =>
      set.map((channel) => spectrum(settled(channel))),
    );
    const energy = (set, band) => sum(set.map((bins) => bandEnergy(bins, ...band)));
    for (const band of BANDS)
      expect(Math.abs(db(energy([...spectra, ...centre], band) / energy(inputSpectra, band)))).toBeLessThan(2.5);
    const correlations = spectra.flatMap((a, index) =>
      spectra.slice(index + 1).flatMap((b) => BANDS.map((band) => Math.abs(bandCorrelation(a, b, ...band)))),
    );
    expect(mean(correlations)).toBeLessThan(0.3);
  });
});

test('each speaker by itself keeps the colour within 2.5 dB', async () => {
  const input = diffuse(RATE, 6.4);
  const { by } = await render(input, 'upmix');
  const before = spectrum(settled(input[0]));
  for (const channel of [by.L, by.Ls]) {
    const after = spectrum(settled(channel));
    const gainsDb = BANDS.map((band) => db(bandEnergy(after, ...band) / bandEnergy(before, ...band)));
    for (const gainDb of gainsDb) expect(Math.abs(gainDb - mean(gainsDb))).toBeLessThan(2.5);
  }
});

test('the balance is the same at every rate', async () => {
  const shares = [];
  for (const rate of [44100, 48000, 96000, 192000]) {
    const { by } = await render(diffuse(rate, 2), 'upmix', { rate });
    shares.push(db(totalPower([by.Ls, by.Rs]) / totalPower([by.L, by.R, by.C])));
  }
  expect(spread(shares)).toBeLessThan(0.7);
});

test.for([
  ['surround=0', 'Ls', 'Ltf'],
  ['height=0', 'Ltb', 'Lb'],
  ['ambience=0', 'Rs', 'R'],
])('%s silences %s but not %s, and the power stays', async ([keys, silenced, kept]) => {
  const input = diffuse(RATE, 1.5);
  const { by, channels } = await render(input, `upmix:layout=7.1.4,${keys}`);
  expect(levelDb(by[silenced])).toBeLessThan(-120);
  expect(levelDb(by[kept])).toBeGreaterThan(-30);
  expect(Math.abs(db(totalPower(channels) / totalPower(input)))).toBeLessThan(1);
});

test('without decorrelation, the speakers of one side play the same ambience', async () => {
  const { by } = await render(diffuse(RATE, 0.5), 'upmix:layout=7.1.4,decorrelatedDb=off');
  expect(nullDb([by.Lb], [by.Ls])).toBeLessThan(-100);
});

describe.for(['5.1', '7.1.4'])('bursts once a second, to %s', (layout) => {
  test.for([
    ['short white', whiteNoise, 0.05, 0],
    ['long pink', pinkNoise, 0.5, 0],
    ['pink over a quiet bed', pinkNoise, 0.2, 0.02],
  ])('%s: the attack stays in front, with no pre-echo', async ([, makeNoise, lengthS, bed]) => {
    const firstS = 0.503;
    const input = [1, 2].map((seed) =>
      makeNoise(seed, 3.2).map((sample, n) => sample * (bed + Number((n / RATE + 1 - firstS) % 1 < lengthS))),
    );
    const [held, loose] = await Promise.all(
      [1, 0].map((amount) => render(input, `upmix:layout=${layout},transients=${amount}`)),
    );
    for (const startS of [firstS, firstS + 1, firstS + 2]) {
      const powerOf = (channels, fromS, toS) =>
        totalPower(channels.map((channel) => between(channel, startS + fromS, startS + toS)));
      const rearToFrontDb = ({ channels }) =>
        db(powerOf(channels.slice(4), 0, 0.03) / powerOf(channels.slice(0, 3), 0, 0.03));
      expect(rearToFrontDb(loose) - rearToFrontDb(held)).toBeGreaterThan(8);
      expect(db(powerOf(held.channels, -0.04, -0.01) / powerOf(held.channels, 0, 0.03))).toBeLessThan(-25);
    }
  });
});
