import { expect, test } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { DriftBuffer } from '../../../main/engine/realtime/drift-buffer.ts';
import { seededRandom } from '../../support/signals.ts';

// The loop works in seconds, so a low rate with blocks of the usual length tests the same thing sooner.
const RATE = 8000;
const BLOCK = 86;
const BLOCK_S = BLOCK / RATE;
const PULSE_FRAMES = 10 * RATE;

/** Two clocks, each up to a block late. The input is a constant with a pulse every ten seconds. */
function simulate(ppm, seconds, isInputLost = (_timeS) => false) {
  const arena = new Arena();
  const buffer = new DriftBuffer(arena, {
    channelCount: 1,
    inputRate: RATE,
    outputRate: RATE,
    safetyS: 4 * BLOCK_S + 0.015,
  });
  const [input, output] = [arena.planes(1).rows, arena.planes(1).rows];
  const random = seededRandom(ppm);
  const inputRate = RATE * (1 + ppm / 1e6);
  const result = { delaysMs: [], gapsAtS: [], dropouts: 0 };
  let [pushed, arrivalS, lastPulseS] = [0, BLOCK_S, 0];
  for (let pulled = 0; pulled < seconds * RATE; pulled += BLOCK) {
    const nowS = pulled / RATE + random() * BLOCK_S;
    for (; arrivalS <= nowS; arrivalS = Math.max(arrivalS, (pushed + BLOCK) / inputRate + random() * BLOCK_S)) {
      input[0].fill(0.5, 0, BLOCK);
      const pulseAt = (PULSE_FRAMES - (pushed % PULSE_FRAMES)) % PULSE_FRAMES;
      if (pulseAt < BLOCK) input[0][pulseAt] = 1;
      if (!isInputLost(arrivalS)) buffer.push(input, BLOCK, arrivalS);
      pushed += BLOCK;
    }
    buffer.pull(output, BLOCK, nowS);
    for (let n = 0; n < BLOCK && nowS > 1; n++) {
      const timeS = (pulled + n) / RATE;
      if (output[0][n] < 0.3) result.gapsAtS.push(timeS);
      if (output[0][n] < 0.75 || timeS < lastPulseS + 1) continue;
      lastPulseS = timeS;
      result.delaysMs.push(1000 * (timeS % (PULSE_FRAMES / inputRate)));
    }
  }
  arena.dispose();
  return { ...result, dropouts: buffer.dropouts };
}

const spread = (values) => Math.max(...values) - Math.min(...values);

test.for([
  [200, 3600],
  [-200, 600],
])('clocks %i ppm apart give no dropout and a steady latency for %i s', ([ppm, seconds]) => {
  const { delaysMs, gapsAtS, dropouts } = simulate(ppm, seconds);
  expect({ dropouts, gaps: gapsAtS.length }).toEqual({ dropouts: 0, gaps: 0 });
  expect(delaysMs.length).toBeGreaterThanOrEqual(seconds / 10 - 1);
  // Left alone, an hour would move it by 720 ms.
  expect(spread(delaysMs)).toBeLessThan(BLOCK_S * 1000);
  expect(spread(delaysMs.slice(6))).toBeLessThan(1);
});

test('a break in the input is one dropout, and the sound comes back', () => {
  const { gapsAtS, dropouts } = simulate(50, 15, (timeS) => timeS > 5 && timeS < 5.3);
  expect(dropouts).toBe(1);
  expect(gapsAtS[0]).toBeGreaterThan(5);
  expect(gapsAtS.at(-1)).toBeLessThan(5.5);
});
