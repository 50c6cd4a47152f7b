// Element-wise loops. They touch exactly `count` samples, at any alignment, and may work in place.
// Unrolling to four vectors an iteration halves their time.
import { maxLane, sumLanes } from './lib/lanes';

export function copySamples(source: usize, target: usize, count: i32): void {
  memory.copy(target, source, (<usize>count) << 2);
}

export function clearSamples(target: usize, count: i32): void {
  memory.fill(target, 0, (<usize>count) << 2);
}

/** target = source × gain */
export function scale(source: usize, target: usize, count: i32, gain: f32): void {
  const gains = f32x4.splat(gain);
  const end = target + ((<usize>count) << 2);
  for (; target + 64 <= end; source += 64, target += 64) {
    v128.store(target, f32x4.mul(v128.load(source), gains));
    v128.store(target, f32x4.mul(v128.load(source, 16), gains), 16);
    v128.store(target, f32x4.mul(v128.load(source, 32), gains), 32);
    v128.store(target, f32x4.mul(v128.load(source, 48), gains), 48);
  }
  for (; target < end; source += 4, target += 4) store<f32>(target, load<f32>(source) * gain);
}

/** target += source × gain */
export function addScaled(source: usize, target: usize, count: i32, gain: f32): void {
  const gains = f32x4.splat(gain);
  const end = target + ((<usize>count) << 2);
  for (; target + 64 <= end; source += 64, target += 64) {
    v128.store(target, f32x4.add(v128.load(target), f32x4.mul(v128.load(source), gains)));
    v128.store(target, f32x4.add(v128.load(target, 16), f32x4.mul(v128.load(source, 16), gains)), 16);
    v128.store(target, f32x4.add(v128.load(target, 32), f32x4.mul(v128.load(source, 32), gains)), 32);
    v128.store(target, f32x4.add(v128.load(target, 48), f32x4.mul(v128.load(source, 48), gains)), 48);
  }
  for (; target < end; source += 4, target += 4) store<f32>(target, load<f32>(target) + load<f32>(source) * gain);
}

/** target[i] += source[i] × (gain + step × (firstStep + i)), so a ramp is the same however it is cut up. */
export function addRamped(source: usize, target: usize, count: i32, gain: f32, step: f32, firstStep: i32): void {
  const gains = f32x4.splat(gain);
  const steps = f32x4.splat(step);
  let counts = i32x4.add(i32x4.splat(firstStep), i32x4(0, 1, 2, 3));
  let i = 0;
  for (; i + 4 <= count; i += 4, counts = i32x4.add(counts, i32x4.splat(4))) {
    const at = (<usize>i) << 2;
    const ramp = f32x4.add(gains, f32x4.mul(steps, f32x4.convert_i32x4_s(counts)));
    v128.store(target + at, f32x4.add(v128.load(target + at), f32x4.mul(v128.load(source + at), ramp)));
  }
  for (; i < count; i++) {
    const at = (<usize>i) << 2;
    store<f32>(target + at, load<f32>(target + at) + load<f32>(source + at) * (gain + step * <f32>(firstStep + i)));
  }
}

/** target = a × b */
export function multiply(a: usize, b: usize, target: usize, count: i32): void {
  const end = target + ((<usize>count) << 2);
  for (; target + 64 <= end; a += 64, b += 64, target += 64) {
    v128.store(target, f32x4.mul(v128.load(a), v128.load(b)));
    v128.store(target, f32x4.mul(v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(target, f32x4.mul(v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(target, f32x4.mul(v128.load(a, 48), v128.load(b, 48)), 48);
  }
  for (; target < end; a += 4, b += 4, target += 4) store<f32>(target, load<f32>(a) * load<f32>(b));
}

/** target += a × b */
export function addProduct(a: usize, b: usize, target: usize, count: i32): void {
  const end = target + ((<usize>count) << 2);
  for (; target + 64 <= end; a += 64, b += 64, target += 64) {
    v128.store(target, f32x4.add(v128.load(target), f32x4.mul(v128.load(a), v128.load(b))));
    v128.store(target, f32x4.add(v128.load(target, 16), f32x4.mul(v128.load(a, 16), v128.load(b, 16))), 16);
    v128.store(target, f32x4.add(v128.load(target, 32), f32x4.mul(v128.load(a, 32), v128.load(b, 32))), 32);
    v128.store(target, f32x4.add(v128.load(target, 48), f32x4.mul(v128.load(a, 48), v128.load(b, 48))), 48);
  }
  for (; target < end; a += 4, b += 4, target += 4) store<f32>(target, load<f32>(target) + load<f32>(a) * load<f32>(b));
}

/** Σ a × b, in single precision: keep `count` to a block. */
export function dot(a: usize, b: usize, count: i32): f32 {
  const end = (<usize>count) << 2;
  let even = f32x4.splat(0);
  let odd = f32x4.splat(0);
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    even = f32x4.add(even, f32x4.mul(v128.load(a + at), v128.load(b + at)));
    odd = f32x4.add(odd, f32x4.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  let sum = sumLanes(f32x4.add(even, odd));
  for (; at < end; at += 4) sum += load<f32>(a + at) * load<f32>(b + at);
  return sum;
}

/** The largest magnitude, or NaN if there is one. */
export function peak(source: usize, count: i32): f32 {
  const end = source + ((<usize>count) << 2);
  // Magnitudes are ordered as their bit patterns are, with NaN above all.
  const magnitude = i32x4.splat(0x7fffffff);
  let peaks = i32x4.splat(0);
  for (; source + 64 <= end; source += 64) {
    const early = i32x4.max_s(v128.and(v128.load(source), magnitude), v128.and(v128.load(source, 16), magnitude));
    const late = i32x4.max_s(v128.and(v128.load(source, 32), magnitude), v128.and(v128.load(source, 48), magnitude));
    peaks = i32x4.max_s(peaks, i32x4.max_s(early, late));
  }
  let largest = maxLane(peaks);
  for (; source < end; source += 4) largest = max(largest, abs(load<f32>(source)));
  return largest;
}

/** Silences NaNs and magnitudes above `ceiling`, and returns how many. Magnitudes below `threshold` become 0, uncounted. */
export function scrub(samples: usize, count: i32, threshold: f32, ceiling: f32): i32 {
  const floors = f32x4.splat(threshold);
  const ceilings = f32x4.splat(ceiling);
  const end = (<usize>count) << 2;
  let bad = 0;
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) {
    const value = v128.load(samples + at);
    const magnitude = f32x4.abs(value);
    const sound = f32x4.le(magnitude, ceilings);
    bad += 4 - popcnt(i32x4.bitmask(sound));
    v128.store(samples + at, v128.and(value, v128.and(sound, f32x4.ge(magnitude, floors))));
  }
  for (; at < end; at += 4) {
    const magnitude = abs(load<f32>(samples + at));
    if (!(magnitude <= ceiling)) bad++;
    if (!(magnitude <= ceiling && magnitude >= threshold)) store<f32>(samples + at, 0);
  }
  return bad;
}
