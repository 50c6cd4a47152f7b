import { expect, test } from 'vitest';
import { MatrixBlend } from '../../../../dsp/stages/upmix/blend.ts';
import { inverseSteadyMatrix, randomSteadyMatrix } from '../../../../dsp/stages/upmix/steady-matrix.ts';
import { db, levelDb, peak, sum, totalPower } from '../../../support/measure.ts';
import { render, stream } from '../../../support/render.ts';
import { between, mix, panned, pinkNoise } from '../../../support/signals.ts';

// The patent's worked example, in the order L C R Ls Rs.
const E = [
  [1, Math.SQRT1_2, 0, 0.866, -0.5],
  [0, Math.SQRT1_2, 1, -0.5, 0.866],
];
const B = [
  [0.64, 0.09],
  [0.52, 0.52],
  [0.09, 0.64],
  [0.51, -0.24],
  [-0.24, 0.51],
];
const OPTIONS = { weights: [1, 1, 1, 1, 1], decorrelated: [1, 3, 4], maxRatio: 0.5 };

const column = (matrix, index) => matrix.map((row) => row[index]);
const dot = (a, b) => sum(a.map((value, index) => value * b[index]));
const sumOfSquares = (matrix) => dot(matrix.flat(), matrix.flat());

test("the worked example's B comes out, with A orthogonal to it and within the ratio", () => {
  const steady = inverseSteadyMatrix(E, OPTIONS);
  const size = (index) => Math.hypot(...column(steady, index));
  for (const [row, gains] of B.entries()) {
    for (const input of [0, 1]) expect(steady[row][input] / size(input)).toBeCloseTo(gains[input], 2);
  }
  for (const index of [2, 3, 4]) {
    for (let other = 0; other < index; other++)
      expect(dot(column(steady, index), column(steady, other))).toBeCloseTo(0, 10);
    expect(size(index) / size(0)).toBeCloseTo(0.5, 10);
  }
  expect(sumOfSquares(steady)).toBeCloseTo(2, 10);
});

test('the random construction gives uncorrelated speakers of equal power', () => {
  const steady = randomSteadyMatrix(E, { ...OPTIONS, maxRatio: 1 });
  for (const [a, rowA] of steady.entries())
    for (const [b, rowB] of steady.entries()) expect(dot(rowA, rowB)).toBeCloseTo(a === b ? 2 / 5 : 0, 10);
});

test('Σ D² = N for every c, and D is c·T + √(1 − c²)·C but for its scale', () => {
  const steady = inverseSteadyMatrix(E, OPTIONS);
  const transient = steady.map((row, speaker) => row.map((gain) => gain * (speaker < 3 ? 1 : 0.25)));
  const blend = new MatrixBlend().setMatrices(steady, transient, [0, 1, 2, 3, 4]);
  for (let step = 0; step <= 20; step++) {
    const c = step / 20;
    blend.setOnset(c);
    expect(
      sumOfSquares(
        steady.map((row, i) => row.map((gain, j) => blend.steadyShare * gain + blend.transientShare * transient[i][j])),
      ),
    ).toBeCloseTo(2, 10);
    expect(blend.transientShare * Math.sqrt(1 - c * c)).toBeCloseTo(blend.steadyShare * c, 10);
  }
});

test("a steady matrix of one's own is what is heard", async () => {
  const input = [1, 2].map((seed) => pinkNoise(seed, 1.5));
  const steadyGains = '0:0:0:0:0/0:0:0:0:0/0:0:0:0:0/0:0:0:0:0/0:0:0:0:0/0:0:0:0.5:0';
  const { by } = await render(input, `upmix:foldDown=free,transients=0,steadyGains=${steadyGains}`);
  expect(peak(by.Ls)).toBe(0);
  expect(levelDb(between(by.Rs, 0.5)) - levelDb(between(input[0], 0.5))).toBeCloseTo(-6.3, 0);
});

test('the view reports the powers and the direction that are in the audio', async () => {
  const input = [0, 1].map((side) => mix(panned(pinkNoise(1, 2), 1)[side], pinkNoise(2 + side, 2, 0.02)));
  const views = [];
  const output = await stream(input, 'upmix', {
    beforeBlock: (chain, frame) => frame > 48000 && views.push(chain.links[0].stage.inspect()),
  });
  const shown = (key, speaker) => sum(views.map((view) => view[key][speaker])) / views.length;
  const heard = (speaker) => totalPower([between(output[speaker], 1)]);
  expect(Math.abs(db(shown('speakerDirectPower', 0) / heard(0)))).toBeLessThan(1);
  expect(Math.abs(db(shown('speakerDiffusePower', 5) / heard(5)))).toBeLessThan(2);
  for (const azimuthDeg of views.at(-1).pairs[0].azimuthDeg.slice(10))
    expect(Math.abs(azimuthDeg - 30)).toBeLessThan(4);
  expect(views[0].columns).toEqual(['L', 'R', '~C', '~Ls', '~Rs']);
});
