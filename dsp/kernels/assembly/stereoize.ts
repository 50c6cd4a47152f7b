// The per-bin loops of stereoize. Counts and band edges are multiples of four.
import { sumLanes } from './lib/lanes';

/** power = |spectrum|² × gain + minPower */
export function binPowers(spectrum: usize, power: usize, paddedBins: i32, gain: f32, minPower: f32): void {
  const im = (<usize>paddedBins) << 2;
  for (let at: usize = 0; at < im; at += 16) {
    const real = v128.load(spectrum + at);
    const imaginary = v128.load(spectrum + im + at);
    const squared = f32x4.add(f32x4.mul(real, real), f32x4.mul(imaginary, imaginary));
    v128.store(power + at, f32x4.add(f32x4.mul(squared, f32x4.splat(gain)), f32x4.splat(minPower)));
  }
}

/** target[band] = Σ Im(a × conj b) over the band. */
export function bandQuadrature(a: usize, b: usize, paddedBins: i32, edges: usize, bandCount: i32, target: usize): void {
  const im = (<usize>paddedBins) << 2;
  for (let band: usize = 0; band < <usize>bandCount; band++) {
    const end = (<usize>load<i32>(edges + band * 4, 4)) << 2;
    let sum = f32x4.splat(0);
    for (let at = (<usize>load<i32>(edges + band * 4)) << 2; at < end; at += 16) {
      const ahead = f32x4.mul(v128.load(a + im + at), v128.load(b + at));
      sum = f32x4.add(sum, f32x4.sub(ahead, f32x4.mul(v128.load(a + at), v128.load(b + im + at))));
    }
    store<f32>(target + band * 4, sumLanes(sum));
  }
}

/** A one-pole average that keeps `risingRetention` of its state below the source, and `fallingRetention` above it. */
export function smoothBins(source: usize, state: usize, count: i32, risingRetention: f32, fallingRetention: f32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const value = v128.load(source + at);
    const old = v128.load(state + at);
    const retention = v128.bitselect(f32x4.splat(risingRetention), f32x4.splat(fallingRetention), f32x4.lt(old, value));
    v128.store(
      state + at,
      f32x4.add(f32x4.mul(old, retention), f32x4.mul(value, f32x4.sub(f32x4.splat(1), retention))),
    );
  }
}

/** target = min(a, b) */
export function minOfBins(a: usize, b: usize, target: usize, count: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    v128.store(target + at, f32x4.pmin(v128.load(a + at), v128.load(b + at)));
  }
}

/** The median of each bin and the two that lie `stride` away. It reads that far beyond both ends. */
export function medianOfThreeBins(source: usize, target: usize, count: i32, stride: i32): void {
  const apart = (<usize>stride) << 2;
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const below = v128.load(source + at - apart);
    const above = v128.load(source + at + apart);
    const capped = f32x4.pmin(f32x4.pmax(below, above), v128.load(source + at));
    v128.store(target + at, f32x4.pmax(f32x4.pmin(below, above), capped));
  }
}

/** The sum of each bin and `reach` neighbours on each side. It reads that far beyond both ends. */
export function sumNeighbourBins(source: usize, target: usize, count: i32, reach: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    let sum = v128.load(source + at);
    for (let apart: usize = 4; apart <= (<usize>reach) << 2; apart += 4) {
      sum = f32x4.add(sum, f32x4.add(v128.load(source + at - apart), v128.load(source + at + apart)));
    }
    v128.store(target + at, sum);
  }
}

/** Maps source / reference through straight segments, from 1. `curve` holds a start, a width and a slope for each. */
export function mapRatiosToWeights(
  source: usize,
  reference: usize,
  target: usize,
  count: i32,
  curve: usize,
  segmentCount: i32,
): void {
  const zero = f32x4.splat(0);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const ratio = f32x4.div(v128.load(source + at), v128.load(reference + at));
    let weight = f32x4.splat(1);
    for (let segment = curve; segment < curve + <usize>segmentCount * 12; segment += 12) {
      const along = f32x4.pmax(zero, f32x4.sub(ratio, v128.load32_splat(segment)));
      const within = f32x4.pmin(along, v128.load32_splat(segment, 4));
      weight = f32x4.add(weight, f32x4.mul(within, v128.load32_splat(segment, 8)));
    }
    // The minimum keeps averages of the weight, and its square, clear of denormals.
    v128.store(target + at, f32x4.pmax(f32x4.splat(1e-6), weight));
  }
}

