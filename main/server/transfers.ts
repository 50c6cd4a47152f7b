/** A browser cannot name a dropped file's path, or write an export: it sends and fetches the bytes instead. */
import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, open, rm } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, extname, join, win32 } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GUARD_HEADERS } from '../api/page.ts';
import { fileError } from '../files/io/file-errors.ts';
import { renameWhenFree } from '../files/io/held-files.ts';
import { userFolder } from '../locations.ts';

const NAME_BYTES = 200;

/** The client's name for the file, without any folder, or anything that a disk might refuse. */
function safeName(name: string): string {
  const refused = process.platform === 'win32' ? /[\p{Cc}<>:"|?*]/gu : /\p{Cc}/gu;
  const plain = win32.basename(name).replace(refused, '_').replace(/^\.+/, '') || 'upload';
  const extension = extname(plain).slice(0, 16);
  const stem = [...basename(plain, extension)].slice(0, NAME_BYTES);
  while (Buffer.byteLength(stem.join('')) > NAME_BYTES) stem.pop();
  return stem.join('') + extension;
}

/** Uploads outlive the run, since a saved project may name them. The same bytes sent again take no more room. */
export async function receiveUpload(request: IncomingMessage, name: string): Promise<string> {
  const uploads = join(userFolder(), 'uploads');
  let temporaryFolder: string | undefined;
  try {
    await mkdir(uploads, { recursive: true });
    temporaryFolder = await mkdtemp(join(uploads, '.receiving-'));
    const temporary = join(temporaryFolder, 'bytes');
    const hash = createHash('sha256');
    await pipeline(
      request.on('data', (chunk) => hash.update(chunk)),
      createWriteStream(temporary),
    );
    const folder = join(uploads, hash.digest('hex').slice(0, 16));
    const path = join(folder, safeName(name));
    await mkdir(folder, { recursive: true });
    await renameWhenFree(temporary, path);
    return path;
  } catch (error) {
    throw fileError('write', join(uploads, safeName(name)), error);
  } finally {
    if (temporaryFolder) await rm(temporaryFolder, { recursive: true, force: true });
  }
}

export async function sendDownload(response: ServerResponse, path: string): Promise<void> {
  const file = await open(path).catch((error) => Promise.reject(fileError('read', path, error)));
  try {
    const name = [...Buffer.from(basename(path))].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
    response.writeHead(200, {
      ...GUARD_HEADERS,
      'Content-Type': 'application/octet-stream',
      'Content-Length': (await file.stat()).size,
      'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
    });
    await pipeline(file.createReadStream({ autoClose: false }), response);
  } finally {
    await file.close();
  }
}
