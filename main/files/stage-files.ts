import { readFile, stat } from 'node:fs/promises';
import { PeriphonError } from '../../dsp/core/errors.ts';
import { MAX_SOFA_BYTES, MAX_TEXT_FILE_BYTES } from '../../dsp/core/limits.ts';
import type { FileKind } from '../../dsp/core/params.ts';
import type { StageFiles } from '../../dsp/core/stage.ts';
import { fileError } from './io/file-errors.ts';

const LIMIT_BYTES: Readonly<Record<FileKind, number>> = {
  head: MAX_SOFA_BYTES,
  eq: MAX_TEXT_FILE_BYTES,
  cues: 2 ** 30,
};

/** Reads a whole file. It refuses a device or a pipe, which might never end, and anything over the limit. */
export async function readLimited(path: string, limitBytes: number): Promise<Uint8Array> {
  try {
    const status = await stat(path);
    if (!status.isFile()) throw new PeriphonError(`"${path}" is not a regular file; name a file.`);
    if (status.size > limitBytes) {
      throw new PeriphonError(
        `"${path}" is over the limit of ${limitBytes / 2 ** 20} MB for such a file; check that it is the right one.`,
      );
    }
    return await readFile(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Gives stages the files on this machine. */
export const STAGE_FILES: StageFiles = {
  readBytes: (path, kind) => readLimited(path, LIMIT_BYTES[kind]),
  readHead: async (path) => (await import('./hrtf/read-hrtf.ts')).readHead(path),
};
