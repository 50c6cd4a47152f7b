import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readValue } from '../../dsp/core/param-values.ts';
import { STAGES } from '../../dsp/stages/index.ts';
import { formatNumber, fromTravel, parseNumber, stepForKey, toTravel } from '../../renderer/controls/number-scale.ts';
import { formatTime, joinPath, parseTime, withoutExtension } from '../../renderer/format.ts';

const LEVEL = { min: -30, max: 6, unit: 'dB', step: 0.5, nullMeans: 'off' };
const PITCH = { min: 20, max: 20000, unit: 'Hz', step: 1, logScale: true };
const AMOUNT = { min: 0, max: 1, unit: '', step: 0.05 };
const DECLARED = STAGES.flatMap(({ params }) => Object.values(params)).filter(({ type }) => type === 'number');

test.each([
  [LEVEL, '−3,5 dB', -3.5],
  [LEVEL, '-inf', null],
  [LEVEL, 'OFF', null],
  [LEVEL, '+40', 6],
  [LEVEL, '3 Hz', undefined],
  [LEVEL, '3 constructor', undefined],
  [{ ...LEVEL, impliesMinus: true }, '20', -20],
  [{ ...LEVEL, impliesMinus: true }, '+3', 3],
  [PITCH, '1.2k', 1200],
  [PITCH, '', undefined],
  [AMOUNT, '35%', 0.35],
  [AMOUNT, '35', 0.35],
  [AMOUNT, '0.35', 0.35],
])('typed values are read as people write them: %#', (scale, text, value) => {
  expect(parseNumber(scale, text)).toBe(value);
});

test('an amount shows as a percentage, and only a count shows as a bare number', () => {
  expect([formatNumber(AMOUNT, 1), formatNumber(AMOUNT, 0.355)]).toEqual(['100 %', '35.5 %']);
  expect(DECLARED.filter((param) => !param.integer && /\d$/.test(formatNumber(param, param.max)))).toEqual([]);
});

test('the arrows step, Shift steps finely, and off lies below the range', () => {
  const press = (value, key, shiftKey = false) => stepForKey(LEVEL, value, { key, shiftKey });
  expect([press(0, 'ArrowUp'), press(0, 'ArrowDown', true), press(4, 'PageUp')]).toEqual([0.5, -0.05, 6]);
  expect([press(-30, 'ArrowDown'), press(null, 'ArrowUp'), press(0, 'x')]).toEqual([null, -30, undefined]);
});

test('a logarithmic control has the geometric mean in its middle', () => {
  expect(fromTravel(PITCH, 0.5, false)).toBe(632);
  expect(toTravel(PITCH, 200)).toBeCloseTo(1 / 3);
});

test('wherever a declared control is dragged, the stage takes the value and its text reads back', () => {
  const dragged = fc.tuple(fc.constantFrom(...DECLARED), fc.double({ min: 0, max: 1, noNaN: true }), fc.boolean());
  fc.assert(
    fc.property(dragged, ([param, travel, isFine]) => {
      const value = fromTravel(param, travel, isFine);
      expect(readValue(param, value)).toBe(value);
      expect(parseNumber(param, formatNumber(param, value))).toBe(value);
    }),
    { seed: 8, numRuns: 1000 },
  );
});

test('times read back as they are shown', () => {
  expect([formatTime(59.9996, 3), formatTime(3725.4)]).toEqual(['01:00.000', '1:02:05']);
  expect([parseTime('1:02:05,25'), parseTime('90'), parseTime('soon')]).toEqual([3725.25, 90, Number.NaN]);
});

test("paths keep their system's separator, and a layout is no extension", () => {
  expect([joinPath('C:\\Mixes', 'a.wav'), joinPath('/', 'a.wav')]).toEqual(['C:\\Mixes\\a.wav', '/a.wav']);
  expect([withoutExtension('Mix 5.1'), withoutExtension('Mix 5.1.wav')]).toEqual(['Mix 5.1', 'Mix 5.1']);
});
