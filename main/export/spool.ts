/** Keeps rendered audio on disk, as floats, until its gain is known. Reading it back costs less than any chain. */
import { close, openSync, rmSync } from 'node:fs';
import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import { heap, kernels } from '../../dsp/kernels/runtime.ts';
import { fileError } from '../files/io/file-errors.ts';
import { temporaryPath } from '../files/io/output-file.ts';
import { readSome, writeFully } from '../files/io/transfer.ts';
import { WriteBuffer } from '../files/io/write-buffer.ts';
import type { Block, Blocks } from '../render/blocks.ts';

/** Each block is its length in frames, a bit for each silent row among the first 32, then the other rows. */
const HEADER_BYTES = 16;
const MASK_BITS = 32;
const words = new Int32Array(heap);

export class Spool {
  private readonly folder: string;
  private readonly channels: number;
  private readonly descriptor: number;
  private readonly arena = new Arena();
  private readonly buffer: WriteBuffer;
  /** Where each write ended. A piece between two holds whole blocks. */
  private readonly ends: number[] = [0];

  constructor(folder: string, channels: number) {
    this.folder = folder;
    this.channels = channels;
    const path = temporaryPath(folder);
    try {
      this.descriptor = openSync(path, 'wx+', 0o600);
      // Once unlinked, it is freed however the process ends.
      rmSync(path);
    } catch (error) {
      throw fileError('write', folder, error);
    }
    this.buffer = new WriteBuffer(this.arena, HEADER_BYTES + 4 * channels * MAX_BLOCK_FRAMES, (bytes) => {
      const position = this.ends[this.ends.length - 1];
      this.ends.push(position + bytes.length);
      return writeFully(this.descriptor, bytes, position).catch((error) =>
        Promise.reject(fileError('write', folder, error)),
      );
    });
  }

  write({ rows, frames }: Block): Promise<void> | undefined {
    const { pointer } = this.buffer;
    words[pointer / 4] = frames;
    let silentMask = 0;
    let bytes = HEADER_BYTES;
    for (let row = 0; row < rows.length; row++) {
      const { byteOffset } = rows[row];
      if (row < MASK_BITS && rows[row][0] === 0 && kernels.peak(byteOffset, frames) === 0) silentMask |= 1 << row;
      else {
        kernels.copySamples(byteOffset, pointer + bytes, frames);
        bytes += 4 * frames;
      }
    }
    words[pointer / 4 + 1] = silentMask;
    return this.buffer.advance(bytes);
  }

  /** Everything written so far. It may be read any number of times. */
  async *blocks(): Blocks {
    await this.buffer.flush();
    const arena = new Arena();
    const buffers = [arena.bytes(this.buffer.capacity), arena.bytes(this.buffer.capacity)];
    const spareRows = arena.planes(this.channels).rows;
    let ahead = this.readPiece(0, buffers[0]);
    try {
      for (let index = 1; index < this.ends.length; index++) {
        const piece = await ahead;
        if (piece instanceof Error) throw piece;
        ahead = this.readPiece(index, buffers[index % 2]);
        for (let at = piece.byteOffset; at < piece.byteOffset + piece.length; ) {
          const frames = words[at / 4];
          const silentMask = words[at / 4 + 1];
          at += HEADER_BYTES;
          const rows = spareRows.map((spare, row) => {
            if (row < MASK_BITS && silentMask & (1 << row)) return spare.fill(0);
            at += 4 * frames;
            return new Float32Array(heap, at - 4 * frames, frames);
          });
          yield { rows, frames };
        }
      }
    } finally {
      await ahead;
      arena.dispose();
    }
  }

  async dispose(): Promise<void> {
    await this.buffer.settle();
    this.arena.dispose();
    // Freeing a large file takes a while, which can pass while the output is flushed.
    close(this.descriptor, () => {});
  }

  /** Returns its error, so that a read-ahead is never an unhandled rejection. */
  private async readPiece(index: number, buffer: Uint8Array): Promise<Uint8Array | Error> {
    const start = this.ends[index];
    const length = (this.ends[index + 1] ?? start) - start;
    try {
      for (let at = 0; at < length; ) {
        const bytesRead = await readSome(this.descriptor, buffer.subarray(at, length), start + at);
        if (bytesRead === 0) throw new Error('a temporary file was cut short');
        at += bytesRead;
      }
      return buffer.subarray(0, length);
    } catch (error) {
      return fileError('read', this.folder, error);
    }
  }
}
