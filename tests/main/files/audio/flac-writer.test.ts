import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  differencesFromFfmpeg,
  exportFile,
  ffmpeg,
  largestDifference,
  readAudio,
} from '../../../support/audio-files.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { need } from '../../../support/parts.ts';
import { generate, seededRandom } from '../../../support/signals.ts';

/** From −1 to 1. Each takes another path through the encoder. */
const KINDS = {
  silence: () => 0,
  constant: () => -0.5,
  noise: (_, random) => 2 * random() - 1,
  tone: (n) => 0.9 * Math.sin(n / 20),
  coarse: (n) => Math.round(100 * Math.sin(n / 9)) / 128,
  extremes: (n) => (n % 14 < 7 ? 1 : -1),
  clicks: (n, random) => (n % 1500 === 700 ? 1 : 1e-4 * random()),
};

const shapes = fc.record({
  depth: fc.constantFrom(16, 24),
  frames: fc.oneof(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 4090, max: 4140 }), fc.constant(12288)),
  rate: fc.constantFrom(44100, 11025, 384000),
  kinds: fc.oneof(
    ...[2, 8].map((maxLength) => fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 1, maxLength })),
  ),
});

async function roundTrip(folder, { depth, frames, rate, kinds }) {
  const random = seededRandom(frames);
  const steps = 2 ** (depth - 1);
  const channels = kinds.map((kind) =>
    generate(frames, (n) => Math.min(steps - 1, Math.round(KINDS[kind](n, random) * steps)) / steps),
  );
  const path = join(folder, 'a.flac');
  await exportFile(writeFloatWav(join(folder, 'a.wav'), channels, rate), path, { depth: `${depth}`, force: true });
  return { path, channels };
}

test('any audio comes back from our FLAC to the bit', async () => {
  const folder = tempFolder();
  const property = fc.asyncProperty(shapes, async (shape) => {
    const { path, channels } = await roundTrip(folder, shape);
    expect(largestDifference((await readAudio(path)).channels, channels)).toBe(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

test('ffmpeg reads it to the bit too', async (context) => {
  need(context, 'ffmpeg');
  const files = await Promise.all(
    fc.sample(shapes, { seed: 2, numRuns: 25 }).map((shape) => roundTrip(tempFolder(), shape)),
  );
  expect(differencesFromFfmpeg(files)).toEqual(files.map(() => 0));
});

test("music comes out about as small as ffmpeg's, with the right checksum", async (context) => {
  need(context, 'ffmpeg');
  const [ours, theirs] = ['ours.flac', 'theirs.flac'].map((name) => join(tempFolder(), name));
  await exportFile('demo', ours);
  ffmpeg('-i', ours, theirs);
  expect(statSync(ours).size / statSync(theirs).size).toBeLessThan(1.05);
  const samples = ffmpeg('-err_detect', 'crccheck+explode', '-i', ours, '-f', 's24le', '-');
  expect(readFileSync(ours).toString('hex', 26, 42)).toBe(createHash('md5').update(samples).digest('hex'));
});
