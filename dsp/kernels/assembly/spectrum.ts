// Spectra: `paddedBins` real parts followed by as many imaginary parts (see ../fft.ts).
import { sumLanes } from './lib/lanes';

/** target[band] = Σ Re(a × conj b) over the band: its power when a is b. `edges` are bins, multiples of four. */
export function bandCrossPower(a: usize, b: usize, paddedBins: i32, edges: usize, bandCount: i32, target: usize): void {
  const im = (<usize>paddedBins) << 2;
  for (let band: usize = 0; band < <usize>bandCount; band++) {
    const end = (<usize>load<i32>(edges + band * 4, 4)) << 2;
    let sum = f32x4.splat(0);
    for (let at = (<usize>load<i32>(edges + band * 4)) << 2; at < end; at += 16) {
      const real = f32x4.mul(v128.load(a + at), v128.load(b + at));
      sum = f32x4.add(sum, f32x4.add(real, f32x4.mul(v128.load(a + im + at), v128.load(b + im + at))));
    }
    store<f32>(target + band * 4, sumLanes(sum));
  }
}

/** target += source × gains[band], with `edges` as above. */
export function addBandScaled(
  source: usize,
  target: usize,
  paddedBins: i32,
  edges: usize,
  bandCount: i32,
  gains: usize,
): void {
  const im = (<usize>paddedBins) << 2;
  for (let band: usize = 0; band < <usize>bandCount; band++) {
    const gain = v128.load32_splat(gains + band * 4);
    const end = (<usize>load<i32>(edges + band * 4, 4)) << 2;
    for (let at = (<usize>load<i32>(edges + band * 4)) << 2; at < end; at += 16) {
      v128.store(target + at, f32x4.add(v128.load(target + at), f32x4.mul(v128.load(source + at), gain)));
      v128.store(
        target + im + at,
        f32x4.add(v128.load(target + im + at), f32x4.mul(v128.load(source + im + at), gain)),
      );
    }
  }
}
