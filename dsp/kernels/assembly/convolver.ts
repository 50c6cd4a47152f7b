// Spectra here are in the FFT's own order (see `forwardPacked` in ../fft.ts).

/** sum = a × b, or sum += a × b when `adds` is set. */
export function multiplyPacked(a: usize, b: usize, sum: usize, size: i32, adds: bool): void {
  // Floats 0 and 4 are two real bins, not one complex one.
  const lowest = load<f32>(a) * load<f32>(b) + (adds ? load<f32>(sum) : 0);
  const highest = load<f32>(a, 16) * load<f32>(b, 16) + (adds ? load<f32>(sum, 16) : 0);
  const end = (<usize>size) << 2;
  for (let at: usize = 0; at < end; at += 32) {
    const aRe = v128.load(a + at);
    const aIm = v128.load(a + at, 16);
    const bRe = v128.load(b + at);
    const bIm = v128.load(b + at, 16);
    let re = f32x4.sub(f32x4.mul(aRe, bRe), f32x4.mul(aIm, bIm));
    let im = f32x4.add(f32x4.mul(aRe, bIm), f32x4.mul(aIm, bRe));
    if (adds) {
      re = f32x4.add(re, v128.load(sum + at));
      im = f32x4.add(im, v128.load(sum + at, 16));
    }
    v128.store(sum + at, re);
    v128.store(sum + at, im, 16);
  }
  store<f32>(sum, lowest);
  store<f32>(sum, highest, 16);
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
