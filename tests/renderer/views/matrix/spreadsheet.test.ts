import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { nudged, worstCaseDb } from '../../../../renderer/views/matrix/cell-text.ts';
import { pasteInto, toSpreadsheet } from '../../../../renderer/views/matrix/spreadsheet.ts';

const grid = {
  gains: [
    [0.1, 0.1, 0.1],
    [0.1, 0.1, 0.1],
  ],
  rowNames: ['L', 'R'],
  columnNames: ['L', 'R', 'C'],
  maxGain: 4,
};
const origin = { row: 0, column: 0 };
const rounded = (gains) => gains.map((row) => row.map((gain) => Number(gain.toFixed(3))));
const paste = (text, at = origin, unit = 'dB') => rounded(pasteInto(grid, at, text, unit).gains);

describe('pasting a fold-down', () => {
  test.each([
    ['tabs', '0\t-inf\t-3.01\n-inf\t0\t-3.01'],
    ['Windows line ends', '0\t-inf\t-3.01\r\n-inf\t0\t-3.01\r\n'],
    ['semicolons and decimal commas', '0,0;-inf;-3,01\n-inf;0,0;-3,01'],
    ['typographic minus and infinity', '0\t−∞\t−3,01\n−inf\t0\t–3.01'],
    ['empty cells', '0\t\t-3.01\n\t0\t-3.01'],
    ['units', '0 dB\toff\t-3.01dB\n-inf dB\t+0 dB\t-3.01 DB'],
    ['commas', '0,-inf,-3.01\n-inf,0,-3.01'],
    ['quoted decimal commas', '"0,0","-inf","-3,01"\n"-inf","0,0","-3,01"'],
    ['spaces', '0 dB  -inf  -3,01 dB\n-inf 0 -3,01'],
    ['linear gains', '1\t0\t0.7071\n0\t1\t0,7071'],
    ['headings', '\tL\tR\tC\nL\t0\t-inf\t-3.01\nR\t-inf\t0\t-3.01'],
    ['headings in another order', 'out;l;c;r\nR;-inf;-3,01;0\nL;0;-3,01;-inf'],
    ['headings of its own', 'Left\tRight\tCentre\nLo\t0\t-inf\t-3.01\nRo\t-inf\t0\t-3.01'],
    ['column headings alone', 'C\tL\tR\n-3.01\t0\t-inf\n-3.01\t-inf\t0'],
    ['row headings alone', 'R\t-inf\t0\t-3.01\nL\t0\t-inf\t-3.01'],
    ['a row for each input', '\tL\tR\nL\t1\t0\nC\t0.7071\t0.7071\nR\t0\t1'],
  ])('reads %s', (_, text) => {
    expect(paste(text, { row: 1, column: 2 })).toEqual(
      rounded([
        [1, 0, Math.SQRT1_2],
        [0, 1, Math.SQRT1_2],
      ]),
    );
  });
});

test.each(['-6 ø', 'Ø-6', '-6 dB inv', '-6i', '~-6dB', '-0.501x'])('%s is inverted', (text) => {
  expect(paste(text)[0]).toEqual([-0.501, 0.1, 0.1]);
});

test('a minus is a level in dB and a polarity in linear gains', () => {
  expect(paste('-1')[0][0]).toBe(0.891);
  expect(paste('-1', origin, 'linear')[0][0]).toBe(-1);
  expect(paste('1\t0\t-0.866')[0]).toEqual([1, 0, -0.866]);
  expect(paste('0\t-6\t-20', origin, 'linear')[0]).toEqual([1, 0.501, 0.1]);
});

test('a part lands at the chosen cell, and a column keeps its decimal commas', () => {
  expect(paste('-6,02\n-12,04', { row: 0, column: 1 })).toEqual([
    [0.1, 0.5, 0.1],
    [0.1, 0.25, 0.1],
  ]);
});

test.each([
  ['', /no numbers/],
  ['0\t0\t0\t0', /4 columns, and the matrix has 3;/],
  ['0\n0\n0', /3 rows, and the matrix has 2;/],
  ['0\t#REF!\t0', /"#REF!" for R to L is not a gain/],
  ['0\t40\t0', /"40" for R to L is over the limit of 12.04 dB/],
  ['0\t1e999\t0', /not a gain/],
])('refuses %j', (text, message) => {
  expect(() => paste(text)).toThrow(message);
});

test('refuses a part that runs off the edge', () => {
  expect(() => paste('0\t0', { row: 0, column: 2 })).toThrow(/2 columns, and the matrix has 1 from C on/);
});

test('what is copied pastes back, whichever unit is shown', () => {
  const gain = fc.integer({ min: -4000, max: 4000 }).map((value) => value / 1001);
  const matrix = fc.array(fc.tuple(gain, gain, gain), { minLength: 2, maxLength: 2 });
  const unit = fc.constantFrom('dB', 'linear');
  fc.assert(
    fc.property(matrix, unit, unit, (gains, copied, shown) => {
      const back = pasteInto(grid, origin, toSpreadsheet({ ...grid, gains }, copied), shown).gains.flat();
      for (const [index, wanted] of gains.flat().entries()) {
        expect(Math.abs(back[index] - wanted)).toBeLessThanOrEqual(Math.abs(wanted) * 0.001);
      }
    }),
    { seed: 1 },
  );
});

test('any text gives gains within the limit, or a sentence', () => {
  const piece = fc.constantFrom(...'0 1 7 - , . ; " e L R C ø inf dB'.split(' '), '\t', '\n', ' ');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      try {
        const { gains } = pasteInto(grid, origin, pieces.join(''), 'dB');
        return gains.every((row) => row.length === 3 && row.every((gain) => Math.abs(gain) <= 4));
      } catch (error) {
        return error instanceof PeriphonError;
      }
    }),
    { seed: 2, numRuns: 3000 },
  );
});

test('nudging keeps polarity and the limit, and an off cell comes in quietly', () => {
  expect(nudged(-1, -6, 4)).toBeCloseTo(-0.501, 3);
  expect(nudged(1, 6, 1)).toBe(1);
  expect(nudged(0, 1, 4)).toBeLessThan(0.002);
  expect(nudged(0.001, -1, 4)).toBe(0);
});

test('the worst case of the ITU fold-down is +7.66 dB, whatever the polarity', () => {
  expect(worstCaseDb([1, 0, Math.SQRT1_2, 0, -Math.SQRT1_2, 0])).toBeCloseTo(7.66, 2);
});
