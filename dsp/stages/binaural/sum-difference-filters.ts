/**
 * HRTF filters in sum and difference (shuffler) form. A mirrored pair of sources comes in as its sum and its difference, and the
 * ears go out as mid and side. That is exact for any HRTF and pose. With a symmetric HRTF facing front, the
 * filters from sum to side and from difference to mid are zero, and are left out.
 */
import type { FilterMatrix } from '../../blocks/convolver.ts';
import type { HrirInterpolator, Source } from '../../blocks/hrtf/interpolator.ts';
import type { Rotation } from '../../blocks/rotation.ts';
import type { Arena } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';

/** −110 dB: the rounding of two mirrored interpolations. */
const NEGLIGIBLE_POWER = 1e-11;

/** Turns rows of gains, one for each source, into rows for the inputs that these filters expect. */
export function sumsAndDifferences(rows: readonly (readonly number[])[], mirrors: readonly number[]): number[][] {
  return rows.map((row, index) => {
    const mirror = mirrors[index];
    if (mirror === index) return [...row];
    return row.map((gain, column) => rows[mirror][column] + (mirror > index ? gain : -gain));
  });
}

export class SumDifferenceFilters {
  /** How many of the last matrix's filters are in use. */
  filterCount = 0;
  private readonly interpolator: HrirInterpolator;
  private readonly sources: readonly Source[];
  private readonly mirrors: readonly number[];
  private readonly relativeToHead: readonly Source[];
  private readonly mids: readonly Float32Array[];
  private readonly sides: readonly Float32Array[];
  private readonly matrix: (Float32Array | null)[][];

  constructor(
    arena: Arena,
    interpolator: HrirInterpolator,
    tapCount: number,
    sources: readonly Source[],
    mirrors: readonly number[],
  ) {
    this.interpolator = interpolator;
    this.sources = sources;
    this.mirrors = mirrors;
    this.relativeToHead = sources.map(({ vector, distanceM, extraItdS }) => ({
      vector: { ...vector },
      distanceM,
      extraItdS,
    }));
    this.mids = arena.planes(sources.length, tapCount).rows;
    this.sides = arena.planes(sources.length, tapCount).rows;
    this.matrix = [[...this.mids], [...this.sides]];
  }

  /** The matrix is reused by the next call. */
  at(pose: Rotation): FilterMatrix {
    const { interpolator, mirrors, relativeToHead, mids, sides, matrix } = this;
    for (let index = 0; index < relativeToHead.length; index++) {
      pose.seenFromHead(this.sources[index].vector, relativeToHead[index].vector);
      interpolator.write(relativeToHead[index], 0, mids[index]);
      interpolator.write(relativeToHead[index], 1, sides[index]);
      kernels.halveSumAndDifference(mids[index].byteOffset, sides[index].byteOffset, mids[index].length);
    }
    this.filterCount = 0;
    for (let index = 0; index < relativeToHead.length; index++) {
      const { byteOffset: mid, length } = mids[index];
      const side = sides[index].byteOffset;
      if (mirrors[index] > index) {
        kernels.halveSumAndDifference(mid, mids[mirrors[index]].byteOffset, length);
        kernels.halveSumAndDifference(side, sides[mirrors[index]].byteOffset, length);
      }
      const midPower = kernels.dot(mid, mid, length);
      const sidePower = kernels.dot(side, side, length);
      matrix[0][index] = midPower > NEGLIGIBLE_POWER * sidePower ? mids[index] : null;
      matrix[1][index] = sidePower > NEGLIGIBLE_POWER * midPower ? sides[index] : null;
      this.filterCount += (matrix[0][index] ? 1 : 0) + (matrix[1][index] ? 1 : 0);
    }
    return matrix;
  }
}
