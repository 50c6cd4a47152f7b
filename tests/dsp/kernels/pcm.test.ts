import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { PcmCodec } from '../../../dsp/kernels/pcm.ts';
import { meanProduct, power } from '../../support/measure.ts';
import { seededRandom } from '../../support/signals.ts';

test('integers decode as Node reads them, and 16 and 24 bits encode back to the same bytes', () => {
  const shapes = fc.tuple(
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    fc.integer({ min: 1, max: 9 }),
    fc.integer({ min: 1, max: 70 }),
  );
  const property = fc.property(shapes, ([bytesPerSample, bigEndian, channels, frames]) => {
    const arena = new Arena();
    const codec = new PcmCodec(arena, { encoding: 'signed', bytesPerSample, bigEndian }, channels);
    const random = seededRandom(frames);
    const bytes = arena.bytes(frames * codec.frameBytes);
    bytes.set(bytes.map(() => random() * 256));
    const { rows } = arena.planes(channels);
    codec.decode(bytes.byteOffset, rows, frames);
    const buffer = Buffer.from(bytes);
    for (let at = 0; at < frames * channels; at++) {
      const integer = buffer[bigEndian ? 'readIntBE' : 'readIntLE'](at * bytesPerSample, bytesPerSample);
      expect(rows[at % channels][Math.floor(at / channels)]).toBe(Math.fround(integer / 2 ** (8 * bytesPerSample - 1)));
    }
    if (bytesPerSample === 2 || bytesPerSample === 3) {
      const again = arena.bytes(bytes.length);
      codec.encode(rows, again.byteOffset, frames);
      expect(Buffer.from(again)).toEqual(buffer);
    }
    arena.dispose();
  });
  fc.assert(property, { seed: 1, examples: [2, 3, 4].map((width) => [[width, false, 6, 64]]) });
});

test.for([1e-9, 0.3, 0.5, 5000000.5])(
  'dither leaves white error of a quarter step squared, with no bias, at %f steps',
  (steps) => {
    const arena = new Arena();
    const codec = new PcmCodec(arena, { encoding: 'signed', bytesPerSample: 3, bigEndian: false }, 1);
    const { rows } = arena.planes(1);
    const bytes = arena.bytes(3 * 2048);
    const errors = [];
    rows[0].fill(steps / 2 ** 23);
    for (let block = 0; block < 200; block++) {
      codec.encode(rows, bytes.byteOffset, 2048, 0, 1, true);
      const buffer = Buffer.from(bytes);
      for (let n = 0; n < 2048; n++) errors.push(buffer.readIntLE(3 * n, 3) - steps);
    }
    expect(errors.reduce((a, b) => a + b) / errors.length).toBeCloseTo(0, 2);
    expect(power(errors)).toBeCloseTo(0.25, 2);
    expect(meanProduct(errors.slice(1), errors)).toBeCloseTo(0, 2);
    arena.dispose();
  },
);

function encoded(bytesPerSample, rows, blockFrames, dither = true) {
  const arena = new Arena();
  const codec = new PcmCodec(arena, { encoding: 'signed', bytesPerSample, bigEndian: false }, rows.length);
  const bytes = arena.bytes(rows[0].length * codec.frameBytes);
  const copies = rows.map((row) => arena.copyOf(row));
  for (let at = 0; at < rows[0].length; at += blockFrames)
    codec.encode(
      copies,
      bytes.byteOffset + at * codec.frameBytes,
      Math.min(blockFrames, rows[0].length - at),
      at,
      1,
      dither,
    );
  const buffer = Buffer.from(bytes);
  arena.dispose();
  return Array.from({ length: buffer.length / bytesPerSample }, (_, n) =>
    buffer.readIntLE(n * bytesPerSample, bytesPerSample),
  );
}

describe.for([2, 3])('at %i bytes', (width) => {
  const fullScale = 2 ** (8 * width - 1);
  const steady = (value, frames) => new Float32Array(frames).fill(value);

  test('dither does not depend on the blocks', () => {
    const rows = [1, 2, 3].map((steps) => steady((steps + 0.4) / fullScale, 1500));
    for (const blockFrames of [1, 7, 171, 513])
      expect(encoded(width, rows, blockFrames)).toEqual(encoded(width, rows, 1500));
  });

  test('dither is triangular, and unrelated between neighbouring channels', () => {
    const samples = encoded(width, [steady(5 / fullScale, 150_000), steady(5 / fullScale, 150_000)], 2048);
    const share = (value) => samples.filter((sample) => sample === value).length / samples.length;
    for (const [value, expected] of [
      [4, 1 / 8],
      [5, 3 / 4],
      [6, 1 / 8],
    ])
      expect(share(value)).toBeCloseTo(expected, 2);
    const errors = samples.map((sample) => sample - 5);
    for (let lag = 1; lag <= 16; lag++) expect(meanProduct(errors.slice(lag), errors)).toBeCloseTo(0, 2);
  });

  test.for([true, false])(
    'nothing wraps round at full scale, and zeros and NaNs are silent, with dither %s',
    (dither) => {
      const rangeOf = (value) => {
        const samples = encoded(width, [steady(value, 20_000)], 2048, dither);
        return [Math.min(...samples), Math.max(...samples)];
      };
      const spread = Number(dither);
      for (const value of [1, 1.5, 1e30, Number.POSITIVE_INFINITY]) {
        expect(rangeOf(value)).toEqual([fullScale - 1 - spread, fullScale - 1]);
        expect(rangeOf(-value)).toEqual([-fullScale, -fullScale + spread]);
      }
      for (const value of [0, -0, Number.NaN]) expect(rangeOf(value)).toEqual([0, 0]);
    },
  );
});
