import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fft, nullDb, peak, spectrum, strayDb } from '../../support/measure.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { between, generate, pinkNoise, RATE, scaled, seededRandom, sine } from '../../support/signals.ts';

/** Eight times oversampled, by padding the spectrum with zeros. */
function truePeakDb(signal) {
  const { re, im } = spectrum(signal, { minSize: 2 * signal.length });
  const [fineRe, fineIm] = [re, im].map((part) => {
    const padded = new Float64Array(8 * part.length);
    padded.set(part.subarray(0, part.length / 2));
    padded.set(part.subarray(part.length / 2), 7.5 * part.length);
    return padded;
  });
  fft(fineIm, fineRe);
  return 20 * Math.log10(peak(fineRe) / re.length);
}

test('no true peak passes the ceiling, whatever the bursts', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.integer({ min: -30, max: 0 }),
    fc.integer({ min: 0, max: 40 }),
    async (seed, ceilingDbtp, overDb) => {
      const random = seededRandom(seed);
      const bursts = Array.from({ length: 12 }, () => ({
        at: 300 + random() * 7000,
        width: 8 + random() * 80,
        omega: random() * 2.3,
        level: random(),
      }));
      const signal = generate(8000, (n) =>
        bursts.reduce(
          (sum, { at, width, omega, level }) =>
            sum + level * Math.exp(-(((n - at) / width) ** 2)) * Math.cos(omega * (n - at)),
          0,
        ),
      );
      const { channels } = await render([scaled(signal, 10 ** (overDb / 20))], `limiter:ceilingDbtp=${ceilingDbtp}`);
      expect(truePeakDb(channels[0])).toBeLessThanOrEqual(ceilingDbtp);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('audio under the ceiling is untouched, also once a peak has been released', async () => {
  const noise = pinkNoise(1, 3, 0.05);
  const { channels } = await render([noise.with(RATE / 2, 4)], 'limiter');
  expect(channels[0][RATE / 2]).toBeLessThan(10 ** (-1 / 20));
  for (const [startS, endS] of [
    [0, 0.49],
    [2, 3],
  ]) {
    expect(nullDb([between(channels[0], startS, endS)], [between(noise, startS, endS)])).toBe(Number.NEGATIVE_INFINITY);
  }
});

test('a bass note 12 dB over is lowered to the ceiling, undistorted, and takes the other channel with it', async () => {
  const { channels } = await render([sine(50, 1, 4), sine(1000, 1, 0.4)], 'limiter:ceilingDbtp=0');
  expect(peak(channels[0])).toBeGreaterThan(0.98);
  expect(strayDb(between(channels[0], 0.2, 0.9), 50, 20)).toBeLessThan(-80);
  expect(peak(between(channels[1], 0.2, 0.9))).toBeCloseTo(0.1, 2);
});

test('moving the ceiling makes no click', async () => {
  const beforeBlock = (chain, frame) => frame === 24064 && chain.update(specsOf('limiter:ceilingDbtp=-12'));
  const [output] = await stream([sine(1000, 1, 0.8)], 'limiter', { beforeBlock });
  expect(peak(between(output, 0.9))).toBeLessThan(0.252);
  expect(strayDb(between(output, 0.1), 1000, 700)).toBeLessThan(-60);
});
