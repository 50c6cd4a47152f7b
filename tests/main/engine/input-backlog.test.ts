import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputBacklog } from '../../../main/engine/devices/input-backlog.ts';

const [BLOCK, PIECE] = [512, 256];

/**
 * The input counts its frames, upwards on the left and downwards on the right. `dueAt` gives the frame of the clock at
 * which each block is due. Returns each block's left channel, and how old its first frame was by then.
 */
function run(blockCount, dueAt, isReported = () => false) {
  const backlog = new InputBacklog({ sampleRate: 48_000, channelCount: 2 }, BLOCK, PIECE);
  let recorded = 0;
  const arrive = () => {
    const piece = Float32Array.from({ length: 2 * PIECE }, (_, at) => (at % 2 ? -1 : 1) * (recorded + (at >> 1)));
    backlog.push(Buffer.from(piece.buffer));
    recorded += PIECE;
  };
  return Array.from({ length: blockCount }, (_, block) => {
    while (recorded + PIECE <= dueAt(block)) arrive();
    backlog.watch(isReported(block));
    while (backlog.blockCount < 1) arrive();
    const samples = new Float32Array(Uint8Array.from(backlog.take()).buffer);
    const left = samples.filter((_, at) => at % 2 === 0);
    expect(left.every((sample, at) => sample === -samples[2 * at + 1])).toBe(true);
    return { left, ageFrames: dueAt(block) - left[0] };
  });
}

const largestStep = (blocks) =>
  blocks
    .flatMap(({ left }) => [...left])
    .reduce((most, x, at, all) => Math.max(most, Math.abs(x - (all[at - 1] ?? x))), 0);

test('once it has settled, blocks that fall due unevenly lose no frame, and little waits', () => {
  const jitter = fc.array(fc.nat(BLOCK), { minLength: 1, maxLength: 90 });
  const property = fc.property(fc.integer({ min: 2048, max: 20_000 }), jitter, (start, lateFrames) => {
    const blocks = run(100, (block) => start + block * BLOCK + lateFrames[block % lateFrames.length]).slice(20);
    expect(largestStep(blocks)).toBe(1);
    expect(Math.max(...blocks.map(({ ageFrames }) => ageFrames))).toBeLessThanOrEqual(2 * BLOCK);
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

test.for([0, 30, 90])('a slow beat of a block against the input, from block %i of 100, loses no frame', (phase) => {
  const dueAt = (block) => 2048 + block * BLOCK + (((block + phase) % 100) * BLOCK) / 100 + (block % 3) * 100;
  expect(largestStep(run(250, dueAt).slice(20))).toBe(1);
});

test.for([
  { lostFrames: 512, isReported: true },
  { lostFrames: 1024, isReported: false },
  { lostFrames: 2048, isReported: false },
  { lostFrames: 10 * 48_000, isReported: false },
])('$lostFrames frames that the output lost do not stay as delay', ({ lostFrames, isReported }) => {
  const dueAt = (block) => 2048 + block * BLOCK + (block >= 50 ? lostFrames : 0);
  const blocks = run(100, dueAt, (block) => isReported && block === 50);
  expect(blocks[99].ageFrames).toBe(blocks[49].ageFrames);
  // The skip is spread over a block.
  expect(largestStep(blocks.slice(51))).toBeLessThan(1.1 + lostFrames / BLOCK);
});
