/** The library's meters, on arrays from anywhere and of any length. */
import { expect, test, vi } from 'vitest';
import { Arena, LoudnessMeter, PeakMeter, parseLayout } from '../../../dsp/index.ts';
import { levelDb, loudnessLufs, peak } from '../../support/measure.ts';
import { pinkNoise, RATE } from '../../support/signals.ts';

const NOISE = [pinkNoise(1, 2.01), pinkNoise(2, 2.01, 0.03)];

function measure(feed) {
  const arena = new Arena();
  const loudness = new LoudnessMeter(arena, RATE, parseLayout('2.0'));
  const peaks = new PeakMeter(arena, RATE, 2);
  try {
    for (const meter of [loudness, peaks]) feed(meter, arena);
    peaks.finish();
    return [loudness.integratedLufs, peaks.samplePeaks[0], 20 * Math.log10(peaks.rms(1)), peaks.truePeak];
  } finally {
    arena.dispose();
  }
}

const inBlocks = (blockFrames, place) => (meter, arena) => {
  for (let at = 0; at < NOISE[0].length; at += blockFrames) {
    const rows = NOISE.map((channel) => place(channel.subarray(at, at + blockFrames), arena));
    meter.process(rows, rows[0].length);
  }
};

test.for([
  ['whole ordinary arrays', (meter) => meter.process(NOISE)],
  ['short views of them', inBlocks(333, (block) => block)],
  ['views longer than a block', inBlocks(5000, (block) => block)],
  ['doubles and plain lists', (meter) => meter.process([Float64Array.from(NOISE[0]), [...NOISE[1]]])],
  ['long rows from an arena', (meter, arena) => meter.process(NOISE.map((channel) => arena.copyOf(channel)))],
  ['one row of each kind', (meter, arena) => meter.process([arena.copyOf(NOISE[0]), NOISE[1]])],
])('%s read right', ([, feed]) => {
  const [lufs, samplePeak, rmsDb, truePeak] = measure(feed);
  expect(Math.abs(lufs - loudnessLufs(NOISE))).toBeLessThan(0.1);
  expect(samplePeak).toBe(peak(NOISE[0]));
  expect(rmsDb).toBeCloseTo(levelDb(NOISE[1]), 3);
  expect(truePeak).toBeCloseTo(measure(inBlocks(2048, (block, arena) => arena.copyOf(block)))[3], 6);
});

test('rows from an arena are read in place', () => {
  measure((meter, arena) => {
    const rows = NOISE.map((channel) => arena.copyOf(channel));
    const allocate = vi.spyOn(arena, 'bytes');
    meter.process(rows, 480);
    meter.process(rows);
    expect(allocate).not.toHaveBeenCalled();
    allocate.mockRestore();
  });
});

test('NaN counts as silence, and a missing or short channel is refused', () => {
  const withSample = (value) => measure((meter) => meter.process([NOISE[0].with(99, value), NOISE[1]]));
  expect(withSample(Number.NaN)).toEqual(withSample(0));
  expect(() => measure((meter) => meter.process([NOISE[0]]))).toThrow(/needs 2 arrays.*channel 2 has none/);
  expect(() => measure((meter) => meter.process(NOISE, 1e6))).toThrow(/at least 1000000 samples/);
});
