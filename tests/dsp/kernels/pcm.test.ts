import fc from 'fast-check';
import { expect, test } from 'vitest';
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

test.for([0.3, 0.5, 5000000.5])(
  'dither leaves white error of a quarter step squared, with no bias, at %f steps',
  (steps) => {
    const arena = new Arena();
    const codec = new PcmCodec(arena, { encoding: 'signed', bytesPerSample: 3, bigEndian: false }, 1);
    const { rows } = arena.planes(1);
    const bytes = arena.bytes(3 * 2048);
    const errors = [];
    rows[0].fill(steps / 2 ** 23);
    for (let block = 0; block < 50; block++) {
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
