import { messageOf, PeriphonError } from '../../../dsp/core/errors.ts';

const NO_PERMISSION = 'permission was denied; check its permissions, or choose another place';
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder; check the path',
  ENOTDIR: 'part of the path is not a folder; check the path',
  EISDIR: 'it is a folder; name a file',
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EBUSY: 'another program has it open; close that program, and try again',
  EROFS: 'the disk is read-only; choose another place',
  ENOSPC: 'the disk is full; free some space, or choose another disk',
  EDQUOT: 'the disk quota is used up; free some space, or choose another disk',
  EFBIG: 'the file is larger than this disk allows; choose another disk',
  ENAMETOOLONG: 'the name is too long; shorten it',
  ELOOP: 'its links go round in a circle; check the path',
};

/** Turns a system error into a message with the file, the cause and the fix. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): PeriphonError {
  if (error instanceof PeriphonError) return error;
  const cause =
    CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? `${messageOf(error)}; check the file and the disk`;
  return new PeriphonError(`Cannot ${action} "${path}": ${cause}.`, { cause: error });
}
