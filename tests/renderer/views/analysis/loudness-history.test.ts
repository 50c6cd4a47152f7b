import { expect, test } from 'vitest';
import { LoudnessHistory } from '../../../../renderer/views/analysis/loudness-history.ts';

function play(history, fromS, toS, lufs, stepS = 0.033) {
  for (let timeS = fromS + 0.001; timeS < toS; timeS += stepS) history.add(timeS, lufs, lufs);
}

test('a seek leaves a gap, and playing again draws over what was there', () => {
  const history = new LoudnessHistory();
  play(history, 0, 2, -20);
  play(history, 4, 5, null);
  play(history, 1, 2, -30);
  const { timesS, shortTerm } = history.read(0, 5, 5);
  expect(timesS).toEqual([0, 1, 2, 3, 4, 5]);
  expect(shortTerm).toEqual([-20, -30, Number.NaN, Number.NaN, -Infinity, Number.NaN]);
});

test('late frames leave no gap', () => {
  const history = new LoudnessHistory();
  play(history, 0, 3, -20, 0.35);
  expect(new Set(history.read(0, 2, 100).momentary)).toEqual(new Set([-20]));
});

test('a live input that runs for hours keeps at least its last hour', () => {
  const history = new LoudnessHistory();
  play(history, 0, 20_000, -23, 0.9);
  expect(new Set(history.read(16_400, 19_990, 400).shortTerm)).toEqual(new Set([-23]));
  expect(new Set(history.read(0, 3600, 400).shortTerm)).toEqual(new Set([Number.NaN]));
});
