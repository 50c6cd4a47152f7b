import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Allocator } from '../../../dsp/kernels/allocator.ts';

const [START, END] = [128, 8320];

test('what is in use never overlaps, and the whole range comes back', () => {
  const steps = fc.array(fc.record({ bytes: fc.nat(1500), frees: fc.option(fc.nat(), { freq: 2 }) }), {
    size: 'medium',
  });
  fc.assert(
    fc.property(steps, (list) => {
      const allocator = new Allocator(START, END);
      const used = [];
      for (const { bytes, frees } of list) {
        if (frees !== null && used.length > 0) allocator.free(used.splice(frees % used.length, 1)[0].start);
        const start = allocator.allocate(bytes);
        if (start === null) continue;
        const end = start + Math.max(1, bytes);
        expect(start % 64 === 0 && start >= START && end <= END).toBe(true);
        expect(used.filter((other) => other.start < end && start < other.end)).toEqual([]);
        used.push({ start, end });
      }
      for (const { start } of used) allocator.free(start);
      expect(allocator.allocate(END - START)).toBe(START);
      expect(allocator.allocate(1)).toBeNull();
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a length that is not a number gets no room, and an address cannot be freed twice', () => {
  const allocator = new Allocator(START, END);
  expect(allocator.allocate(Number.NaN)).toBeNull();
  allocator.free(allocator.allocate(10));
  expect(() => allocator.free(START)).toThrow(/not in use/);
});
