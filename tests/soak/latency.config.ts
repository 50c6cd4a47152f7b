import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['tests/soak/latency.ts'], testTimeout: 60_000 } });
