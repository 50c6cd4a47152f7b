/** Builds `dsp/` as an ES module with type declarations: what `import … from 'periphon'` gives. */
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'rolldown';
import { writeLicences } from './licences.ts';
import { ROOT } from './staleness.mjs';

const OUT = join(ROOT, 'dist/library');

export async function build(): Promise<void> {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  rmSync(OUT, { recursive: true, force: true });
  await bundle({
    input: join(ROOT, 'dsp/index.ts'),
    platform: 'neutral',
    resolve: { mainFields: ['module', 'main'] },
    external: (id: string): boolean => Object.keys(dependencies).some((name) => `${id}/`.startsWith(`${name}/`)),
    plugins: [writeLicences()],
    transform: { target: 'es2022' },
    output: { dir: OUT, format: 'esm', chunkFileNames: '_[name]-[hash].js' },
  });
  const compiler = [join(ROOT, 'node_modules/typescript/bin/tsc'), '-p', join(ROOT, 'dsp/tsconfig.library.json')];
  if (spawnSync(process.execPath, compiler, { stdio: ['ignore', 2, 2] }).status !== 0) {
    throw new Error("The library's type declarations were not written.");
  }
}
