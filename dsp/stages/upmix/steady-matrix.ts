/** The two constructions of the matrix that spreads N diffuse signals and K decorrelated ones over M speakers. */
import { Matrix as DenseMatrix, pseudoInverse, SingularValueDecomposition } from 'ml-matrix';
import { Random } from '../../blocks/random.ts';
import type { Matrix } from '../../core/params.ts';

const RANDOM_SEED = 3053359;

export interface SteadyOptions {
  /** Each speaker's wanted share of the power, relative to the others. */
  readonly weights: readonly number[];
  /** The K speakers that get a decorrelated signal of their own. */
  readonly decorrelated: readonly number[];
  /** The largest ratio α / β of a decorrelated column's size to a diffuse one's. */
  readonly maxRatio: number;
  /** Scales the decorrelated columns down from the size at which they carry all the power that B leaves. */
  readonly decorrelatedGain?: number;
  /** B keeps the size at which the fold-down returns the input, even if `maxRatio` then leaves the power short. */
  readonly isExact?: boolean;
}

/** U·Vᵀ: the nearest matrix with orthonormal columns. */
function orthonormalise(matrix: DenseMatrix): DenseMatrix {
  const svd = new SingularValueDecomposition(matrix);
  return svd.leftSingularVectors.mmul(svd.rightSingularVectors.transpose());
}

const sumOfSquares = (matrix: DenseMatrix): number => matrix.norm() ** 2;
const withPower = (matrix: DenseMatrix, power: number): number[][] =>
  matrix.mul(Math.sqrt(power / sumOfSquares(matrix))).to2DArray();

function seededGaussian(rows: number, columns: number): DenseMatrix {
  const random = new Random(RANDOM_SEED);
  return DenseMatrix.rand(rows, columns, { random: () => random.gaussian() });
}

/**
 * C = [βB | αA], with Σ C² = N. B is the fold-down's pseudo-inverse. A spans its null space, so the decorrelated
 * signals cancel in the fold-down, and it carries the power that B leaves. Of all such bases, A is the one that
 * keeps each signal nearest to its own speaker, or with `isRandom` a seeded random one.
 */
export function inverseSteadyMatrix(
  fold: Matrix,
  { weights, decorrelated, maxRatio, decorrelatedGain = 1, isExact }: SteadyOptions,
  isRandom = false,
): number[][] {
  const inputCount = fold.length;
  const scale = DenseMatrix.diag(weights.map(Math.sqrt));
  const weighted = new DenseMatrix(fold as number[][]).mmul(scale);
  const inverse = pseudoInverse(weighted, 1e-9);
  const matrix = DenseMatrix.zeros(weights.length, inputCount + decorrelated.length).setSubMatrix(
    scale.mmul(inverse),
    0,
    0,
  );
  if (decorrelated.length > 0) {
    const cancelled = DenseMatrix.eye(weights.length).sub(inverse.mmul(weighted));
    const seeds = isRandom
      ? cancelled.mmul(seededGaussian(weights.length, decorrelated.length))
      : cancelled.subMatrixColumn([...decorrelated]);
    const spread = scale.mmul(orthonormalise(seeds));
    const allowed = (maxRatio ** 2 * sumOfSquares(matrix) * decorrelated.length) / inputCount;
    const added = Math.max(0, Math.min(decorrelatedGain ** 2 * (inputCount - sumOfSquares(matrix)), allowed));
    matrix.setSubMatrix(spread.mul(Math.sqrt(added / Math.max(1e-12, sumOfSquares(spread)))), 0, inputCount);
  }
  return isExact ? matrix.to2DArray() : withPower(matrix, inputCount);
}

/** U·Vᵀ from the SVD of a seeded Gaussian matrix, with Σ C² = N: uncorrelated speakers, whatever the fold-down. */
export function randomSteadyMatrix(fold: Matrix, { weights, decorrelated, maxRatio }: SteadyOptions): number[][] {
  const inputCount = fold.length;
  const matrix = DenseMatrix.diag(weights.map(Math.sqrt)).mmul(
    orthonormalise(seededGaussian(weights.length, inputCount + decorrelated.length)),
  );
  // A diffuse part keeps the polarity of the direct part that it was split from, or the two would cancel.
  const folded = new DenseMatrix(fold as number[][]).mmul(matrix);
  for (let column = 0; column < inputCount; column++) matrix.mulColumn(column, folded.get(column, column) < 0 ? -1 : 1);
  for (let column = inputCount; column < matrix.columns; column++) matrix.mulColumn(column, maxRatio);
  return withPower(matrix, inputCount);
}
