/** Bundles each process and thread of `main/` as CommonJS for Node 18, with lazy imports in chunks of their own. */
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build as bundle } from 'rolldown';
import { dynamicImportVarsPlugin, importGlobPlugin } from 'rolldown/experimental';
import { writeLicences } from './licences.ts';
import { ROOT } from './staleness.mjs';

const OUT = join(ROOT, 'dist/main');
const ENTRY_SUFFIX = '.entry.ts';

/** `main/…/NAME.entry.ts` becomes `dist/main/NAME.cjs`. */
function findEntries(): Record<string, string> {
  const paths = readdirSync(join(ROOT, 'main'), { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    paths
      .filter((path) => path.endsWith(ENTRY_SUFFIX))
      .map((path) => [basename(path, ENTRY_SUFFIX), join(ROOT, 'main', path)]),
  );
}

export async function build(): Promise<void> {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const installed = ['electron', ...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })];
  const external = (id: string): boolean => installed.some((name) => id === name || id.startsWith(`${name}/`));
  const shared = { platform: 'node', external, transform: { target: 'node18' } } as const;
  const output = {
    dir: OUT,
    format: 'cjs',
    comments: { legal: true, annotation: false, jsdoc: false },
    entryFileNames: '[name].cjs',
    chunkFileNames: '_[name]-[hash].cjs',
  } as const;
  // A sandboxed preload script cannot require chunks, so it is bundled by itself.
  const { preload, ...input } = findEntries();
  rmSync(OUT, { recursive: true, force: true });
  // A format's reader and writer are imported by the name of its folder.
  const plugins = [dynamicImportVarsPlugin(), importGlobPlugin({ root: ROOT }), writeLicences()];
  await bundle({ ...shared, input, output, plugins });
  if (preload) await bundle({ ...shared, input: { preload }, output: { ...output, codeSplitting: false } });
  chmodSync(join(OUT, 'cli.cjs'), 0o755);
  const recorder = ['--import', 'tsx', join(ROOT, 'scripts/build/record-code-cache.ts')];
  execFileSync(process.execPath, recorder, { cwd: ROOT, stdio: ['ignore', 'ignore', 'pipe'] });
}
