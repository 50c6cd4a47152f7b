import { expect, test } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { PeakMeter } from '../../../dsp/meters/peak.ts';
import { generate, RATE } from '../../support/signals.ts';

function measure(signal) {
  const arena = new Arena();
  const meter = new PeakMeter(arena, RATE, 1);
  const samples = arena.copyOf(signal);
  for (let at = 0; at < samples.length; at += 999)
    meter.process([samples.subarray(at)], Math.min(999, samples.length - at));
  meter.finish();
  arena.dispose();
  return meter;
}

const fade = (n, frames) => Math.min(1, n / 480, (frames - n) / 480);

function expectTruePeak(meter, wantedDbtp) {
  expect(20 * Math.log10(meter.truePeak)).toBeGreaterThan(wantedDbtp - 0.4);
  expect(20 * Math.log10(meter.truePeak)).toBeLessThan(wantedDbtp + 0.2);
}

test.for([
  [15, 4, 0, 0.5],
  [16, 4, 45, 0.5],
  [17, 6, 60, 0.5],
  [18, 8, 67.5, 0.5],
  [19, 4, 45, 1.41],
])('EBU Tech 3341 case %i', ([, period, phaseDeg, amplitude]) => {
  const meter = measure(
    generate(9600, (n) => fade(n, 9600) * amplitude * Math.sin(2 * Math.PI * (n / period + phaseDeg / 360))),
  );
  expectTruePeak(meter, amplitude === 0.5 ? -6 : 3);
});

test.for([0, 1, 2, 3])('EBU Tech 3341 cases 20 to 23: one loud cycle, sampled %i quarters late', (offset) => {
  // At four times the rate: a tone at a sixth of the rate, holding one cycle at a quarter of it.
  const start = 24 * 400;
  const fine = (n) => {
    if (n >= start && n < start + 16) return Math.sin((2 * Math.PI * (n - start)) / 16);
    return 0.5 * Math.sin((2 * Math.PI * (n < start ? n : n - 16)) / 24);
  };
  const lowPassed = (n) => {
    let sum = fine(n) / 4;
    for (let k = 1; k < 256; k++)
      sum +=
        ((fine(n + k) + fine(n - k)) * Math.sin((Math.PI * k) / 4) * Math.cos((Math.PI * k) / 512) ** 2) /
        (Math.PI * k);
    return sum;
  };
  expectTruePeak(measure(generate(4800, (n) => fade(n, 4800) * lowPassed(4 * n + offset))), 0);
});

test('a peak between the last two samples counts, and so do RMS and sample peak', () => {
  const meter = measure(generate(200, (n) => (n >= 198 ? 0.5 : 0)));
  expect(meter.truePeak).toBeCloseTo((0.5 * 4) / Math.PI, 2);
  expect(meter.samplePeaks[0]).toBe(0.5);
  expect(meter.rms(0)).toBeCloseTo(0.05, 6);
});
