/**
 * Loads the bundles of a usual render from the bytecode that the build kept, which saves a fifth of the start-up.
 * Node 20 has no compile cache of its own. Where the bytecode does not fit, Node compiles the source.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const FILE_NAME = 'code-cache.bin';

/** A package is built on one system and run on others. V8 checks only its own version, and may crash on the rest. */
const SYSTEM_LINE = `${process.platform} ${process.arch} ${process.versions.v8}\n`;

/** The file is the system's line, a line of JSON with each bundle's name and length, then their bytecode in order. */
function readBytecode(path: string): Map<string, Buffer> {
  const bytecode = new Map<string, Buffer>();
  if (!existsSync(path)) return bytecode;
  const bytes = readFileSync(path);
  let at = bytes.indexOf('\n', SYSTEM_LINE.length) + 1;
  if (at === 0 || bytes.toString('utf8', 0, SYSTEM_LINE.length) !== SYSTEM_LINE) return bytecode;
  for (const [name, length] of JSON.parse(bytes.toString('utf8', SYSTEM_LINE.length, at)) as [string, number][]) {
    bytecode.set(name, bytes.subarray(at, at + length));
    at += length;
  }
  return at === bytes.length ? bytecode : new Map();
}

export class CodeCache {
  private readonly folder: string;
  private readonly nodeRequire: NodeJS.Require;
  /** By the name that a bundle is required with. `null` while the build records. */
  private readonly bytecode: Map<string, Buffer> | null;
  private readonly scripts = new Map<string, Script>();

  constructor(folder: string, isRecording = false) {
    this.folder = folder;
    this.nodeRequire = createRequire(join(folder, FILE_NAME));
    this.bytecode = isRecording ? null : readBytecode(join(folder, FILE_NAME));
  }

  /** As Node's `require`. The two share their modules, so either may load what the other needs. */
  readonly require = (name: string): unknown => {
    const { bytecode, nodeRequire } = this;
    if (!(bytecode?.has(name) ?? name.startsWith('./'))) return nodeRequire(name);
    const path = join(this.folder, name);
    const loaded = nodeRequire.cache[path];
    if (loaded) return loaded.exports;
    const source = readFileSync(path, 'utf8');
    // Only Node's own loader can serve an import of a package.
    if (!bytecode && /\bimport\(/.test(source)) return nodeRequire(name);
    const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
    const script = new Script(wrapped, { filename: path, cachedData: bytecode?.get(name) });
    const module = Object.assign(new Module(path), { filename: path, loaded: true });
    this.scripts.set(name, script);
    nodeRequire.cache[path] = module;
    script.runInThisContext()(module.exports, this.require, module, path, this.folder);
    return module.exports;
  };

  /** Keeps the bytecode of every function that has run so far. */
  save(): void {
    const parts = [...this.scripts].map(([name, script]) => ({ name, bytes: script.createCachedData() }));
    const index = `${SYSTEM_LINE}${JSON.stringify(parts.map(({ name, bytes }) => [name, bytes.length]))}\n`;
    writeFileSync(
      join(this.folder, FILE_NAME),
      Buffer.concat([Buffer.from(index), ...parts.map(({ bytes }) => bytes)]),
    );
  }
}
