import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Convolver } from '../../../dsp/blocks/convolver.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { nullDb } from '../../support/measure.ts';
import { generate, mix, whiteNoise } from '../../support/signals.ts';

const noise = (seed, frames) => whiteNoise(seed, frames, 0.1, 1);

function convolve(signal, taps, delayFrames) {
  return generate(signal.length, (n) => {
    let sum = 0;
    for (let tap = 0; taps && tap < taps.length && tap <= n - delayFrames; tap++) {
      sum += taps[tap] * signal[n - delayFrames - tap];
    }
    return sum;
  });
}

function run(arena, convolver, input, outputCount, blockFrames) {
  const rows = input.map((channel) => arena.copyOf(channel));
  const output = arena.planes(outputCount, input[0].length).rows;
  for (let at = 0; at < input[0].length; at += blockFrames) {
    const from = (row) => row.subarray(at);
    convolver.process(rows.map(from), output.map(from), Math.min(blockFrames, input[0].length - at));
  }
  return output;
}

test('equals direct convolution, for any matrix of filters, hop and block size', () => {
  const lengths = fc.array(fc.integer({ min: 0, max: 700 }), { minLength: 5, maxLength: 5 });
  const sizes = [fc.integer({ min: 1, max: 500 }), fc.integer({ min: 1, max: 900 })];
  fc.assert(
    fc.property(lengths, ...sizes, (tapCounts, hopFrames, blockFrames) => {
      const arena = new Arena();
      const taps = [1, ...tapCounts].map((count, seed) => (count % 5 === 0 ? null : noise(seed, count)));
      const filters = [taps.slice(0, 3), taps.slice(3)];
      const input = [10, 11, 12].map((seed) => noise(seed, 2000));
      const convolver = Convolver.of(arena, filters, hopFrames);
      const expected = filters.map((row) =>
        mix(...row.map((filter, column) => convolve(input[column], filter, convolver.latencyFrames))),
      );
      expect(nullDb(run(arena, convolver, input, 2, blockFrames), expected)).toBeLessThan(-120);
      arena.dispose();
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('fades to new filters along two parabolas, over two hops', () => {
  const arena = new Arena();
  const convolver = new Convolver(arena, { inputCount: 1, outputCount: 1, tapCount: 1, hopFrames: 64 }, true);
  convolver.setFilters([[Float32Array.of(1)]]);
  convolver.fadeTo([[Float32Array.of(3)]]);
  const [output] = run(arena, convolver, [generate(256, () => 1)], 1, 50);
  const gainAt = (hops) => (hops < 1 ? 1 + hops ** 2 : 3 - Math.max(0, 2 - hops) ** 2);
  const expected = generate(256, (n) => (n < 64 ? 0 : gainAt((n - 63) / 64)));
  expect(nullDb([output], [expected])).toBeLessThan(-120);
  arena.dispose();
});
