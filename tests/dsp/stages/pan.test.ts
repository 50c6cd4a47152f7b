import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { worstClick } from '../../main/engine/support.ts';
import { sum } from '../../support/measure.ts';
import { render } from '../../support/render.ts';
import { between, RATE, sine } from '../../support/signals.ts';

const ONE = Float32Array.of(1);
const gainsAt = async (params, input = [ONE]) =>
  (await render(input, [{ type: 'pan', params }])).channels.map(([gain]) => gain);
const LAYOUTS = [...STANDARD_LAYOUTS.map(({ name }) => name), '30/5 -30/0 140 -140 30/35 30/65 -90/40 0/90 0/-30'];

test.for(LAYOUTS)("in %s, a source at a speaker's angle plays there alone at unity gain", async (layout) => {
  const { speakers } = parseLayout(layout);
  for (const speaker of speakers.filter((one) => !isLfe(one))) {
    const { azimuthDeg, elevationDeg } = speaker;
    expect(await gainsAt({ layout, azimuthDeg, elevationDeg })).toEqual(speakers.map((one) => Number(one === speaker)));
  }
});

test('any direction and spread has unit power, none of it in the LFE, and a neighbouring direction is alike', async () => {
  const angle = (most) => fc.double({ min: -most, max: most, noNaN: true });
  const spreads = fc.constantFrom(0, 0.1, 0.5, 1);
  const property = fc.asyncProperty(
    fc.constantFrom(...LAYOUTS),
    angle(359),
    angle(89.9),
    spreads,
    async (layout, azimuthDeg, elevationDeg, spread) => {
      const gains = await gainsAt({ layout, azimuthDeg, elevationDeg, spread });
      const next = await gainsAt({ layout, azimuthDeg: azimuthDeg + 0.1, elevationDeg: elevationDeg + 0.1, spread });
      expect(sum(gains.map((gain) => gain ** 2))).toBeCloseTo(1, 5);
      expect(gains[parseLayout(layout).speakers.findIndex(isLfe)] ?? 0).toBe(0);
      expect(Math.max(...gains.map((gain, place) => Math.abs(gain - next[place])))).toBeLessThan(0.04);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 300 });
});

test('between two speakers it follows the tangent law', async () => {
  const [left, right] = await gainsAt({ layout: '2.0', azimuthDeg: 12 });
  const tan = (deg) => Math.tan((deg * Math.PI) / 180);
  expect((left - right) / (left + right)).toBeCloseTo(tan(12) / tan(30), 5);
});

test('overhead is the heights alike, full spread is every speaker alike, and a rear source stays behind', async () => {
  const close = (gains) => gains.map((gain) => expect.closeTo(gain, 5));
  expect((await gainsAt({ layout: '7.1.4', elevationDeg: 90, azimuthDeg: 70 })).slice(8)).toEqual(
    close([0.5, 0.5, 0.5, 0.5]),
  );
  expect(await gainsAt({ layout: '5.0', spread: 1, azimuthDeg: 70 })).toEqual(close(new Array(5).fill(Math.sqrt(0.2))));
  const rear = await gainsAt({ layout: '5.1.2', azimuthDeg: 180, elevationDeg: 30 });
  expect(rear).toEqual(close([0, 0, 0, 0, Math.SQRT1_2, Math.SQRT1_2, 0, 0]));
});

test('a stereo source in front is left as it is, and turns as a pair', async () => {
  const input = [ONE, Float32Array.of(0.5)];
  const close = (gains) => gains.map((gain) => expect.closeTo(gain, 5));
  expect(await gainsAt({}, input)).toEqual(close([1, 0.5, 0, 0, 0, 0]));
  expect(await gainsAt({ layout: '7.1', azimuthDeg: 60 }, input)).toEqual(close([0.5, 0, 0, 0, 0, 0, 1, 0]));
});

test.for(['5.1', '7.1.4', '9.1.6'])('a sweep round %s keeps its power within 0.5 dB, with no click', async (layout) => {
  const automation = {
    azimuthDeg: [
      [0, -180],
      [1, 360],
    ],
    elevationDeg: [
      [0.2, 0],
      [0.6, 90],
      [1, -10],
    ],
  };
  const stage = { type: 'pan', params: { layout }, automation };
  const { channels } = await render([new Float32Array(RATE).fill(1)], [stage]);
  const offDb = channels[0].map((_, n) => Math.abs(10 * Math.log10(sum(channels.map((row) => row[n] ** 2)))));
  expect(offDb.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.05);
  const tone = await render([sine(440, 1)], [stage]);
  expect(
    worstClick(
      tone.channels.map((row) => between(row, 0.01)),
      440,
    ).db,
  ).toBeLessThan(-80);
});
