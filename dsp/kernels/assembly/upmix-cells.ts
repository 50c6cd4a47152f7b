// The covariance of a left/right pair in cells, and filters with a gain for each cell. The first `fineCount` cells are
// single bins. The others span whole vectors of bins, and `edges` holds each cell's first bin.
import { blend, get, plus, put, times } from './lib/table';
import { AVERAGE, COVARIANCE, GAINS } from './lib/upmix-rows';

/** Lanes: the sums of the lanes of a, b, c and d. */
function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/** Each cell's mean |L|², |R|² and L·R*. */
export function upmixCellCovariance(
  left: usize,
  right: usize,
  paddedBins: i32,
  edges: usize,
  fineCount: i32,
  cellCount: i32,
  table: usize,
  stride: usize,
): void {
  const im = (<usize>paddedBins) << 2;
  let at: usize = 0;
  for (; at < (<usize>fineCount) << 2; at += 16) {
    const leftRe = v128.load(left + at);
    const leftIm = v128.load(left + im + at);
    const rightRe = v128.load(right + at);
    const rightIm = v128.load(right + im + at);
    put(table + at, stride, COVARIANCE, blend(leftRe, leftRe, leftIm, leftIm));
    put(table + at, stride, COVARIANCE + 1, blend(rightRe, rightRe, rightIm, rightIm));
    put(table + at, stride, COVARIANCE + 2, blend(leftRe, rightRe, leftIm, rightIm));
    put(table + at, stride, COVARIANCE + 3, f32x4.sub(f32x4.mul(leftIm, rightRe), f32x4.mul(leftRe, rightIm)));
  }
  for (let cell = at; cell < (<usize>cellCount) << 2; cell += 4) {
    const end = (<usize>load<i32>(edges + cell, 4)) << 2;
    const perBin: f32 = 4 / <f32>(<i32>(end - at));
    let leftPower = f32x4.splat(0);
    let rightPower = leftPower;
    let crossRe = leftPower;
    let crossIm = leftPower;
    for (; at < end; at += 16) {
      const leftRe = v128.load(left + at);
      const leftIm = v128.load(left + im + at);
      const rightRe = v128.load(right + at);
      const rightIm = v128.load(right + im + at);
      leftPower = f32x4.add(leftPower, blend(leftRe, leftRe, leftIm, leftIm));
      rightPower = f32x4.add(rightPower, blend(rightRe, rightRe, rightIm, rightIm));
      crossRe = f32x4.add(crossRe, blend(leftRe, rightRe, leftIm, rightIm));
      crossIm = f32x4.add(crossIm, f32x4.sub(f32x4.mul(leftIm, rightRe), f32x4.mul(leftRe, rightIm)));
    }
    const means = times(sumEach(leftPower, rightPower, crossRe, crossIm), perBin);
    v128.store32_lane(table + cell + COVARIANCE * stride, means, 0);
    v128.store32_lane(table + cell + (COVARIANCE + 1) * stride, means, 1);
    v128.store32_lane(table + cell + (COVARIANCE + 2) * stride, means, 2);
    v128.store32_lane(table + cell + (COVARIANCE + 3) * stride, means, 3);
  }
}

/** Averages the covariance over three cells, weighted 1:2:1, and over time. */
export function upmixAverageCovariance(table: usize, stride: usize, cellCount: i32, retention: f32): void {
  const keep = f32x4.splat(retention);
  const share = f32x4.splat((1 - retention) / 4);
  for (let column = table; column < table + ((<usize>cellCount) << 2); column += 16) {
    // A trace of signal in every row keeps later products clear of denormal numbers, which are slow.
    const trace = plus(
      times(f32x4.add(get(column, stride, COVARIANCE), get(column, stride, COVARIANCE + 1)), 1e-9),
      1e-20,
    );
    for (let row: usize = 0; row < 4; row++) {
      const now = column + (COVARIANCE + row) * stride;
      const own = f32x4.add(v128.load(now), trace);
      const sum = f32x4.add(f32x4.add(v128.load(now - 4), v128.load(now, 4)), f32x4.add(own, own));
      put(column, stride, AVERAGE + row, blend(keep, get(column, stride, AVERAGE + row), share, sum));
    }
  }
}

/**
 * With g₀, g₁ and g₂ from the rows of gains: centre = g₀·L + g₁·R, and the masked pair is g₂·L and g₂·R.
 */
export function upmixApplySeparation(
  left: usize,
  right: usize,
  paddedBins: i32,
  edges: usize,
  fineCount: i32,
  cellCount: i32,
  table: usize,
  stride: usize,
  centre: usize,
  maskedLeft: usize,
  maskedRight: usize,
): void {
  const gains = table + GAINS * stride;
  for (let part: usize = 0; part < 2; part++) {
    const start = part * ((<usize>paddedBins) << 2);
    let at = start;
    for (let cell: usize = 0; cell < (<usize>fineCount) << 2; cell += 16, at += 16) {
      const leftBins = v128.load(left + at);
      const rightBins = v128.load(right + at);
      const mask = get(gains + cell, stride, 2);
      v128.store(centre + at, blend(get(gains + cell, stride, 0), leftBins, get(gains + cell, stride, 1), rightBins));
      v128.store(maskedLeft + at, f32x4.mul(mask, leftBins));
      v128.store(maskedRight + at, f32x4.mul(mask, rightBins));
    }
    for (let cell = (<usize>fineCount) << 2; cell < (<usize>cellCount) << 2; cell += 4) {
      const leftGain = v128.load32_splat(gains + cell);
      const rightGain = v128.load32_splat(gains + cell + stride);
      const mask = v128.load32_splat(gains + cell + 2 * stride);
      for (const end = start + ((<usize>load<i32>(edges + cell, 4)) << 2); at < end; at += 16) {
        const leftBins = v128.load(left + at);
        const rightBins = v128.load(right + at);
        v128.store(centre + at, blend(leftGain, leftBins, rightGain, rightBins));
        v128.store(maskedLeft + at, f32x4.mul(mask, leftBins));
        v128.store(maskedRight + at, f32x4.mul(mask, rightBins));
      }
    }
  }
}
