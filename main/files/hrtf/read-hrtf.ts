/** Detects an HRTF file's format from its content, and reads it. */
import { stat } from 'node:fs/promises';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { MAX_SOFA_BYTES } from '../../../dsp/core/limits.ts';
import type { MeasuredHrtf } from '../../../dsp/core/measured-hrtf.ts';
import { type ByteInput, openInput, readAt } from '../io/bytes.ts';
import { fileError } from '../io/file-errors.ts';

const HDF5_SIGNATURE = '\x89HDF\r\n\x1a\n';

/** HDF5's superblock states the file's length. The library gives no reason when it rejects a truncated file. */
function refuseIfCutOff({ subject, size }: ByteInput, start: Buffer): void {
  const version = start[8];
  const addressBytes = start[version < 2 ? 13 : 9];
  const lengthAt = (version === 0 ? 24 : version === 1 ? 28 : 12) + 2 * addressBytes;
  const hasLength = start.length >= lengthAt + addressBytes && addressBytes > 0;
  const length = hasLength ? start.readUIntLE(lengthAt, Math.min(6, addressBytes)) : null;
  if (length === null ? start.length > 96 : length <= (size ?? 0)) return;
  const whole = length === null ? '' : ` of ${length}`;
  throw new PeriphonError(`${subject} is cut off after ${size}${whole} bytes; download or copy it again.`);
}

async function detectFormat(path: string): Promise<'sofa' | 'hesuvi'> {
  const input = await openInput(path);
  try {
    const start = await readAt(input, 0, 128);
    const text = start.toString('latin1');
    if (/^((RIFF|RIFX|RF64|BW64).{4}WAVE|fLaC)/s.test(text)) return 'hesuvi';
    if (text === '') throw new PeriphonError(`${input.subject} is empty; download or copy it again.`);
    if (!HDF5_SIGNATURE.startsWith(text.slice(0, 8))) {
      const isLink = /^\s*(<!doctype|<html|version https:\/\/git-lfs)/i.test(text);
      throw new PeriphonError(
        isLink
          ? `${input.subject} is a web page or a link, not the HRTF itself; download the file that it points to.`
          : `${input.subject} is not a SOFA file or a HeSuVi WAV; choose one of those as the HRTF.`,
      );
    }
    refuseIfCutOff(input, start);
    return 'sofa';
  } finally {
    await input.close();
  }
}

export async function readHead(path: string): Promise<MeasuredHrtf> {
  const status = await stat(path).catch((error) => Promise.reject(fileError('read', path, error)));
  if (path === '-' || !status.isFile()) throw new PeriphonError(`"${path}" is not a regular file; name a file.`);
  if (status.size > MAX_SOFA_BYTES) {
    throw new PeriphonError(
      `"${path}" is over the limit of ${MAX_SOFA_BYTES / 2 ** 20} MB for an HRTF; use a version with fewer directions or shorter responses.`,
    );
  }
  if ((await detectFormat(path)) === 'hesuvi') return (await import('./hesuvi.ts')).readHesuvi(path);
  return (await import('./sofa.ts')).readSofa(path);
}
