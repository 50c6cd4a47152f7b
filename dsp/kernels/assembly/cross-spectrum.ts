// The sums behind ../../meters/alignment.ts. They work in double precision, two bins at a time, from `firstBin` up to
// `endBin`, and may touch one bin more.

function twoBins(row: usize, at: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(row + at));
}

function addTo(sums: usize, values: v128): void {
  v128.store(sums, f64x2.add(v128.load(sums), values));
}

/** scales = √(weights / (power + floor)). Returns the energy of the scaled bins. The weight after the last must be 0. */
export function whiteningScales(
  re: usize,
  im: usize,
  weights: usize,
  floor: f64,
  scales: usize,
  firstBin: i32,
  endBin: i32,
): f64 {
  let energy = f64x2.splat(0);
  for (let at = (<usize>firstBin) << 2; at < (<usize>endBin) << 2; at += 8) {
    const real = twoBins(re, at);
    const imaginary = twoBins(im, at);
    const power = f64x2.add(f64x2.mul(real, real), f64x2.mul(imaginary, imaginary));
    const squaredScale = f64x2.div(twoBins(weights, at), f64x2.add(power, f64x2.splat(floor)));
    v128.store64_lane(scales + at, f32x4.demote_f64x2_zero(f64x2.sqrt(squaredScale)), 0);
    energy = f64x2.add(energy, f64x2.mul(power, squaredScale));
  }
  return f64x2.extract_lane(energy, 0) + f64x2.extract_lane(energy, 1);
}

/** Adds b × conj a to the plain sums, and the same times both spectra's scales to the white ones. */
export function addCrossSpectrum(
  a: usize,
  aScales: usize,
  b: usize,
  bScales: usize,
  paddedBins: i32,
  plainRe: usize,
  plainIm: usize,
  whiteRe: usize,
  whiteIm: usize,
  firstBin: i32,
  endBin: i32,
): void {
  const toIm = (<usize>paddedBins) << 2;
  for (let at = (<usize>firstBin) << 2; at < (<usize>endBin) << 2; at += 8) {
    const aRe = twoBins(a, at);
    const aIm = twoBins(a + toIm, at);
    const bRe = twoBins(b, at);
    const bIm = twoBins(b + toIm, at);
    const re = f64x2.add(f64x2.mul(bRe, aRe), f64x2.mul(bIm, aIm));
    const im = f64x2.sub(f64x2.mul(bIm, aRe), f64x2.mul(bRe, aIm));
    const scale = f64x2.mul(twoBins(aScales, at), twoBins(bScales, at));
    addTo(plainRe + 2 * at, re);
    addTo(plainIm + 2 * at, im);
    addTo(whiteRe + 2 * at, f64x2.mul(scale, re));
    addTo(whiteIm + 2 * at, f64x2.mul(scale, im));
  }
}
