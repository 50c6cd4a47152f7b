import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DropoutCounter } from '../../../main/engine/realtime/dropout-counter.ts';

const QUEUE_BLOCKS = 6;

/** A device that takes audio every 10 ms of its own clock and reports nothing. The engine stalls every 3 s. */
function countOver({ blockMs, ppm, stallsMs, seconds = 3 * stallsMs.length + 3 }) {
  const counter = new DropoutCounter({ hostApi: 'Windows WASAPI', name: 'Speakers' }, blockMs, QUEUE_BLOCKS);
  const heldMs = (QUEUE_BLOCKS + 2) * blockMs;
  const periodMs = 10 * (1 + ppm / 1e6);
  let [nowMs, emptyAtMs, stallCount] = [0, 0, 0];
  while (nowMs < 1000 * seconds) {
    if (nowMs > 3000 * (stallCount + 1)) nowMs += stallsMs[stallCount++] ?? 0;
    emptyAtMs = Math.max(emptyAtMs, nowMs) + blockMs * (1 + ppm / 1e6);
    nowMs = Math.max(nowMs + 0.1, Math.ceil((emptyAtMs - heldMs) / periodMs) * periodMs);
    counter.add(nowMs, false);
  }
  return counter.count;
}

test('counts each stall that outlasts the buffers, and none that they cover', () => {
  const blocks = fc.constantFrom(256 / 48, 512 / 44.1, 512 / 48, 2048 / 48);
  const stalls = fc.array(fc.boolean(), { maxLength: 6 });
  const property = fc.property(blocks, fc.integer({ min: -200, max: 200 }), stalls, (blockMs, ppm, areLong) => {
    const heldMs = (QUEUE_BLOCKS + 2) * blockMs;
    const stallsMs = areLong.map((isLong) => (isLong ? heldMs + 20 : heldMs - 11));
    expect(countOver({ blockMs, ppm, stallsMs })).toBe(areLong.filter(Boolean).length);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.for([-200, 200])('an hour on a clock that is %i ppm off has no dropout', (ppm) => {
  expect(countOver({ blockMs: 512 / 48, ppm, stallsMs: [], seconds: 3600 })).toBe(0);
});

test('a dropout that is both reported and seen on the clock counts once', () => {
  const counter = new DropoutCounter({ hostApi: 'Core Audio', name: 'Speakers' }, 10, QUEUE_BLOCKS);
  for (let block = 0; block < 400; block++)
    counter.add(10 * block + (block < 200 ? 0 : 300), block === 201 || block === 205);
  expect(counter.count).toBe(1);
});

test.for([
  { lostMs: [], count: 0 },
  { lostMs: [45], count: 1 },
  { lostMs: [21, 300, 21], count: 3 },
])('on a sound server that reports nothing and slips a block at times, $lostMs ms lost count', ({ lostMs, count }) => {
  const blockMs = 512 / 48;
  const counter = new DropoutCounter({ hostApi: 'ALSA', name: 'default' }, blockMs, 1);
  for (let block = 0; block < 20_000; block++) {
    const slipMs = blockMs - ((block / 100) % blockMs);
    const stallMs = block % 500 === 250 ? 30 : 0;
    const sumMs = lostMs.slice(0, Math.floor(block / 3000)).reduce((sum, ms) => sum + ms, 0);
    counter.add(block * blockMs + slipMs + stallMs + sumMs, false);
  }
  expect(counter.count).toBe(count);
});
