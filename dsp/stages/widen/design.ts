/** Every part of the method is linear and fixed, so the design multiplies them into one two-by-two matrix of FIR filters. */

import { type Hrtf, hasItd } from '../../blocks/hrtf/hrtf.ts';
import { hrirsAt } from '../../blocks/hrtf/interpolator.ts';
import { loadHrtf } from '../../blocks/hrtf/load.ts';
import type { DesignContext } from '../../core/stage.ts';
import { powerToDb } from '../../core/units.ts';
import { Arena } from '../../kernels/arena.ts';
import { balanceCentre, type ResponseMatrix } from './centre-balance.ts';
import type { WidenValues } from './declaration.ts';
import { decorrelation } from './decorrelation.ts';
import { realSpeakerLayout } from './geometry.ts';
import { conjugate, FirDesigner, minus, plus, power, type Response, scaled, smoothed, times } from './response.ts';
import type { WidenView } from './view.ts';
import { crossfeed, type EarPaths, type SumAndDifference, sumAndDifference } from './virtualizer.ts';

const PROTECTED_BELOW_HZ = 200;
const VIEW_HZ = Array.from({ length: 121 }, (_, index) => 20 * 10 ** (index / 40));

export interface WidenDesign {
  /** A row for each output and a column for each input. */
  readonly filters: readonly (readonly Float32Array[])[];
  readonly leadFrames: number;
  readonly view: WidenView;
}

/** The HRTF's two sides are averaged, since one filter pair serves both. */
function earPaths(hrtf: Hrtf, designer: FirDesigner, azimuthDeg: number, distanceM?: number): EarPaths {
  const places = [azimuthDeg, -azimuthDeg].map((side) => ({ azimuthDeg: side, elevationDeg: 0, distanceM }));
  const [fromLeft, fromRight] = hrirsAt(hrtf, designer.sampleRate, places);
  const mean = (a: Float32Array, b: Float32Array): Response => designer.responseOf(a.map((tap, n) => (tap + b[n]) / 2));
  return { near: mean(fromLeft.left, fromRight.right), far: mean(fromLeft.right, fromRight.left) };
}

function matrixOf({ sum, difference }: SumAndDifference, decorrelators: readonly Response[]): ResponseMatrix {
  return [0, 1].map((output) =>
    decorrelators.map((decorrelator, input) => {
      const combine = output === input ? plus : minus;
      return decorrelator.map((value, bin) => times(value, scaled(combine(sum[bin], difference[bin]), 0.5)));
    }),
  );
}

/** The largest gain that any pair of inputs meets in the bass: the matrix's larger singular value. */
function bassGain([[a, b], [c, d]]: ResponseMatrix, frequenciesHz: readonly number[]): number {
  const gains = frequenciesHz
    .filter((hz) => hz <= PROTECTED_BELOW_HZ)
    .map((_, bin) => {
      const mean = (power(a[bin]) + power(b[bin]) + power(c[bin]) + power(d[bin])) / 2;
      const determinant = power(minus(times(a[bin], d[bin]), times(b[bin], c[bin])));
      return Math.sqrt(mean + Math.sqrt(Math.max(0, mean * mean - determinant)));
    });
  return Math.max(...gains);
}

type Curves = Omit<WidenView, 'spacingCm' | 'distanceCm' | 'speakerDeg' | 'virtualDeg'>;

function curves(
  designer: FirDesigner,
  filters: SumAndDifference,
  matrix: ResponseMatrix,
  { near, far }: EarPaths,
): Curves {
  const frequenciesHz = VIEW_HZ.filter((hz) => hz < designer.sampleRate / 2);
  const sample = (values: number[]): number[] => {
    const smooth = smoothed(values, 1 / 3);
    return frequenciesHz.map((hz) => smooth[Math.round(hz / designer.frequenciesHz[1])]);
  };
  const levelsDb = (response: Response): number[] =>
    sample(response.map(power)).map((value) => powerToDb(value + 1e-12));
  const differenceDb = (a: Response, b: Response): number[] => {
    const below = levelsDb(b);
    return levelsDb(a).map((level, index) => level - below[index]);
  };
  const atEar = (own: Response, other: Response): Response =>
    own.map((_, bin) => plus(times(own[bin], matrix[0][0][bin]), times(other[bin], matrix[1][0][bin])));
  const [left, right] = matrix.map(([a, b]) => a.map((value, bin) => plus(value, b[bin])));
  const [leftPower, rightPower] = [left, right].map((response) => sample(response.map(power)));
  const cross = sample(left.map((value, bin) => times(value, conjugate(right[bin])).re));
  return {
    frequenciesHz,
    sumDb: levelsDb(filters.sum),
    differenceDb: levelsDb(filters.difference),
    correlation: cross.map((value, index) => value / Math.sqrt(leftPower[index] * rightPower[index] + 1e-30)),
    plainEarDifferenceDb: differenceDb(near, far),
    earDifferenceDb: differenceDb(atEar(near, far), atEar(far, near)),
  };
}

export async function design(values: WidenValues, { sampleRate, files, warn }: DesignContext): Promise<WidenDesign> {
  const { spacingCm, distanceCm, virtualize, virtualDeg } = values;
  const [{ azimuthDeg, distanceM }] = realSpeakerLayout(values).speakers;
  if (virtualize && azimuthDeg >= virtualDeg) {
    warn(
      `The speakers of widen already stand at ±${azimuthDeg.toFixed(0)}°, so virtual ones at ±${virtualDeg}° are no wider; check spacingCm and distanceCm, or raise virtualDeg.`,
    );
  }
  const hrtf = await loadHrtf(files, virtualize ? values.hrtf : '', { equalised: true });
  if (!hasItd(hrtf)) {
    warn(
      `"${values.hrtf}" has no time difference between the ears, so widen's filters will not fit a real listener; use another HRTF.`,
    );
  }
  const arena = new Arena();
  try {
    const designer = new FirDesigner(arena, sampleRate);
    const { frequenciesHz } = designer;
    const speakers = earPaths(hrtf, designer, azimuthDeg, distanceM);
    const feed = virtualize ? crossfeed(speakers, earPaths(hrtf, designer, virtualDeg), frequenciesHz) : null;
    const decorrelators = decorrelation(values, frequenciesHz);
    const pair = sumAndDifference(values, feed, decorrelators, frequenciesHz);
    const balanced = balanceCentre(matrixOf(pair, decorrelators), pair);
    const filters = balanced.map((row) => row.map((response) => designer.tapsOf(response)));
    const achieved = filters.map((row) => row.map((taps) => designer.responseOf(taps)));
    // Cutting the filters to length leaves a little ripple, which must not lift the bass either.
    const trim = 1 / Math.max(1, bassGain(achieved, frequenciesHz));
    return {
      filters: filters.map((row) => row.map((taps) => taps.map((tap) => tap * trim))),
      leadFrames: designer.leadFrames,
      view: {
        ...curves(designer, pair, achieved, speakers),
        spacingCm,
        distanceCm,
        speakerDeg: azimuthDeg,
        virtualDeg: virtualize ? virtualDeg : null,
      },
    };
  } finally {
    arena.dispose();
  }
}
