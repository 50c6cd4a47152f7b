import { PeriphonError } from '../core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import { allocator, HEAP_BYTES, heap } from './runtime.ts';

/** Spare room after every array and row, so that a kernel may round its count up to 16 samples. */
const SLACK_BYTES = 64;

/** Equal rows of samples in the kernels' memory: a block of planar audio, or a table. */
export interface Planes {
  readonly rows: readonly Float32Array[];
  readonly pointer: number;
  readonly strideBytes: number;
}

/** Hands out zeroed, aligned arrays that the kernels can reach, and frees them all together. */
export class Arena {
  private readonly pointers: number[] = [];

  bytes(count: number): Uint8Array {
    const bytes = this.uninitialisedBytes(count);
    new Uint8Array(heap, bytes.byteOffset, count + SLACK_BYTES).fill(0);
    return bytes;
  }

  /** For a large buffer that is written before it is read. */
  uninitialisedBytes(count: number): Uint8Array {
    const pointer = allocator.allocate(count + SLACK_BYTES);
    if (pointer === null) {
      throw new PeriphonError(
        `The chain needs more than its ${HEAP_BYTES / 2 ** 20} MB of working memory. Use fewer stages, shorter impulse responses or a lower sample rate.`,
      );
    }
    this.pointers.push(pointer);
    return new Uint8Array(heap, pointer, count);
  }

  floats(count: number): Float32Array {
    return new Float32Array(heap, this.bytes(count * 4).byteOffset, count);
  }

  doubles(count: number): Float64Array {
    return new Float64Array(heap, this.bytes(count * 8).byteOffset, count);
  }

  ints(count: number): Int32Array {
    return new Int32Array(heap, this.bytes(count * 4).byteOffset, count);
  }

  copyOf(values: ArrayLike<number>): Float32Array {
    const array = this.floats(values.length);
    array.set(values);
    return array;
  }

  planes(rowCount: number, length: number = MAX_BLOCK_FRAMES): Planes {
    // The slack also keeps rows of a power-of-two length from competing for one cache set.
    const strideBytes = Math.ceil(length / 16) * 64 + SLACK_BYTES;
    const pointer = this.bytes(rowCount * strideBytes).byteOffset;
    const rows = Array.from(
      { length: rowCount },
      (_, row) => new Float32Array(heap, pointer + row * strideBytes, length),
    );
    return { rows, pointer, strideBytes };
  }

  dispose(): void {
    for (const pointer of this.pointers.splice(0)) allocator.free(pointer);
  }
}

export function clearPlanes(planes: Planes): void {
  for (const row of planes.rows) row.fill(0);
}
