import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReadAhead } from '../../../main/engine/control/sources/read-ahead.ts';
import { generate, RATE, sine } from '../../support/signals.ts';
import { worstClick } from './support.ts';

const readerOf = (signal) => async (position, frames) => [signal.slice(position, position + frames)];
const loopOf = (startFrame, endFrame) => ({ startFrame, endFrame, splices: true });

async function take(ahead, frames) {
  const stream = new Float32Array(frames + 8192);
  let length = 0;
  while (length < frames) {
    await ahead.fill(0.01);
    const chunk = ahead.take();
    if (!chunk) break;
    stream.set(chunk.rows[0], length);
    length += chunk.rows[0].length;
  }
  return stream.subarray(0, length);
}

test('any loop keeps its exact length, and a tone goes round it with no click', async () => {
  const tone = sine(440, 0.51);
  const loops = fc.tuple(
    fc.nat(20000),
    fc.oneof(fc.integer({ min: 960, max: 9000 }), fc.constant(Number.POSITIVE_INFINITY)),
  );
  await fc.assert(
    fc.asyncProperty(loops, async ([start, frames]) => {
      const length = Math.min(frames, tone.length - start);
      const ahead = new ReadAhead(readerOf(tone), RATE, start, loopOf(start, start + frames));
      const stream = await take(ahead, 3 * length);
      ahead.close();
      expect(stream[2 * length + 600]).toBe(tone[start + 600]);
      expect(worstClick([stream], 440).db).toBeLessThan(-60);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a file that was cut to loop is left untouched', async () => {
  const tone = sine(440, 0.5);
  const ahead = new ReadAhead(readerOf(tone), RATE, 0, loopOf(0, Number.POSITIVE_INFINITY));
  expect((await take(ahead, RATE)).subarray(tone.length, 2 * tone.length)).toEqual(tone);
});

test('a loop that is switched off plays on to the end, though it was read ahead', async () => {
  const ramp = generate(30000, (n) => n);
  const ahead = new ReadAhead(readerOf(ramp), RATE, 0, loopOf(0, 10000));
  await ahead.fill();
  ahead.setLoop(null);
  expect(await take(ahead, RATE)).toEqual(ramp);
});

test('a read that fails ends the stream, and keeps the reason', async () => {
  const ahead = new ReadAhead(() => Promise.reject(new Error('gone')), RATE, 0, loopOf(0, 10000));
  expect(await take(ahead, RATE)).toHaveLength(0);
  expect(ahead.failure.message).toBe('gone');
});
