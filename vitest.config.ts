import { defineConfig } from 'vitest/config';

/** Tests that hold the sound card or a window run alone: a busy neighbour would starve their real-time audio. */
const REAL_TIME = ['tests/e2e/**/*.test.ts', 'tests/**/*.realtime.test.ts'];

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
          exclude: REAL_TIME,
          maxWorkers: '100%',
          isolate: false,
          sequence: { groupOrder: 0 },
        },
      },
      {
        extends: true,
        test: { name: 'realtime', include: REAL_TIME, fileParallelism: false, sequence: { groupOrder: 1 } },
      },
    ],
  },
});
