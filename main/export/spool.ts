/** Keeps rendered audio on disk, as floats, until its gain is known. Reading it back costs less than any chain. */
import { isSilent } from '../../dsp/blocks/peak.ts';
import { MAX_BLOCK_FRAMES } from '../../dsp/core/limits.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import { heap, kernels } from '../../dsp/kernels/runtime.ts';
import { WriteBuffer } from '../files/io/write-buffer.ts';
import type { Block, Blocks } from '../render/blocks.ts';
import { SpoolStore } from './spool-store.ts';

/** Each block is its length in frames, a bit for each silent row among the first 32, then the other rows. */
const HEADER_BYTES = 16;
const MASK_BITS = 32;
const words = new Int32Array(heap);

export class Spool {
  private readonly channels: number;
  /** Each of its pieces holds whole blocks. */
  private readonly store: SpoolStore;
  private readonly arena = new Arena();
  private readonly buffer: WriteBuffer;

  /** `isFreedInParts` lets the last reading free the disk as it goes, at the cost of more open files. */
  constructor(folder: string, channels: number, isFreedInParts = false) {
    this.channels = channels;
    this.store = new SpoolStore(folder, isFreedInParts);
    const blockBytes = HEADER_BYTES + 4 * channels * MAX_BLOCK_FRAMES;
    this.buffer = new WriteBuffer(this.arena, blockBytes, (bytes) => this.store.append(bytes));
  }

  write({ rows, frames }: Block): Promise<void> | undefined {
    const { pointer } = this.buffer;
    words[pointer / 4] = frames;
    let silentMask = 0;
    let bytes = HEADER_BYTES;
    for (let row = 0; row < rows.length; row++) {
      if (row < MASK_BITS && isSilent(rows[row], frames)) silentMask |= 1 << row;
      else {
        kernels.copySamples(rows[row].byteOffset, pointer + bytes, frames);
        bytes += 4 * frames;
      }
    }
    words[pointer / 4 + 1] = silentMask;
    return this.buffer.advance(bytes);
  }

  /** Everything written so far. It may be read again, until `isLastReading`. */
  async *blocks(isLastReading = false): Blocks {
    await this.buffer.flush();
    const arena = new Arena();
    const buffers = [arena.bytes(this.buffer.capacity), arena.bytes(this.buffer.capacity)];
    const spareRows = arena.planes(this.channels).rows;
    let ahead = this.store.read(0, buffers[0]);
    try {
      for (let index = 1; index <= this.store.pieceCount; index++) {
        const piece = await ahead;
        if (piece instanceof Error) throw piece;
        if (isLastReading) this.store.freeBefore(index);
        ahead = this.store.read(index, buffers[index % 2]);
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
    this.store.freeBefore(this.store.pieceCount);
  }
}
