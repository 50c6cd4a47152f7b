/** Source, processed, fold-down and mono, each as a matrix from the source's channels, then the chain's, to some speakers. */

import { foldDownMatrix } from '../../../../dsp/core/fold-down.ts';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../../dsp/core/params.ts';
import type { ChainPlan } from '../../../../dsp/core/plan.ts';
import { foldDownOfChain } from '../../../../dsp/stages/upmix/fold-down-of-chain.ts';
import type { Comparison, Comparisons } from '../../realtime/loudness-match.ts';

const STEREO = parseLayout('2.0');
const MONO = parseLayout('1.0');
const MAX_CACHED = 64;

/** Every move of a slider asks for the same few pairs of layouts again, on the audio thread. */
export function cachedByLayouts<T>(make: (to: Layout, from: Layout) => T): (to: Layout, from: Layout) => T {
  const cache = new Map<string, T>();
  return (to, from) => {
    const key = `${from.name} ${to.name}`;
    const value = cache.get(key) ?? make(to, from);
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(key, value);
    return value;
  };
}

export function product(...matrices: Matrix[]): Matrix {
  return matrices.reduce((a, b) =>
    a.map((row) => {
      const sums: number[] = new Array(b[0].length).fill(0);
      for (let k = 0; k < row.length; k++) {
        if (row[k] !== 0) for (let column = 0; column < sums.length; column++) sums[column] += row[k] * b[k][column];
      }
      return sums;
    }),
  );
}

/** Moves a layout's channels onto other speakers. A lone channel stays on a centre, where there is one. */
export const onto = cachedByLayouts(
  (to, from): Matrix =>
    to.name === from.name
      ? to.speakers.map((_, row) => from.speakers.map((__, column) => Number(row === column)))
      : foldDownMatrix(from, to),
);

/** The layout that each comparison is in. A chain that enlarged a surround source folds back to that source. */
export function comparedLayouts({ input, output }: ChainPlan): Record<Comparison, Layout> {
  const isEnlarged = input.speakers.length > 2 && input.speakers.length < output.speakers.length;
  return { source: input, processed: output, foldDown: isEnlarged ? input : STEREO, mono: MONO };
}

/** `place` gives the matrix from a layout to the room's speakers. */
export function comparisonsOn(place: (layout: Layout) => Matrix, chain: ChainPlan): Comparisons {
  const { input, output, stages } = chain;
  const zeros = ({ speakers }: Layout): number[] => new Array(speakers.length).fill(0);
  const ofChain = (matrix: Matrix): Matrix => matrix.map((row) => zeros(input).concat(row));
  const foldedTo = (to: Layout): Matrix =>
    to.name === output.name ? onto(to, to) : foldDownOfChain(stages, output, to);
  const folded = comparedLayouts(chain).foldDown;
  const stereo = foldedTo(STEREO);
  return {
    source: place(input).map((row) => row.concat(zeros(output))),
    processed: ofChain(place(output)),
    foldDown: ofChain(product(place(folded), folded === STEREO ? stereo : foldedTo(folded))),
    mono: ofChain(product(place(MONO), onto(MONO, STEREO), stereo)),
  };
}
