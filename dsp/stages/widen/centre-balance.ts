/**
 * Keeps a centred source equally loud in both speakers, at every frequency.
 *
 * Two speakers are equally loud exactly when their sum and their difference are in quadrature. The decorrelators leave
 * a centred source so, but the crosstalk canceller then shifts the difference's phase against the sum's, and the source
 * swings from side to side with its pitch. This takes that shift back for the input's mid signal only.
 */
import { type Complex, conjugate, minus, phasor, plus, power, type Response, scaled, times } from './response.ts';
import type { SumAndDifference } from './virtualizer.ts';

/** A row for each output and a column for each input. */
export type ResponseMatrix = readonly (readonly Response[])[];

const phaseOf = ({ re, im }: Complex): number => Math.atan2(im, re);

/** What the left and the right speaker get of a centred source, with the canceller's phase shift taken out. */
function inQuadrature(left: Complex, right: Complex, shiftRadians: number): Complex[] {
  const sum = scaled(plus(left, right), 0.5);
  const difference = scaled(minus(left, right), 0.5);
  // The weaker of the two takes most of the rotation, which disturbs the cancellation for panned sources least.
  const share = power(difference) / (power(sum) + power(difference) + 1e-30);
  const rotatedSum = times(sum, phasor(share * shiftRadians));
  const rotatedDifference = times(difference, phasor((share - 1) * shiftRadians));
  return [plus(rotatedSum, rotatedDifference), minus(rotatedSum, rotatedDifference)];
}

/** The same matrix for the input's side signal. Its mid signal keeps its total power, and is balanced. */
export function balanceCentre(matrix: ResponseMatrix, { sum, difference }: SumAndDifference): ResponseMatrix {
  const corrections = sum.map((_, bin) => {
    const centred = matrix.map(([fromLeft, fromRight]) => plus(fromLeft[bin], fromRight[bin]));
    const shiftRadians = phaseOf(times(difference[bin], conjugate(sum[bin])));
    const rotated = inQuadrature(centred[0], centred[1], shiftRadians);
    return rotated.map((value, output) => scaled(minus(value, centred[output]), 0.5));
  });
  return matrix.map((row, output) =>
    row.map((cell) => cell.map((value, bin) => plus(value, corrections[bin][output]))),
  );
}
