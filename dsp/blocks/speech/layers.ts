/** The layers that the speech networks are made of. scripts/build/layers.ts lays their weights out. */
import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';

const GROUP_SIZE = 32;

/** Hands out a network's tables in the order in which they are stored. */
export class Tables {
  private readonly weights: Uint8Array;
  private at = 0;

  constructor(weights: Uint8Array) {
    this.weights = weights;
  }

  /** `count` is in 32-bit words. */
  take(count: number): Float32Array {
    const table = new Float32Array(this.weights.buffer, this.weights.byteOffset + this.at, count);
    this.at += table.byteLength;
    return table;
  }
}

export class Dense {
  /** Padded to a whole group of outputs. */
  readonly output: Float32Array;
  private readonly weights: number;
  private readonly inputCount: number;
  private readonly work: number;

  constructor(arena: Arena, tables: Tables, inputCount: number, outputCount: number) {
    this.output = arena.floats(Math.ceil(outputCount / GROUP_SIZE) * GROUP_SIZE);
    this.weights = tables.take((2 + Math.ceil(inputCount / 2)) * this.output.length).byteOffset;
    this.inputCount = inputCount;
    this.work = arena.bytes(2 * inputCount).byteOffset;
  }

  /** `start` is the index of the first input. */
  run(input: Float32Array, start = 0): Float32Array {
    const { weights, inputCount, work, output } = this;
    kernels.denseLayer(weights, input.byteOffset + 4 * start, inputCount, work, output.byteOffset, output.length);
    return output;
  }
}

export class Lstm {
  private readonly gates: Dense;
  /** The input, then the last output. */
  private readonly joined: Float32Array;
  private readonly hidden: Float32Array;
  private readonly cell: Float32Array;

  constructor(arena: Arena, tables: Tables, inputCount: number, unitCount: number) {
    this.gates = new Dense(arena, tables, inputCount + unitCount, 4 * unitCount);
    this.joined = arena.floats(inputCount + unitCount);
    this.hidden = this.joined.subarray(inputCount);
    this.cell = arena.floats(unitCount);
  }

  run(input: Float32Array): Float32Array {
    const { joined, hidden, cell } = this;
    kernels.copySamples(input.byteOffset, joined.byteOffset, joined.length - hidden.length);
    kernels.lstmStep(this.gates.run(joined).byteOffset, cell.byteOffset, hidden.byteOffset, cell.length);
    return hidden;
  }

  reset(): void {
    this.hidden.fill(0);
    this.cell.fill(0);
  }
}

/** Moves a buffer's samples `count` places towards its start, and fills its end from `source`. */
export function shiftIn(buffer: Float32Array, source: Float32Array, count: number, sourceStart = 0): void {
  buffer.copyWithin(0, count);
  kernels.copySamples(source.byteOffset + 4 * sourceStart, buffer.byteOffset + 4 * (buffer.length - count), count);
}
