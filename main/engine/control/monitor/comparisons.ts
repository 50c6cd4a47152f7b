/** Source, processed, fold-down and mono, each as a matrix from the source's channels, then the chain's, to some speakers. */

import { foldDownMatrix } from '../../../../dsp/core/fold-down.ts';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../../dsp/core/params.ts';
import type { ChainPlan } from '../../../../dsp/core/plan.ts';
import { foldDownOfChain } from '../../../../dsp/stages/upmix/fold-down-of-chain.ts';
import type { Comparisons } from '../../realtime/loudness-match.ts';

const STEREO = parseLayout('2.0');
const MONO = parseLayout('1.0');
const MAX_CACHED = 64;
/** Every move of a slider asks for the same few again, on the audio thread. */
const cache = new Map<string, Matrix>();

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
export function onto(to: Layout, from: Layout): Matrix {
  const key = `${from.name} ${to.name}`;
  const matrix =
    cache.get(key) ??
    (to.name === from.name
      ? to.speakers.map((_, row) => from.speakers.map((__, column) => Number(row === column)))
      : foldDownMatrix(from, to));
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(key, matrix);
  return matrix;
}

export function comparisonsOn(layout: Layout, { input, output, stages }: ChainPlan): Comparisons {
  const zeros = ({ speakers }: Layout): number[] => new Array(speakers.length).fill(0);
  const ofChain = (matrix: Matrix): Matrix => matrix.map((row) => zeros(input).concat(row));
  const foldedTo = (to: Layout): Matrix =>
    to.name === output.name ? onto(to, to) : foldDownOfChain(stages, output, to);
  // A chain that enlarged a surround source folds back to that source, so that the two can be compared.
  const folded = input.speakers.length > 2 && input.speakers.length < output.speakers.length ? input : STEREO;
  const stereo = foldedTo(STEREO);
  return {
    source: onto(layout, input).map((row) => row.concat(zeros(output))),
    processed: ofChain(onto(layout, output)),
    foldDown: ofChain(product(onto(layout, folded), folded === STEREO ? stereo : foldedTo(folded))),
    mono: ofChain(product(onto(layout, MONO), onto(MONO, STEREO), stereo)),
  };
}
