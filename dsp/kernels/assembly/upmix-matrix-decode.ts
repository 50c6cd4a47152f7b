// Takes the two surrounds out of a matrix-encoded pair. They lie along u = (−OWN, OTHER) and v = (−OTHER, OWN).
// tests/dsp/stages/upmix/scalar-separation.ts states the same formulas one cell at a time.
import { blend, get, plus, positivePart, put, times } from './lib/table';
import { AVERAGE, GAINS } from './lib/upmix-rows';

const OWN: f32 = 0.8660254;
const OTHER: f32 = 0.5;
/** Unrelated sounds show a correlation of about this much by chance, which must not steer. */
const CHANCE_CORRELATION: f32 = 0.35;

/** The Wiener filters for the left surround (two rows of gains, for Lt and Rt) and for the right one (two more). */
export function upmixSurroundGains(table: usize, stride: usize, cellCount: i32): void {
  const one = f32x4.splat(1);
  const ownSquared = f32x4.splat(OWN * OWN);
  const otherSquared = f32x4.splat(OTHER * OTHER);
  for (let column = table; column < table + ((<usize>cellCount) << 2); column += 16) {
    const perTotal = f32x4.div(one, f32x4.add(get(column, stride, AVERAGE), get(column, stride, AVERAGE + 1)));
    const left = f32x4.mul(get(column, stride, AVERAGE), perTotal);
    const right = f32x4.mul(get(column, stride, AVERAGE + 1), perTotal);
    const crossRe = f32x4.mul(get(column, stride, AVERAGE + 2), perTotal);
    const crossIm = f32x4.mul(get(column, stride, AVERAGE + 3), perTotal);
    const incoherent = positivePart(f32x4.sub(f32x4.mul(left, right), blend(crossRe, crossRe, crossIm, crossIm)));

    // Only the surrounds make the cross-power negative. The level difference then shares their power between them.
    const opposed = positivePart(f32x4.sub(f32x4.neg(crossRe), times(f32x4.sqrt(incoherent), CHANCE_CORRELATION)));
    const half = times(opposed, 0.5 / (OWN * OTHER));
    const offset = f32x4.pmax(f32x4.pmin(f32x4.sub(left, right), half), f32x4.neg(half));
    const leftSurround = f32x4.add(half, offset);
    const rightSurround = f32x4.sub(half, offset);
    const inLeft = blend(ownSquared, leftSurround, otherSquared, rightSurround);
    const inRight = blend(otherSquared, leftSurround, ownSquared, rightSurround);
    const leftFront = plus(positivePart(f32x4.sub(left, inLeft)), 1e-6);
    const rightFront = plus(positivePart(f32x4.sub(right, inRight)), 1e-6);

    // p·uᵀΣ⁻¹, expanded so that nothing cancels when one source plays alone and Σ is singular.
    const determinant = f32x4.add(
      blend(leftFront, f32x4.add(rightFront, inRight), rightFront, inLeft),
      times(f32x4.mul(leftSurround, rightSurround), 0.25),
    );
    const leftScale = f32x4.div(leftSurround, determinant);
    const rightScale = f32x4.div(rightSurround, determinant);
    const halfLeft = times(leftSurround, 0.5);
    const halfRight = times(rightSurround, 0.5);
    put(column, stride, GAINS, times(f32x4.mul(leftScale, f32x4.add(rightFront, halfRight)), -OWN));
    put(column, stride, GAINS + 1, times(f32x4.mul(leftScale, f32x4.sub(leftFront, halfRight)), OTHER));
    put(column, stride, GAINS + 2, times(f32x4.mul(rightScale, f32x4.sub(halfLeft, rightFront)), OTHER));
    put(column, stride, GAINS + 3, times(f32x4.mul(rightScale, f32x4.add(leftFront, halfLeft)), OWN));
  }
}

/** The gains of four bins: those of four single-bin cells, or that of one wide cell. */
function gainsAt(gains: usize, isFine: bool): v128 {
  return isFine ? v128.load(gains) : v128.load32_splat(gains);
}

/** Writes the two surrounds, and subtracts them from `left` and `right`. */
export function upmixTakeSurrounds(
  left: usize,
  right: usize,
  paddedBins: i32,
  edges: usize,
  fineCount: i32,
  cellCount: i32,
  table: usize,
  stride: usize,
  leftSurround: usize,
  rightSurround: usize,
): void {
  const im = (<usize>paddedBins) << 2;
  const own = f32x4.splat(OWN);
  const other = f32x4.splat(OTHER);
  for (let cell = 0, bin = 0; cell < cellCount; ) {
    const isFine = cell < fineCount;
    const gains = table + GAINS * stride + ((<usize>cell) << 2);
    cell += isFine ? 4 : 1;
    for (const end = load<i32>(edges + ((<usize>cell) << 2)); bin < end; bin += 4) {
      for (let at = (<usize>bin) << 2; at < 2 * im; at += im) {
        const lt = v128.load(left + at);
        const rt = v128.load(right + at);
        const ls = blend(gainsAt(gains, isFine), lt, gainsAt(gains + stride, isFine), rt);
        const rs = blend(gainsAt(gains + 2 * stride, isFine), lt, gainsAt(gains + 3 * stride, isFine), rt);
        v128.store(leftSurround + at, ls);
        v128.store(rightSurround + at, rs);
        v128.store(left + at, f32x4.add(lt, blend(own, ls, other, rs)));
        v128.store(right + at, f32x4.sub(rt, blend(other, ls, own, rs)));
      }
    }
  }
}
