// Work on head-related impulse responses.
import { sumLanes } from './lib/lanes';

/**
 * target[i] = gain × source(position + i × step), through a windowed sinc. `table` has `phases` + 1 rows of `taps`,
 * a multiple of eight. The source has `length` samples, with `taps` zeros before and after them.
 */
export function sincInterpolate(
  source: usize,
  length: i32,
  table: usize,
  taps: i32,
  phases: i32,
  position: f64,
  step: f64,
  gain: f32,
  target: usize,
  count: i32,
): void {
  const rowBytes = (<usize>taps) << 2;
  for (let i = 0; i < count; i++) {
    const exact = position + <f64>i * step;
    const whole = floor(exact);
    const first = <i32>whole - (taps >> 1) + 1;
    let value: f32 = 0;
    if (first > -taps && first < length) {
      const phase = (exact - whole) * <f64>phases;
      const phaseIndex = min(<i32>phase, phases - 1);
      const row = table + <usize>phaseIndex * rowBytes;
      const samples = source + <usize>(first << 2);
      let below = f32x4.splat(0);
      let above = f32x4.splat(0);
      for (let at: usize = 0; at < rowBytes; at += 32) {
        const a = v128.load(samples + at);
        const b = v128.load(samples + at, 16);
        const next = row + rowBytes + at;
        below = f32x4.add(below, f32x4.add(f32x4.mul(a, v128.load(row + at)), f32x4.mul(b, v128.load(row + at, 16))));
        above = f32x4.add(above, f32x4.add(f32x4.mul(a, v128.load(next)), f32x4.mul(b, v128.load(next, 16))));
      }
      const share = f32x4.splat(<f32>(phase - <f64>phaseIndex));
      value = gain * sumLanes(f32x4.add(below, f32x4.mul(share, f32x4.sub(above, below))));
    }
    store<f32>(target + ((<usize>i) << 2), value);
  }
}

/** target[i] = Σ weights[tap] × source[i + tap]. `count` is rounded up to 16. */
export function firFilter(source: usize, weights: usize, taps: i32, target: usize, count: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap: usize = 0; tap < (<usize>taps) << 2; tap += 4) {
      const weight = v128.load32_splat(weights + tap);
      const from = source + at + tap;
      a = f32x4.add(a, f32x4.mul(weight, v128.load(from)));
      b = f32x4.add(b, f32x4.mul(weight, v128.load(from, 16)));
      c = f32x4.add(c, f32x4.mul(weight, v128.load(from, 32)));
      d = f32x4.add(d, f32x4.mul(weight, v128.load(from, 48)));
    }
    v128.store(target + at, a);
    v128.store(target + at, b, 16);
    v128.store(target + at, c, 32);
    v128.store(target + at, d, 48);
  }
}

/**
 * The frame at which a tenth of the direct sound's energy has arrived. The direct sound lies within `reach` frames
 * of the first sample above `threshold`. Unlike that sample's index, the result moves smoothly with the response.
 */
export function findOnset(samples: usize, count: i32, threshold: f32, reach: i32): f32 {
  let first = 0;
  while (first < count - 1 && abs(load<f32>(samples + ((<usize>first) << 2))) <= threshold) first++;
  const start = max(0, first - (reach >> 2));
  const end = min(count, first + reach);
  let remaining: f32 = 0;
  for (let i = start; i < end; i++) {
    const sample = load<f32>(samples + ((<usize>i) << 2));
    remaining += 0.1 * sample * sample;
  }
  for (let i = start; i < end; i++) {
    const sample = load<f32>(samples + ((<usize>i) << 2));
    if (sample * sample > remaining) return <f32>i + remaining / (sample * sample) - 0.1;
    remaining -= sample * sample;
  }
  return 0;
}

/** a, b = (a + b) / 2, (a − b) / 2. `count` is rounded up to four. */
export function halveSumAndDifference(a: usize, b: usize, count: i32): void {
  const half = f32x4.splat(0.5);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const first = f32x4.mul(v128.load(a + at), half);
    const second = f32x4.mul(v128.load(b + at), half);
    v128.store(a + at, f32x4.add(first, second));
    v128.store(b + at, f32x4.sub(first, second));
  }
}
