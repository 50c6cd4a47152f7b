import type { Dirent } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, extname, join, resolve } from 'node:path';
import { identifyFiles } from '../../files/identify.ts';
import { fileError } from '../../files/io/file-errors.ts';
import type { FilePurpose, FolderListing } from '../contract.ts';
import { FILE_TYPES } from '../file-types.ts';
import type { Context, Handlers } from './context.ts';

async function leadsToFolder(entry: Dirent, path: string): Promise<boolean> {
  const target = entry.isSymbolicLink() ? await stat(path).catch(() => null) : entry;
  return target?.isDirectory() ?? false;
}

/** Folders first, then the files that suit the purpose. Hidden ones are left out. */
async function listFolder(folder: string, purpose: FilePurpose): Promise<FolderListing> {
  const found = await readdir(folder, { withFileTypes: true }).catch((error) =>
    Promise.reject(fileError('read', folder, error)),
  );
  const entries = [];
  for (const entry of found.filter(({ name }) => !name.startsWith('.'))) {
    const path = join(folder, entry.name);
    const isFolder = await leadsToFolder(entry, path);
    const suits = FILE_TYPES[purpose].extensions.includes(extname(path).slice(1).toLowerCase());
    if (isFolder || suits) entries.push({ name: entry.name, path, isFolder });
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compare(a.name, b.name));
  return { folder, parent: dirname(folder) === folder ? null : dirname(folder), entries };
}

export function browsingHandlers({ host }: Context): Handlers<'dialog' | 'files'> {
  return {
    'dialog.open': ({ purpose, multiple }) => host.chooseFiles(purpose, multiple),
    'dialog.save': ({ purpose, suggestedPath }) => host.chooseSavePath(purpose, suggestedPath),
    'files.list': ({ folder, purpose }) => listFolder(resolve(host.defaultFolder, folder ?? '.'), purpose),
    'files.identify': ({ paths }) => identifyFiles(paths),
    'files.reveal': ({ path }) => host.reveal(path),
  };
}
