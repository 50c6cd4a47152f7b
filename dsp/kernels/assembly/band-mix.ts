// Sums of spectra with a real gain for each band. `edges` are bins, multiples of four.
import { blend, realProduct } from './lib/table';

function weighted(source: usize, gain: v128): v128 {
  return f32x4.mul(v128.load(source), gain);
}

/**
 * target = Σ source × gains[band] over two to six spectra, or target += that sum. `sources` holds their addresses, and
 * `gains` a row for each; both have room for six. One pass over many spectra spares the cache more than several over few.
 */
export function mixByBand(
  sources: usize,
  count: i32,
  gains: usize,
  gainsStride: usize,
  target: usize,
  adds: bool,
  edges: usize,
  bandCount: i32,
): void {
  const im = (<usize>load<i32>(edges + 4 * bandCount)) << 2;
  const toA = <usize>load<i32>(sources) - target;
  const toB = <usize>load<i32>(sources, 4) - target;
  const toC = <usize>load<i32>(sources, 8) - target;
  const toD = <usize>load<i32>(sources, 12) - target;
  const toE = <usize>load<i32>(sources, 16) - target;
  const toF = <usize>load<i32>(sources, 20) - target;
  const gainsEnd = gains + 4 * bandCount;
  let re = target;
  do {
    const gainA = v128.load32_splat(gains);
    const gainB = v128.load32_splat(gains + gainsStride);
    const gainC = v128.load32_splat(gains + 2 * gainsStride);
    const gainD = v128.load32_splat(gains + 3 * gainsStride);
    const gainE = v128.load32_splat(gains + 4 * gainsStride);
    const gainF = v128.load32_splat(gains + 5 * gainsStride);
    const end = target + ((<usize>load<i32>(edges, 4)) << 2);
    do {
      const late = re + im;
      let real = f32x4.add(weighted(re + toA, gainA), weighted(re + toB, gainB));
      let imaginary = f32x4.add(weighted(late + toA, gainA), weighted(late + toB, gainB));
      if (count > 2) {
        real = f32x4.add(real, weighted(re + toC, gainC));
        imaginary = f32x4.add(imaginary, weighted(late + toC, gainC));
        if (count > 3) {
          real = f32x4.add(real, weighted(re + toD, gainD));
          imaginary = f32x4.add(imaginary, weighted(late + toD, gainD));
          if (count > 4) {
            real = f32x4.add(real, weighted(re + toE, gainE));
            imaginary = f32x4.add(imaginary, weighted(late + toE, gainE));
            if (count > 5) {
              real = f32x4.add(real, weighted(re + toF, gainF));
              imaginary = f32x4.add(imaginary, weighted(late + toF, gainF));
            }
          }
        }
      }
      if (adds) {
        real = f32x4.add(real, v128.load(re));
        imaginary = f32x4.add(imaginary, v128.load(late));
      }
      v128.store(re, real);
      v128.store(late, imaginary);
      re += 16;
    } while (re < end);
    gains += 4;
    edges += 4;
  } while (gains < gainsEnd);
}

/** target = (a × gainsA[band] + b × gainsB[band]) × filter, for the bins from `firstBin` up to `endBin`. */
export function filterMixOfTwo(
  a: usize,
  gainsA: usize,
  b: usize,
  gainsB: usize,
  filter: usize,
  target: usize,
  paddedBins: i32,
  edges: usize,
  firstBin: i32,
  endBin: i32,
): void {
  const im = (<usize>paddedBins) << 2;
  let band: usize = 0;
  while (load<i32>(edges + band, 4) <= firstBin) band += 4;
  let re = (<usize>firstBin) << 2;
  do {
    const gainA = v128.load32_splat(gainsA + band);
    const gainB = v128.load32_splat(gainsB + band);
    const end = (<usize>min(load<i32>(edges + band, 4), endBin)) << 2;
    do {
      const late = re + im;
      const real = blend(v128.load(a + re), gainA, v128.load(b + re), gainB);
      const imaginary = blend(v128.load(a + late), gainA, v128.load(b + late), gainB);
      const filterRe = v128.load(filter + re);
      const filterIm = v128.load(filter + late);
      v128.store(target + re, realProduct(real, imaginary, filterRe, filterIm));
      v128.store(target + late, blend(real, filterIm, imaginary, filterRe));
      re += 16;
    } while (re < end);
    band += 4;
  } while (re < (<usize>endBin) << 2);
}
