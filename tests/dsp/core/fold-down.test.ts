import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DEFAULT_FOLD_DOWN, foldDownMatrix } from '../../../dsp/core/fold-down.ts';
import { layoutOf, parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, STANDARD_LAYOUTS, sideOf } from '../../../dsp/core/layouts.ts';
import { sum } from '../../support/measure.ts';

const H = Number(Math.SQRT1_2.toFixed(4));
const rounded = (matrix) => matrix.map((row) => row.map((gain) => Number(gain.toFixed(4))));
const fold = (from, to, levels = {}) =>
  rounded(foldDownMatrix(parseLayout(from), parseLayout(to), { ...DEFAULT_FOLD_DOWN, ...levels }));
const byName = (from, to, levels = {}) =>
  Object.fromEntries(
    fold(from, to, levels).map((row, output) => [
      parseLayout(to).speakers[output].name,
      Object.fromEntries(row.flatMap((gain, input) => (gain ? [[parseLayout(from).speakers[input].name, gain]] : []))),
    ]),
  );

describe("ITU-R BS.775's downmix equations from 3/2", () => {
  test.for([
    ['1/0', '1.0', { C: { L: H, R: H, C: 1, Ls: 0.5, Rs: 0.5 } }],
    ['2/0', '2.0', { L: { L: 1, C: H, Ls: H }, R: { R: 1, C: H, Rs: H } }],
    ['3/0', '3.0', { L: { L: 1, Ls: H }, R: { R: 1, Rs: H }, C: { C: 1 } }],
    ['2/1', 'L+R+Cs', { L: { L: 1, C: H }, R: { R: 1, C: H }, Cs: { Ls: H, Rs: H } }],
    ['3/1', 'lcrs', { L: { L: 1 }, R: { R: 1 }, C: { C: 1 }, Cs: { Ls: H, Rs: H } }],
    ['2/2', 'quad', { L: { L: 1, C: H }, R: { R: 1, C: H }, Ls: { Ls: 1 }, Rs: { Rs: 1 } }],
  ])('%s', ([, to, expected]) => {
    expect(byName('5.0', to)).toEqual(expected);
    expect(byName('5.1', to)).toEqual(expected);
  });
});

test('7.1.4 folds to 7.1, and that to 5.1', () => {
  const fronts = { C: { C: 1 }, LFE: { LFE: 1 } };
  expect(byName('7.1.4', '7.1')).toEqual({
    ...fronts,
    L: { L: 1, Ltf: H },
    R: { R: 1, Rtf: H },
    Lb: { Lb: 1, Ltb: H },
    Rb: { Rb: 1, Rtb: H },
    Ls: { Ls: 1 },
    Rs: { Rs: 1 },
  });
  expect(byName('7.1', '5.1')).toEqual({
    ...fronts,
    L: { L: 1 },
    R: { R: 1 },
    Ls: { Lb: 1, Ls: 1 },
    Rs: { Rb: 1, Rs: 1 },
  });
  expect(byName('7.1.4', '5.1').Ls).toEqual({ Lb: 1, Ls: 1, Ltb: H });
});

test('each level moves its own speakers and no others', () => {
  expect(byName('7.1.4', '2.0', { centreDb: 0, surroundDb: -6.0206, heightDb: null, lfeDb: -20 }).L).toEqual({
    L: 1,
    C: 1,
    LFE: 0.1,
    Lb: 0.5,
    Ls: 0.5,
  });
  expect(byName('7.1', '5.1', { centreDb: 3, surroundDb: null, lfeDb: 10 })).toEqual(byName('7.1', '5.1'));
});

describe.for(STANDARD_LAYOUTS.map(({ name }) => name))('from %s', (name) => {
  const from = parseLayout(name);

  test('to stereo, every speaker but L, R and LFE is 3 dB down on its own side, and one behind is shared', () => {
    const gainOn = (side, speaker) => {
      if (speaker.name === 'LFE' || sideOf(speaker) === -side) return 0;
      return { L: 1, R: 1, Cs: 0.5 }[speaker.name] ?? H;
    };
    expect(fold(name, '2.0')).toEqual([1, -1].map((side) => from.speakers.map((speaker) => gainOn(side, speaker))));
  });

  test('to every layout, nothing vanishes, grows or changes sides, and left mirrors right', () => {
    const mirror = (layout) =>
      layout.speakers.map((speaker) =>
        layout.speakers.findIndex(
          (other) => other.name === speaker.name.replace(/^[LR](?!FE)/, (side) => (side === 'L' ? 'R' : 'L')),
        ),
      );
    for (const to of STANDARD_LAYOUTS) {
      const matrix = fold(name, to.name);
      expect(mirror(to).map((row) => mirror(from).map((column) => matrix[row][column]))).toEqual(matrix);
      for (const [column, speaker] of from.speakers.entries()) {
        const fed = to.speakers.filter((_, row) => matrix[row][column] !== 0);
        const power = sum(matrix.map((row) => row[column] ** 2));
        const where = `${speaker.name} in ${to.name}`;
        expect(
          fed.filter((other) => sideOf(other) * sideOf(speaker) < 0 || isLfe(other) !== isLfe(speaker)),
          where,
        ).toEqual([]);
        if (isLfe(speaker)) expect(power, where).toBe(Number(to.speakers.some(isLfe)));
        else expect(power >= 0.2499 && power <= 1.0001, where).toBe(true);
      }
    }
    expect(fold(name, name)).toEqual(from.speakers.map((a) => from.speakers.map((b) => Number(a === b))));
  });
});

test('between custom layouts no speaker vanishes or grows, and a layout folds to itself unchanged', () => {
  const place = fc.record({
    azimuthDeg: fc.integer({ min: -179, max: 180 }),
    elevationDeg: fc.constantFrom(0, 0, 0, 30, -30, 90),
  });
  const layout = fc
    .array(place, { minLength: 1, maxLength: 9 })
    .map((places) => layoutOf(places.map((at, index) => ({ name: `S${index + 1}`, ...at }))));
  fc.assert(
    fc.property(layout, layout, (from, to) => {
      const matrix = foldDownMatrix(from, to);
      for (const column of from.speakers.keys()) {
        const power = sum(matrix.map((row) => row[column] ** 2));
        expect(power).toBeGreaterThan(0.12);
        expect(power).toBeLessThan(1.0001);
      }
      expect(foldDownMatrix(from, from)).toEqual(from.speakers.map((a) => from.speakers.map((b) => Number(a === b))));
    }),
    { seed: 4, numRuns: 400 },
  );
});
