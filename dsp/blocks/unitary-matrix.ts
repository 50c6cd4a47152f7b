import type { Matrix } from '../core/params.ts';
import { sum } from '../core/units.ts';
import { Random } from './random.ts';

const CANDIDATE_COUNT = 24;

/** Gram-Schmidt on Gaussian rows. The result has the same distribution as U·Vᵀ from their SVD. */
function randomUnitary(size: number, random: Random): number[][] {
  const rows: number[][] = [];
  while (rows.length < size) {
    let row = Array.from({ length: size }, () => random.gaussian());
    for (const earlier of rows) {
      const projection = sum(row.map((value, column) => value * earlier[column]));
      row = row.map((value, column) => value - projection * earlier[column]);
    }
    const length = Math.hypot(...row);
    rows.push(row.map((value) => value / length));
  }
  return rows;
}

/** A seeded unitary matrix. A small random one can be nearly diagonal, so this takes the most even of several. */
export function unitaryMixingMatrix(size: number): Matrix {
  const random = new Random(size);
  const candidates = Array.from({ length: CANDIDATE_COUNT }, () => randomUnitary(size, random));
  const unevenness = candidates.map((matrix) => sum(matrix.flat().map((value) => value ** 4)));
  return candidates[unevenness.indexOf(Math.min(...unevenness))];
}