/** target[band] = Σ power × weight² over the band. */
export function bandWeightedPower(power: usize, weights: usize, edges: usize, bandCount: i32, target: usize): void {
  for (let band: usize = 0; band < <usize>bandCount; band++) {
    const end = (<usize>load<i32>(edges + band * 4, 4)) << 2;
    let sum = f32x4.splat(0);
    for (let at = (<usize>load<i32>(edges + band * 4)) << 2; at < end; at += 16) {
      const weight = v128.load(weights + at);
      sum = f32x4.add(sum, f32x4.mul(v128.load(power + at), f32x4.mul(weight, weight)));
    }
    store<f32>(target + band * 4, sumLanes(sum));
  }
}

/** The amplitude that goes to the decorrelators: sends = √(min(weight² × gains[band], ceiling) × fade). */
export function backgroundSends(
  weights: usize,
  fade: usize,
  sends: usize,
  edges: usize,
  bandCount: i32,
  gains: usize,
  ceiling: f32,
): void {
  for (let band: usize = 0; band < <usize>bandCount; band++) {
    const gain = v128.load32_splat(gains + band * 4);
    const end = (<usize>load<i32>(edges + band * 4, 4)) << 2;
    for (let at = (<usize>load<i32>(edges + band * 4)) << 2; at < end; at += 16) {
      const weight = v128.load(weights + at);
      const share = f32x4.pmin(f32x4.mul(f32x4.mul(weight, weight), gain), f32x4.splat(ceiling));
      v128.store(sends + at, f32x4.sqrt(f32x4.mul(share, v128.load(fade + at))));
    }
  }
}

/**
 * target = Σ p, Σ p·k·u and Σ p·k·u², where p = power × loudnessWeights, u = 1 − weights is a bin's foreground, and
 * k = 1 − (sends × engagement)² is the share of it that stays in the centre.
 */
export function focusMoments(
  power: usize,
  loudnessWeights: usize,
  weights: usize,
  sends: usize,
  count: i32,
  engagement: f32,
  target: usize,
): void {
  const one = f32x4.splat(1);
  let total = f32x4.splat(0);
  let linear = total;
  let squared = total;
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const weighted = f32x4.mul(v128.load(power + at), v128.load(loudnessWeights + at));
    const send = f32x4.mul(v128.load(sends + at), f32x4.splat(engagement));
    const foreground = f32x4.sub(one, v128.load(weights + at));
    const boosted = f32x4.mul(f32x4.mul(weighted, f32x4.sub(one, f32x4.mul(send, send))), foreground);
    total = f32x4.add(total, weighted);
    linear = f32x4.add(linear, boosted);
    squared = f32x4.add(squared, f32x4.mul(boosted, foreground));
  }
  store<f32>(target, sumLanes(total));
  store<f32>(target, sumLanes(linear), 4);
  store<f32>(target, sumLanes(squared), 8);
}

/**
 * Splits `mid` into what is `sent` to the decorrelators and the `change` that takes the same power out of the input
 * and raises its foreground by `focus`. `gain` scales the whole result. With `monoSafe` at 1, the send gives the same
 * correlation with no such change.
 */
export function splitBackground(
  mid: usize,
  weights: usize,
  sends: usize,
  sent: usize,
  change: usize,
  paddedBins: i32,
  engagement: f32,
  focus: f32,
  gain: f32,
  monoSafe: f32,
): void {
  const im = (<usize>paddedBins) << 2;
  const one = f32x4.splat(1);
  for (let at: usize = 0; at < im; at += 16) {
    const send = f32x4.mul(v128.load(sends + at), f32x4.splat(engagement));
    const kept = f32x4.pmax(f32x4.splat(0), f32x4.sub(one, f32x4.mul(send, send)));
    const sentGain = f32x4.div(
      f32x4.mul(send, f32x4.splat(gain)),
      f32x4.sqrt(f32x4.add(one, f32x4.mul(kept, f32x4.splat(monoSafe)))),
    );
    const raised = f32x4.add(one, f32x4.mul(f32x4.sub(one, v128.load(weights + at)), f32x4.splat(focus * engagement)));
    const changeGain = f32x4.sub(f32x4.mul(f32x4.mul(f32x4.sqrt(kept), raised), f32x4.splat(gain)), one);
    const real = v128.load(mid + at);
    const imaginary = v128.load(mid + im + at);
    v128.store(sent + at, f32x4.mul(real, sentGain));
    v128.store(sent + im + at, f32x4.mul(imaginary, sentGain));
    v128.store(change + at, f32x4.mul(real, changeGain));
    v128.store(change + im + at, f32x4.mul(imaginary, changeGain));
  }
}

/** Continues a row of `binCount` bins for `margin` more on each side, as a real signal's spectrum does. */
export function mirrorBins(row: usize, binCount: i32, margin: i32): void {
  const last = row + ((<usize>binCount - 1) << 2);
  for (let apart: usize = 4; apart <= (<usize>margin) << 2; apart += 4) {
    store<f32>(row - apart, load<f32>(row + apart));
    store<f32>(last + apart, load<f32>(last - apart));
  }
}
