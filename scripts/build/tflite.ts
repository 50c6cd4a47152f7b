/** Reads the float32 constants of a TensorFlow Lite model. The file is a FlatBuffer; fields are numbered as in its schema. */

export interface Tensor {
  readonly name: string;
  readonly shape: readonly number[];
  readonly values: Float32Array;
}

const MODEL = { subgraphs: 2, buffers: 4 };
const SUBGRAPH = { tensors: 0 };
const TENSOR = { shape: 0, type: 1, buffer: 2, name: 3 };
const BUFFER = { data: 0 };
const FLOAT32 = 0;

export function readConstants(file: Buffer): Tensor[] {
  const follow = (at: number): number => at + file.readUInt32LE(at);
  /** Where a table keeps a field, or 0 for a field that has its default. */
  const fieldAt = (table: number, field: number): number => {
    const index = table - file.readInt32LE(table);
    const offset = 4 + 2 * field < file.readUInt16LE(index) ? file.readUInt16LE(index + 4 + 2 * field) : 0;
    return offset && table + offset;
  };
  const vector = (table: number, field: number): { start: number; length: number } => {
    const at = fieldAt(table, field);
    return at ? { start: follow(at) + 4, length: file.readUInt32LE(follow(at)) } : { start: 0, length: 0 };
  };
  const words = (table: number, field: number): number[] => {
    const { start, length } = vector(table, field);
    return Array.from({ length }, (_, index) => start + 4 * index);
  };
  const bytes = (table: number, field: number): Buffer => {
    const { start, length } = vector(table, field);
    return file.subarray(start, start + length);
  };

  const model = follow(0);
  const buffers = words(model, MODEL.buffers).map(follow);
  const [graph] = words(model, MODEL.subgraphs).map(follow);
  return words(graph, SUBGRAPH.tensors)
    .map(follow)
    .flatMap((tensor) => {
      const [typeAt, bufferAt] = [fieldAt(tensor, TENSOR.type), fieldAt(tensor, TENSOR.buffer)];
      const data = bytes(buffers[bufferAt && file.readUInt32LE(bufferAt)], BUFFER.data);
      if ((typeAt && file.readUInt8(typeAt)) !== FLOAT32 || data.length === 0) return [];
      return {
        name: bytes(tensor, TENSOR.name).toString(),
        shape: words(tensor, TENSOR.shape).map((at) => file.readInt32LE(at)),
        values: new Float32Array(new Uint8Array(data).buffer),
      };
    });
}
