import { expect, test } from 'vitest';
import { advanceMeter, isOver, restMeter, SILENT_METER } from '../../../../renderer/views/meters/channel-meter.ts';

function after(meter, seconds, level, framesPerS = 30) {
  const frames = Array.from({ length: Math.round(seconds * framesPerS) });
  return frames.reduce((before) => advanceMeter(before, level, level, 1 / framesPerS), meter);
}

const hit = advanceMeter(SILENT_METER, 1, 0, 0.03);

test.each([10, 30, 60])('a peak falls 20 dB in 1.7 s, and RMS settles in 300 ms, at %i frames a second', (rate) => {
  expect(after(hit, 1.7, 0, rate).peak).toBeCloseTo(0.1, 6);
  expect(after(SILENT_METER, 0.3, 1, rate).power).toBeCloseTo(1 - 1 / Math.E, 6);
});

test('a peak is held for two seconds', () => {
  expect(after(hit, 1.9, 0).hold).toBe(1);
  expect(after(hit, 2.1, 0).hold).toBeLessThan(0.1);
});

test('the over light needs more than full scale, and then stays on, even stopped', () => {
  expect(isOver(hit)).toBe(false);
  const stopped = restMeter(after(advanceMeter(hit, 1.01, 0, 0.03), 10, 0));
  expect(isOver(stopped)).toBe(true);
  expect(stopped).toMatchObject({ peak: 0, power: 0, hold: 1.01 });
});
