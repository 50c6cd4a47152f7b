/** From what the user names or drops to the sources in it. */

import { readdir } from 'node:fs/promises';
import { basename, extname, join, resolve } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { AUDIO_EXTENSIONS } from '../formats/index.ts';
import { fileError } from '../io/file-errors.ts';
import { statusOf } from '../io/output-file.ts';
import { openMonoSet } from './mono-set.ts';

export interface ExpandedInput {
  readonly path: string;
  /** The file's name, or the one that a mono set shares. */
  readonly name: string;
  /** The file itself, or every file of its set. */
  readonly files: readonly string[];
}

async function listFolder(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error) => Promise.reject(fileError('read', folder, error)));
  const paths = names
    .filter((name) => !name.startsWith('.') && AUDIO_EXTENSIONS.includes(extname(name).slice(1).toLowerCase()))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statusOf(path)?.isFile() ?? true);
  if (paths.length > 0) return paths;
  throw new PeriphonError(
    `The folder "${folder}" holds no audio files; name files, or the folder that they are directly in.`,
  );
}

export function isFolder(path: string): boolean {
  return path !== 'demo' && path !== '-' && (statusOf(path)?.isDirectory() ?? false);
}

/**
 * Replaces each folder by the audio files directly in it, and joins each set of mono files into one input.
 * `opensAlone` picks out files that are not to be joined.
 */
export async function describeInputs(
  paths: readonly string[],
  opensAlone: (path: string) => boolean,
): Promise<ExpandedInput[]> {
  const inputs: ExpandedInput[] = [];
  const seen = new Set<string>();
  for (const named of paths) {
    for (const path of isFolder(named) ? await listFolder(named) : [named]) {
      if (seen.has(resolve(path))) continue;
      // A set that cannot be opened says why when its turn comes.
      const set = opensAlone(path) ? null : await openMonoSet(path).catch(() => null);
      await set?.decoder.close();
      const files = set?.paths ?? [path];
      for (const file of files) seen.add(resolve(file));
      inputs.push({ path: files[0], name: set?.name ?? basename(path), files });
    }
  }
  return inputs;
}
