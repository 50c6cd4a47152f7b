/** Material that breaks the model, and settings that cannot work. */
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatSectors, parseSectors } from '../../../../dsp/stages/mic-downmix/sectors.ts';
import { ffmpegDecode } from '../../../support/files.ts';
import { db, nullDb, peak, totalPower } from '../../../support/measure.ts';
import { diffuseField, planeWave } from '../../../support/microphones.ts';
import { MUSIC, need } from '../../../support/parts.ts';
import { render } from '../../../support/render.ts';
import { between, generate, pinkNoise, scaled, silence } from '../../../support/signals.ts';

const DAMAGE = {
  'as it is': (pair) => pair,
  'from spaced microphones': ([left, right]) => [left, right.map((_, n) => right[n - 70] ?? 0)],
  'with a dead channel': ([left, right]) => [left, scaled(right, 0)],
  'with opposite polarity': ([left, right]) => [left, scaled(right, -1)],
  'clipped flat': (pair) => pair.map((channel) => channel.map((sample) => Math.tanh(60 * sample))),
};
const peakOf = (channels) => Math.max(...channels.map(peak));

/** The gain in each tenth of a second that holds sound. */
function gainsDb(input, output) {
  const levels = (channels) =>
    Array.from({ length: Math.floor(channels[0].length / 4800) }, (_, at) =>
      db(totalPower(channels.map((channel) => between(channel, at / 10, (at + 1) / 10)))),
    );
  const before = levels(input);
  return levels(output).flatMap((level, at) => (before[at] > Math.max(...before) - 40 ? [level - before[at]] : []));
}

describe.for(Object.keys(DAMAGE))('%s', (kind) => {
  async function expectCalm(pair, rangeDb) {
    const input = DAMAGE[kind](pair);
    for (const pattern of ['cardioid', 'figure8']) {
      const { channels } = await render(input, `mic-downmix:pattern=${pattern}`);
      expect(2 * db(peakOf(channels) / peakOf(input))).toBeLessThan(6);
      const gains = gainsDb(input, channels);
      expect(Math.max(...gains) - Math.min(...gains)).toBeLessThan(rangeDb);
    }
  }

  test('steady noise keeps a steady gain', async () => {
    await expectCalm([pinkNoise(1, 1), pinkNoise(1, 1)], 1.5);
    await expectCalm([pinkNoise(1, 1), pinkNoise(2, 1)], 1.5);
  });

  test('studio music does not pump, and its peak grows by less than 6 dB', async (context) => {
    need(context, 'music', 'ffmpeg');
    for (const name of ['guit_e_fifths', 'loop_safari']) {
      await expectCalm(ffmpegDecode(join(MUSIC, `${name}.flac`), 2, ['-ar', '48000', '-t', '2']), 3.5);
    }
  });
});

test.for(['cardioid', 'hypercardioid', 'figure8'])('pure antiphase passes a %s pair unchanged', async (pattern) => {
  const input = [pinkNoise(1, 0.3), scaled(pinkNoise(1, 0.3), -1)];
  expect(nullDb((await render(input, `mic-downmix:pattern=${pattern}`)).channels, input)).toBeLessThan(-80);
});

test('sound ends in exact silence, and a click after it comes out in place', async () => {
  const noise = pinkNoise(1, 0.1);
  const channel = generate(48000 * 7, (n) => noise[n] ?? Number(n === 48000 * 6.5) / 2);
  const { channels } = await render([channel, channel], ['mic-downmix', 'cue-decode']);
  expect(peakOf(channels.map((row) => between(row, 0.3, 6.4)))).toBe(0);
  expect(channels[2][48000 * 6.5]).toBeCloseTo(Math.SQRT1_2, 2);
});

test('a source overhead in AmbiX goes evenly to both sides', async () => {
  const source = pinkNoise(1, 0.5);
  const { by } = await render(planeWave(source, 90, 90), 'mic-downmix:array=ambix');
  expect(nullDb([by.L], [by.R])).toBeLessThan(-40);
  expect(Math.abs(db(totalPower([by.L, by.R]) / totalPower([source])))).toBeLessThan(3);
});

test('any settings on any mix of channels stay finite and bounded', async () => {
  const noises = diffuseField(1, 0.1);
  const gain = fc.constantFrom(0, 0, 1, -1, 0.3, 1e-20, 1e4);
  const params = fc.record({
    array: fc.constantFrom('xy', 'ms', 'ambix'),
    omniShare: fc.constantFrom(0, 0.1, 0.5, 0.75),
    angleDeg: fc.constantFrom(10, 90, 170),
    sideDb: fc.constantFrom(-18, 12),
    filter: fc.constantFrom('auto', 'single'),
    model: fc.constantFrom('5.1', '1.0', '2.0', '9.1.6', 'LFE'),
    sectors: fc.constantFrom('', '', '180:5', '0:360/90:20'),
  });
  await fc.assert(
    fc.asyncProperty(
      params,
      fc.array(fc.tuple(gain, fc.nat(1)), { minLength: 4, maxLength: 4 }),
      async (values, rows) => {
        const input = rows
          .slice(0, values.array === 'ambix' ? 4 : 2)
          .map(([factor, from]) => scaled(noises[from], factor));
        const { channels } = await render(input, { type: 'mic-downmix', params: values });
        expect(peakOf(channels)).toBeLessThanOrEqual(4 * peakOf(input));
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});

test.for([
  ['array=ambix', /needs 4 channels for array=ambix, and its input has 2; use array=xy/],
  ['pattern=figure8,angleDeg=180', /both hear the same/],
  ['sectors=30', /"30" is not a sector; write CENTRE:WIDTH/],
  ['sectors=A@30:20/A@0:20', /two sectors are named "A"/],
  ['directionGainsDb=0:40', /from -60 to 12 dB/],
  ['weights=1:0/0:1', /needs 2 × 5/],
])('refuses %s', async ([keys, message]) => {
  await expect(render([silence(0.01), silence(0.01)], `mic-downmix:${keys}`)).rejects.toThrow(message);
});

test('sectors survive being written and read', () => {
  const sector = fc.tuple(fc.boolean(), fc.integer({ min: -1799, max: 1800 }), fc.integer({ min: 5, max: 360 }));
  fc.assert(
    fc.property(fc.array(sector, { maxLength: 6 }), (drawn) => {
      const sectors = drawn.map(([isNamed, tenths, widthDeg], index) => ({
        name: `${isNamed ? 'Talker' : 'S'}${index + 1}`,
        centreDeg: tenths / 10,
        widthDeg,
      }));
      expect(parseSectors(formatSectors(sectors))).toEqual(sectors);
    }),
    { seed: 1 },
  );
});
