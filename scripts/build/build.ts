/** Builds the parts named on the command line. `scripts/prepare.mjs` decides which. */
import { fingerprint, markBuilt } from './staleness.mjs';

const BUILDERS: Record<string, () => Promise<{ build(): Promise<void> }>> = {
  kernels: () => import('./kernels.ts'),
  hrtf: () => import('./hrtf.ts'),
  speech: () => import('./speech.ts'),
  main: () => import('./main.ts'),
  renderer: () => import('./renderer.ts'),
  library: () => import('./library.ts'),
};

for (const part of process.argv.slice(2)) {
  console.error(`Building ${part}…`);
  const builtFrom = fingerprint(part);
  await (await BUILDERS[part]()).build();
  markBuilt(part, builtFrom);
}
