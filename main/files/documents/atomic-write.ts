import { randomBytes } from 'node:crypto';
import { access, constants, open, realpath, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError } from '../io/file-errors.ts';
import { renameWhenFree } from '../io/held-files.ts';

/** After a crash or a full disk, the file holds either all of the old text or all of the new. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  // Renaming over a link would replace the link, and leave its target unchanged.
  const target = await realpath(path).catch(() => path);
  const temporary = join(dirname(target), `.periphon-${randomBytes(6).toString('hex')}.tmp`);
  try {
    const old = await stat(target).catch(() => null);
    if (old) await access(target, constants.W_OK);
    const file = await open(temporary, 'wx');
    try {
      // Some file systems do not support permissions.
      if (old?.isFile()) await file.chmod(old.mode & 0o777).catch(() => {});
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await renameWhenFree(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError('write', path, error);
  }
}
