// Sums of spectra with a real gain for each band. `edges` are bins, multiples of four.

/** target = a × gainsA[band] + b × gainsB[band] */
export function mixTwoByBand(
  a: usize,
  gainsA: usize,
  b: usize,
  gainsB: usize,
  target: usize,
  paddedBins: i32,
  edges: usize,
  bandCount: i32,
): void {
  const im = (<usize>paddedBins) << 2;
  let at: usize = 0;
  for (let band: usize = 0; band < <usize>bandCount * 4; band += 4) {
    const gainA = v128.load32_splat(gainsA + band);
    const gainB = v128.load32_splat(gainsB + band);
    for (const end = (<usize>load<i32>(edges + band, 4)) << 2; at < end; at += 16) {
      v128.store(target + at, f32x4.add(f32x4.mul(v128.load(a + at), gainA), f32x4.mul(v128.load(b + at), gainB)));
      v128.store(
        target + im + at,
        f32x4.add(f32x4.mul(v128.load(a + im + at), gainA), f32x4.mul(v128.load(b + im + at), gainB)),
      );
    }
  }
}

/** target += a × gainsA[band] + b × gainsB[band] */
export function addTwoByBand(
  a: usize,
  gainsA: usize,
  b: usize,
  gainsB: usize,
  target: usize,
  paddedBins: i32,
  edges: usize,
  bandCount: i32,
): void {
  const im = (<usize>paddedBins) << 2;
  let at: usize = 0;
  for (let band: usize = 0; band < <usize>bandCount * 4; band += 4) {
    const gainA = v128.load32_splat(gainsA + band);
    const gainB = v128.load32_splat(gainsB + band);
    for (const end = (<usize>load<i32>(edges + band, 4)) << 2; at < end; at += 16) {
      const real = f32x4.add(f32x4.mul(v128.load(a + at), gainA), f32x4.mul(v128.load(b + at), gainB));
      const imaginary = f32x4.add(f32x4.mul(v128.load(a + im + at), gainA), f32x4.mul(v128.load(b + im + at), gainB));
      v128.store(target + at, f32x4.add(v128.load(target + at), real));
      v128.store(target + im + at, f32x4.add(v128.load(target + im + at), imaginary));
    }
  }
}

/** target = source × filter, for the bins from `firstBin` up to `endBin`. */
export function filterBins(
  source: usize,
  filter: usize,
  target: usize,
  paddedBins: i32,
  firstBin: i32,
  endBin: i32,
): void {
  const im = (<usize>paddedBins) << 2;
  for (let at = (<usize>firstBin) << 2; at < (<usize>endBin) << 2; at += 16) {
    const re = v128.load(source + at);
    const imaginary = v128.load(source + im + at);
    const filterRe = v128.load(filter + at);
    const filterIm = v128.load(filter + im + at);
    v128.store(target + at, f32x4.sub(f32x4.mul(re, filterRe), f32x4.mul(imaginary, filterIm)));
    v128.store(target + im + at, f32x4.add(f32x4.mul(re, filterIm), f32x4.mul(imaginary, filterRe)));
  }
}
