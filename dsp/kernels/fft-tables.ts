/** The twiddle factors and the order of passes for assembly/fft.ts. */
import { Arena } from './arena.ts';

/** Tables are kept for the life of the thread: there are few sizes, and they are small. */
const arena = new Arena();
const pointers = new Map<number, number>();

/** The radices of the passes between the first and the last, or `null` if the FFT cannot have this size. */
export function middleRadicesOf(size: number): number[] | null {
  const radices = [];
  let rest = size / 32;
  for (const radix of [5, 3, 4, 2]) for (; rest >= radix && rest % radix === 0; rest /= radix) radices.push(radix);
  // The pass of 2 does the least for each point, and long runs spare it the most overhead.
  return rest === 1 ? radices.sort((a, b) => Number(b === 2) - Number(a === 2)) : null;
}

/** `gain` × e^(−2πi × turns) for `count` indices, in groups of `lanes` real parts and then as many imaginary ones. */
function rotations(count: number, lanes: number, turnsOf: (index: number) => number, gain = 1): number {
  const table = arena.floats(2 * count);
  for (let index = 0; index < count; index++) {
    const at = 2 * index - (index % lanes);
    const angle = -2 * Math.PI * turnsOf(index);
    table[at] = gain * Math.cos(angle);
    table[at + lanes] = gain * Math.sin(angle);
  }
  return table.byteOffset;
}

/** For each vector in a quarter of the output, the byte offset of the four points that the last pass makes it from. */
function lastPassOrder(size: number, radices: readonly number[]): number {
  const order = arena.ints(size / 32);
  for (let place = 0; place < order.length; place++) {
    let rest = place;
    let stepBytes = 4 * size;
    for (const radix of radices) {
      stepBytes /= radix;
      order[place] += (rest % radix) * stepBytes;
      rest = Math.floor(rest / radix);
    }
  }
  return order.byteOffset;
}

function createTables(size: number, radices: readonly number[]): number {
  // Three twiddle factors for every four points.
  const firstTurns = (index: number): number =>
    (2 * (4 * Math.floor(index / 12) + (index % 4)) * (1 + ((index >> 2) % 3))) / size;
  const words = [
    size,
    rotations((3 * size) / 8, 4, firstTurns),
    lastPassOrder(size, radices),
    rotations(size / 4, 4, (bin) => bin / size + 1 / 4, 0.5),
    rotations(size / 4, 4, (bin) => -bin / size - 1 / 4),
  ];
  let length = size / 8;
  for (const radix of radices) {
    const turnsOf = (index: number): number =>
      index < 2
        ? (index + 1) / radix
        : (Math.floor((index - 2) / (radix - 1)) * (1 + ((index - 2) % (radix - 1)))) / length;
    words.push(radix, rotations(2 + length - length / radix, 1, turnsOf));
    length /= radix;
  }
  const header = arena.ints(words.length + 1);
  header.set(words);
  return header.byteOffset;
}

export function fftTablesOf(size: number): number {
  const known = pointers.get(size);
  if (known) return known;
  const radices = middleRadicesOf(size);
  if (!radices) throw new RangeError(`${size} is no FFT size; use nearestFftSize.`);
  const pointer = createTables(size, radices);
  pointers.set(size, pointer);
  return pointer;
}
