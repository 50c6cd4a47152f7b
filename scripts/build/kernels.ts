/**
 * Compiles the AssemblyScript of `dsp/` into one module, and embeds it in a TypeScript file, so that it loads
 * without a file system. A file format with an `assembly/` folder gets a module of its own.
 */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { FORMAT_KERNELS, ROOT } from './staleness.mjs';

const SOURCES = join(ROOT, 'dsp/kernels/assembly');
const GENERATED = join(ROOT, 'dsp/kernels/generated');
/** Where the kernels' constant tables go in their memory. The runtime reserves the range. */
const STATIC_DATA = { startBytes: 0x400, endBytes: 0x10000 };
/** Each format's module takes this much from the end of that range. */
const FORMAT_DATA_BYTES = 0x1000;

function sourcesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.ts'))
    .sort()
    .map((name) => join(folder, name));
}

function compile(files: string[], outFolder: string, dataStartBytes: number): string {
  mkdirSync(outFolder, { recursive: true });
  const out = join(outFolder, 'kernels.wasm');
  const flags =
    '-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --use abort= --disableWarning 112';
  const compiler = ['--liftoff-only', join(ROOT, 'node_modules/assemblyscript/bin/asc.js')];
  const sources = files.map((file) => relative(ROOT, file));
  const args = [...compiler, ...sources, ...flags.split(' '), '--memoryBase', `${dataStartBytes}`, '-o', out];
  // A process of its own, with V8's quick compiler alone: optimising the compiler takes longer than running it.
  if (spawnSync(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 2, 2] }).status !== 0) {
    throw new Error('The kernels did not compile.');
  }
  return readFileSync(out, 'base64');
}

function declareKernels(files: string[]): string {
  const signatures = new Map<string, string>();
  for (const file of files) {
    for (const [, name, args, result] of readFileSync(file, 'utf8').matchAll(
      /^export function (\w+)\(([^)]*)\): (\w+)/gm,
    )) {
      if (signatures.has(name)) throw new Error(`Two kernels are named ${name}; rename the one in ${file}.`);
      const typed = [...args.matchAll(/(\w+): \w+/g)].map(([, arg]) => `${arg}: number`).join(', ');
      signatures.set(name, `  ${name}(${typed}): ${result === 'void' ? 'void' : 'number'};`);
    }
  }
  return `export interface Kernels {\n${[...signatures.values()].join('\n')}\n}`;
}

function buildFormatKernels(folder: string, index: number): void {
  const files = sourcesIn(join(ROOT, folder));
  const generated = join(ROOT, folder, '../generated');
  const binary = compile(files, generated, STATIC_DATA.endBytes - (index + 1) * FORMAT_DATA_BYTES);
  const lines = [
    '// Made by scripts/build/kernels.ts.',
    "import { loadKernels } from '../../../../../dsp/kernels/runtime.ts';",
    declareKernels(files),
    `export const kernels: Kernels = loadKernels('${binary}');`,
  ];
  writeFileSync(join(generated, 'kernels.ts'), `${lines.join('\n')}\n`);
}

export async function build(): Promise<void> {
  FORMAT_KERNELS.forEach(buildFormatKernels);
  const files = sourcesIn(SOURCES);
  const lines = [
    '// Made by scripts/build/kernels.ts.',
    declareKernels(files),
    `export const STATIC_DATA = ${JSON.stringify(STATIC_DATA)};`,
    `export const KERNELS_BASE64: string = '${compile(files, GENERATED, STATIC_DATA.startBytes)}';`,
  ];
  writeFileSync(join(GENERATED, 'binaries.ts'), `${lines.join('\n')}\n`);
}
