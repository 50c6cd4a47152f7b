/** The separator's small neural network, in the 16-bit fixed point that its kernels use. */
import type { Arena } from '../../kernels/arena.ts';

/** A row for each unit: its weight for every input, then its bias. All are in steps of 1 / `WEIGHT_ONE`. */
export type Layer = readonly (readonly number[])[];

export const WEIGHT_ONE = 2048;
const SIGNAL_ONE = 256;
/** The kernels work on this many units at once. */
const GROUP = 8;

export interface PackedLayer {
  readonly pointer: number;
  readonly inputPairs: number;
  readonly outputPairs: number;
}

/** Lays a layer out as `upmixHiddenLayer` reads it. */
export function packLayer(arena: Arena, layer: Layer): PackedLayer {
  const inputPairs = (layer[0].length - 1) / 2;
  const words = arena.ints(Math.ceil(layer.length / GROUP) * GROUP * (inputPairs + 1));
  for (const [unit, weights] of layer.entries()) {
    const start = Math.floor(unit / GROUP) * GROUP * (inputPairs + 1) + (unit % GROUP);
    words[start] = weights[2 * inputPairs] * SIGNAL_ONE;
    for (let pair = 0; pair < inputPairs; pair++)
      words[start + GROUP * (pair + 1)] = (weights[2 * pair] & 0xffff) | (weights[2 * pair + 1] << 16);
  }
  return { pointer: words.byteOffset, inputPairs, outputPairs: layer.length / 2 };
}
