/** Lays a network's weights out as the `denseLayer` kernel reads them. */

const GROUP_SIZE = 32;
/** Just under 2^15.5, which keeps the kernel's sums within 32 bits. */
const MAX_NORM = 46000;
const MAX_INTEGER = 32767;
const MIN_STEP = 1e-12;

/** Each matrix has a row for each output. The layer's input is the matrices' inputs, one after the other. */
export function packLayer(biases: Float32Array, ...matrices: Float32Array[]): Int32Array {
  const rows = Array.from(biases, (_, output) =>
    matrices.flatMap((matrix) => {
      const inputCount = matrix.length / biases.length;
      return [...matrix.subarray(output * inputCount, (output + 1) * inputCount)];
    }),
  );
  const groupWords = GROUP_SIZE * (2 + Math.ceil(rows[0].length / 2));
  const words = new Float32Array(Math.ceil(rows.length / GROUP_SIZE) * groupWords);
  const integers = new Int16Array(words.buffer);
  for (const [output, row] of rows.entries()) {
    const start = Math.floor(output / GROUP_SIZE) * groupWords + (output % GROUP_SIZE);
    const step = Math.max(Math.hypot(...row) / MAX_NORM, Math.max(...row.map(Math.abs)) / MAX_INTEGER, MIN_STEP);
    words[start] = biases[output];
    words[start + GROUP_SIZE] = step;
    for (const [input, weight] of row.entries()) {
      integers[2 * (start + GROUP_SIZE * (2 + (input >> 1))) + (input & 1)] = Math.round(weight / step);
    }
  }
  return new Int32Array(words.buffer);
}

export function joinTables(tables: readonly ArrayBufferView[]): Buffer {
  return Buffer.concat(tables.map((table) => Buffer.from(table.buffer, table.byteOffset, table.byteLength)));
}
