import { defineConfig } from 'vitest/config';

/** Real-time audio runs apart from the other tests, which would starve it. These mostly wait, each on a card of its own. */
const REAL_TIME = 'tests/**/*.realtime.test.ts';
/** A window takes most of two cores, so these run one at a time. */
const WINDOW = 'tests/e2e/**/*.test.ts';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'offline',
          include: ['tests/**/*.test.ts'],
          exclude: [REAL_TIME, WINDOW],
          maxWorkers: '100%',
          isolate: false,
          sequence: { groupOrder: 0 },
        },
      },
      {
        extends: true,
        test: { name: 'realtime', include: [REAL_TIME], maxWorkers: 2, sequence: { groupOrder: 1 } },
      },
      {
        extends: true,
        test: { name: 'window', include: [WINDOW], fileParallelism: false, sequence: { groupOrder: 2 } },
      },
    ],
  },
});
