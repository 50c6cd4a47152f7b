import { expect, onTestFinished, test } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { CorrelationMeter } from '../../../dsp/meters/correlation.ts';
import { NullMeter } from '../../../dsp/meters/null-meter.ts';
import { SpectrumMeter } from '../../../dsp/meters/spectrum.ts';
import { db, sum } from '../../support/measure.ts';
import { mix, RATE, scaled, silence, sine, whiteNoise } from '../../support/signals.ts';

const BANDS = { count: 31, rangeHz: [20, 20000] } as const;

function inBlocks(channels, take) {
  const arena = new Arena();
  const { rows } = arena.planes(channels.length);
  for (let at = 0; at < channels[0].length; at += 700) {
    for (const [index, row] of rows.entries()) row.set(channels[index].subarray(at, at + 700));
    take(rows, Math.min(700, channels[0].length - at));
  }
  arena.dispose();
}

function spectraOf(channels, chosen, rate = RATE) {
  const arena = new Arena();
  onTestFinished(() => arena.dispose());
  const meter = new SpectrumMeter(arena, rate, chosen, BANDS);
  inBlocks(channels, (rows, frames) => meter.process(rows, frames));
  return meter.levelsDb();
}

test.for([8000, 44100, 192000])('a sine reads its level in its own band at %i Hz', (rate) => {
  const [tone, missing] = spectraOf([silence(0.5, rate), sine(2000, 0.5, 0.1, rate)], [1, 7], rate);
  expect(tone[20]).toBeCloseTo(-20, 1);
  expect(Math.max(...tone.toSpliced(20, 1))).toBeLessThan(-90);
  expect(new Set(missing)).toEqual(new Set([-140]));
});

test('the bands of noise add up to its power, and white noise rises 1 dB a third of an octave', () => {
  const [levels] = spectraOf([whiteNoise(1, 0.5, 0.1)], [0]);
  const shareInBands = 22440 / 24000;
  expect(db(sum(levels.map((level) => 10 ** (level / 10))))).toBeCloseTo(db(2 * 0.01 * shareInBands), 0);
  expect(Math.abs(levels[30] - levels[24] - 6)).toBeLessThan(1.5);
});

test('correlation is the cosine of the angle between two signals', () => {
  const [a, b] = [whiteNoise(1, 1), whiteNoise(2, 1)];
  const meter = new CorrelationMeter(RATE, 6);
  const channels = [a, scaled(a, -0.1), b, mix(a, b), silence(1), silence(1)];
  inBlocks(channels, (rows, frames) => meter.process(rows, frames));
  for (const [other, wanted] of [1, -1, 0, Math.SQRT1_2, 0].entries())
    expect(meter.between(0, other)).toBeCloseTo(wanted, 1);
  expect(meter.between(4, 5)).toBeNull();
  expect(meter.matrix()[3]).toBe(meter.matrix()[18]);
});

test('a gain error of 1 % nulls to −40 dB', () => {
  const noise = whiteNoise(1, 0.5);
  const meter = new NullMeter(RATE);
  expect(meter.nullDb).toBeNull();
  inBlocks([scaled(noise, 1.01), noise], (rows, frames) => meter.process([rows[0]], [rows[1]], frames));
  expect(meter.nullDb).toBeCloseTo(-40, 2);
});
