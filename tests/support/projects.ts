/** Project files, rendered by the command line. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { periphon } from './cli.ts';

/** Each source needs only its path and settings. */
export function writeProject(folder, { sources, ...rest }, name = 'work') {
  const path = join(folder, `${name}.periphon`);
  const listed = sources.map((source, index) => ({ id: `s${index}`, kind: 'file', ...source }));
  writeFileSync(path, JSON.stringify({ format: 'periphon-project', version: 2, sources: listed, ...rest }));
  return path;
}

/** The results of a `render` that must succeed. */
export async function rendered(...args) {
  const { status, stdout, stderr } = await periphon(['render', ...args, '--json']);
  expect(status, stderr).toBe(0);
  return String(stdout)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
