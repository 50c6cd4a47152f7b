import { blend, realProduct } from './lib/table';

/** sum = a × b, or sum += a × b when `adds` is set, for spectra. */
export function multiplySpectra(a: usize, b: usize, sum: usize, paddedBins: i32, adds: bool): void {
  const im = (<usize>paddedBins) << 2;
  const end = a + im;
  do {
    const aRe = v128.load(a);
    const aIm = v128.load(a + im);
    const bRe = v128.load(b);
    const bIm = v128.load(b + im);
    let real = realProduct(aRe, aIm, bRe, bIm);
    let imaginary = blend(aRe, bIm, aIm, bRe);
    if (adds) {
      real = f32x4.add(real, v128.load(sum));
      imaginary = f32x4.add(imaginary, v128.load(sum + im));
    }
    v128.store(sum, real);
    v128.store(sum + im, imaginary);
    a += 16;
    b += 16;
    sum += 16;
  } while (a < end);
}

/**
 * One span of a quadratic B-spline through three signals: `target` starts as the mean of itself and `middle`, and ends
 * as the mean of `middle` and `last`. `count` is a multiple of four.
 */
export function blendSpline(target: usize, middle: usize, last: usize, count: i32): void {
  const step = f32x4.splat(Mathf.SQRT1_2 / <f32>count);
  let position = f32x4(1, 2, 3, 4);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const rising = f32x4.mul(position, step);
    const falling = f32x4.sub(f32x4.splat(Mathf.SQRT1_2), rising);
    const centre = v128.load(middle + at);
    const before = f32x4.mul(f32x4.mul(falling, falling), f32x4.sub(v128.load(target + at), centre));
    const after = f32x4.mul(f32x4.mul(rising, rising), f32x4.sub(v128.load(last + at), centre));
    v128.store(target + at, f32x4.add(centre, f32x4.add(before, after)));
    position = f32x4.add(position, f32x4.splat(4));
  }
}
