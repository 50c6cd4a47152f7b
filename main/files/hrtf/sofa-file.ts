/** The variables and attributes of a SOFA file, which is HDF5. */
import { resolve } from 'node:path';
import type { Dataset, File } from 'h5wasm/node';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { MAX_SOFA_BYTES } from '../../../dsp/core/limits.ts';
import { untilCompiled } from '../io/until-compiled.ts';

/** A small, well-compressed file could otherwise ask for any amount of memory. */
const MAX_VALUES = MAX_SOFA_BYTES / 4;
/** Large variables are read in slices of this many values, to bound the library's memory. */
const PIECE_VALUES = 2 ** 23;

export class SofaFile {
  readonly path: string;
  private readonly file: File;

  constructor(path: string, file: File) {
    this.path = path;
    this.file = file;
  }

  fault(what: string): PeriphonError {
    return new PeriphonError(`"${this.path}" is not a usable SOFA file: ${what}; export it again, or choose another.`);
  }

  /** An attribute of a variable, or with `''` of the file. It is `''` where it is missing. */
  text(variable: string, attribute: string): string {
    const owner = variable === '' ? this.file : this.dataset(variable);
    const value = owner?.attrs[attribute]?.value ?? '';
    return String(value).replaceAll('\0', '').trim().slice(0, 80);
  }

  /** `null` for a variable that the file lacks. */
  shape(variable: string): number[] | null {
    const dataset = this.dataset(variable);
    return dataset && (dataset.shape ?? []);
  }

  /** Empty for a variable that the file lacks. */
  values<Values extends Float32Array | Float64Array>(variable: string, Type: new (length: number) => Values): Values {
    const dataset = this.dataset(variable);
    if (!dataset) return new Type(0);
    const shape = dataset.shape ?? [];
    const count = shape.reduce((product, size) => product * size, 1);
    if (count > MAX_VALUES) {
      throw new PeriphonError(
        `"${this.path}" unpacks to more than the limit of ${MAX_SOFA_BYTES / 2 ** 20} MB for an HRTF; use a version with fewer directions or shorter responses.`,
      );
    }
    const values = new Type(count);
    const rowCount = shape[0] ?? 1;
    const rowsPerPiece = Math.ceil((PIECE_VALUES * rowCount) / count);
    for (let row = 0; count > 0 && row < rowCount; row += rowsPerPiece) {
      const piece =
        count <= PIECE_VALUES ? dataset.value : dataset.slice([[row, Math.min(rowCount, row + rowsPerPiece)]]);
      values.set(this.numbers(variable, piece), (row * count) / rowCount);
    }
    return values;
  }

  private numbers(variable: string, value: unknown): ArrayLike<number> {
    if (typeof value === 'number' || typeof value === 'bigint') return [Number(value)];
    if (value instanceof BigInt64Array || value instanceof BigUint64Array) return Array.from(value, Number);
    if (ArrayBuffer.isView(value)) return value as Float64Array;
    throw this.fault(`${variable} does not hold numbers`);
  }

  private dataset(variable: string): Dataset | null {
    const entry = this.file.keys().includes(variable) ? this.file.get(variable) : null;
    return entry && 'shape' in entry ? (entry as Dataset) : null;
  }
}

export async function withSofaFile<Result>(path: string, read: (file: SofaFile) => Result): Promise<Result> {
  const hdf5 = await import('h5wasm/node');
  // Without this the library prints its errors, and carries on with whatever is in its memory.
  (await untilCompiled(hdf5.ready)).activate_throwing_error_handler();
  let file: File | undefined;
  try {
    file = new hdf5.File(resolve(path), 'r');
    return read(new SofaFile(path, file));
  } catch (error) {
    if (error instanceof PeriphonError) throw error;
    throw new PeriphonError(`"${path}" is damaged, so its data cannot be unpacked; download or copy it again.`, {
      cause: error,
    });
  } finally {
    file?.close();
  }
}
