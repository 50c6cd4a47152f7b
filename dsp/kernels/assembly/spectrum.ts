// Spectra: `paddedBins` real parts followed by as many imaginary parts (see ../fft.ts).
import { reverseLanes, sumLanes } from './lib/lanes';

// The FFT keeps four bins from each quarter of the spectrum in every 128 bytes. In the second and fourth
// quarters, element 0 is the quarter's lowest bin and the others run downwards from its top.

export function unpackSpectrum(packed: usize, spectrum: usize, size: i32): void {
  const quarter = <usize>size >> 1;
  for (let part: usize = 0; part < 2; part++) {
    const from = packed + part * 16;
    const to = spectrum + part * (4 * quarter + 16);
    for (let at: usize = 0; at < quarter; at += 16) {
      const group = from + at * 8;
      v128.store(to + at, v128.load(group));
      v128.store(to + 2 * quarter - at - 12, reverseLanes(v128.load(group, 32)));
      v128.store(to + 2 * quarter + at, v128.load(group, 64));
      v128.store(to + 4 * quarter - at - 12, reverseLanes(v128.load(group, 96)));
    }
    store<f32>(to + quarter, load<f32>(from, 32));
    store<f32>(to + 3 * quarter, load<f32>(from, 96));
    v128.store(to + 4 * quarter, f32x4.splat(0));
  }
  store<f32>(spectrum + 4 * quarter, load<f32>(packed, 16));
  store<f32>(spectrum + 4 * quarter + 16, 0);
}

export function packSpectrum(spectrum: usize, packed: usize, size: i32): void {
  const quarter = <usize>size >> 1;
  for (let part: usize = 0; part < 2; part++) {
    const from = spectrum + part * (4 * quarter + 16);
    const to = packed + part * 16;
    for (let at: usize = 0; at < quarter; at += 16) {
      const group = to + at * 8;
      v128.store(group, v128.load(from + at));
      v128.store(group, reverseLanes(v128.load(from + 2 * quarter - at - 12)), 32);
      v128.store(group, v128.load(from + 2 * quarter + at), 64);
      v128.store(group, reverseLanes(v128.load(from + 4 * quarter - at - 12)), 96);
    }
    store<f32>(to, load<f32>(from + quarter), 32);
    store<f32>(to, load<f32>(from + 3 * quarter), 96);
  }
  store<f32>(packed, load<f32>(spectrum + 4 * quarter), 16);
}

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
