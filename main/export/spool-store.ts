/** A spool's bytes on disk: pieces, in nameless temporary files. */
import { close, openSync, rmSync } from 'node:fs';
import { fileError } from '../files/io/file-errors.ts';
import { temporaryPath } from '../files/io/output-file.ts';
import { readSome, writeFully } from '../files/io/transfer.ts';

/** A new file is started at this size, or at this share of all so far, which keeps a film to a few dozen files. */
const LEAST_FILE_BYTES = 32 * 2 ** 20;
const FILE_SHARE = 1 / 8;

interface Piece {
  readonly descriptor: number;
  readonly position: number;
  readonly length: number;
}

export class SpoolStore {
  private readonly folder: string;
  private readonly isFreedInParts: boolean;
  private readonly pieces: Piece[] = [];
  /** The files that are still open, oldest first. */
  private readonly descriptors: number[] = [];
  private fileBytes = 0;
  private totalBytes = 0;

  /** With `isFreedInParts` it uses several files, so that `freeBefore` can give their space to the output. */
  constructor(folder: string, isFreedInParts: boolean) {
    this.folder = folder;
    this.isFreedInParts = isFreedInParts;
    this.startFile();
  }

  get pieceCount(): number {
    return this.pieces.length;
  }

  async append(bytes: Uint8Array): Promise<void> {
    if (this.isFreedInParts && this.fileBytes >= Math.max(LEAST_FILE_BYTES, FILE_SHARE * this.totalBytes))
      this.startFile();
    const descriptor = this.descriptors[this.descriptors.length - 1];
    const position = this.fileBytes;
    this.pieces.push({ descriptor, position, length: bytes.length });
    this.fileBytes += bytes.length;
    this.totalBytes += bytes.length;
    await writeFully(descriptor, bytes, position).catch((error) =>
      Promise.reject(fileError('write', this.folder, error)),
    );
  }

  /** Returns its error, so that a read-ahead is never an unhandled rejection. Past the last piece, it reads nothing. */
  async read(index: number, buffer: Uint8Array): Promise<Uint8Array | Error> {
    if (index === this.pieces.length) return buffer.subarray(0, 0);
    const { descriptor, position, length } = this.pieces[index];
    try {
      for (let at = 0; at < length; ) {
        const bytesRead = await readSome(descriptor, buffer.subarray(at, length), position + at);
        if (bytesRead === 0) throw new Error('a temporary file was cut short');
        at += bytesRead;
      }
      return buffer.subarray(0, length);
    } catch (error) {
      return fileError('read', this.folder, error);
    }
  }

  /** Closes the files that hold only earlier pieces. That takes a while, so it is left to the background. */
  freeBefore(index: number): void {
    const { descriptors } = this;
    while (descriptors.length > 0 && descriptors[0] !== this.pieces[index]?.descriptor)
      close(descriptors.shift() as number, () => {});
  }

  private startFile(): void {
    const path = temporaryPath(this.folder);
    try {
      this.descriptors.push(openSync(path, 'wx+', 0o600));
      // Once unlinked, it is freed however the process ends.
      rmSync(path);
    } catch (error) {
      throw fileError('write', this.folder, error);
    }
    this.fileBytes = 0;
  }
}
