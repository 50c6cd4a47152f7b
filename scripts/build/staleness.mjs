// Tells which parts of the build are out of date, by the content of their sources.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The folders of the file formats that have kernels. @type {string[]} */
export const FORMAT_KERNELS = readdirSync(join(ROOT, 'main/files/formats'))
  .sort()
  .map((id) => `main/files/formats/${id}/assembly`)
  .filter((folder) => existsSync(join(ROOT, folder)));

/** In build order. @type {Record<string, { sources: string[], product: string }>} */
export const PARTS = {
  kernels: {
    sources: ['dsp/kernels/assembly', ...FORMAT_KERNELS, 'scripts/build/kernels.ts'],
    product: 'dsp/kernels/generated/binaries.ts',
  },
  hrtf: {
    sources: ['assets/heads', 'scripts/build/hrtf.ts'],
    product: 'dsp/blocks/hrtf/generated/kemar.ts',
  },
  speech: {
    sources: ['assets/speech', 'scripts/build/speech.ts', 'scripts/build/layers.ts', 'scripts/build/tflite.ts'],
    product: 'dsp/blocks/speech/generated/weights.ts',
  },
  main: {
    sources: ['dsp', 'main', 'assets', 'scripts/build', 'package.json', 'package-lock.json'],
    product: 'dist/main/cli.cjs',
  },
  renderer: {
    sources: ['dsp', 'main/api', 'main/plan', 'main/files/formats', 'renderer', 'scripts/build', 'package-lock.json'],
    product: 'dist/renderer/index.html',
  },
  library: {
    sources: ['dsp', 'scripts/build', 'package-lock.json'],
    product: 'dist/library/index.js',
  },
};

/** @param {string} path @returns {string[]} */
function filesUnder(path) {
  if (!existsSync(join(ROOT, path)) || /(generated|\.tsbuildinfo)$/.test(path)) return [];
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  return readdirSync(join(ROOT, path))
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}

/** @param {string} part @returns {string} */
export function fingerprint(part) {
  const hash = createHash('sha1');
  for (const path of PARTS[part].sources.flatMap(filesUnder)) hash.update(path).update(readFileSync(join(ROOT, path)));
  return hash.digest('hex');
}

/** @param {string} part @returns {string} */
const stampPath = (part) => join(ROOT, 'dist', '.stamps', part);

/** @param {string} part @returns {boolean} */
export function isStale(part) {
  if (!existsSync(join(ROOT, PARTS[part].product)) || !existsSync(stampPath(part))) return true;
  return readFileSync(stampPath(part), 'utf8') !== fingerprint(part);
}

/** @param {string} part @param {string} builtFrom the fingerprint taken before the build began @returns {void} */
export function markBuilt(part, builtFrom) {
  mkdirSync(join(ROOT, 'dist', '.stamps'), { recursive: true });
  writeFileSync(stampPath(part), builtFrom);
}
