// The feedback delay network (see ../../blocks/fdn.ts). Rows are paths; counts of frames are rounded up to four.

/**
 * Reads each path's ring through its three taps, times a gain that moves by `step` a frame. `tuning` has 16 bytes for
 * each path: its delay as an integer, then the taps. A ring's start is repeated after its end.
 * Each ring is read twice, by rows that are half of `pathCount` apart.
 */
export function readPaths(
  rings: usize,
  ringStride: usize,
  ringFrames: i32,
  writeAt: i32,
  tuning: usize,
  pathCount: i32,
  paths: usize,
  pathStride: usize,
  count: i32,
  gain: f32,
  step: f32,
  adds: bool,
): void {
  const gainStep = f32x4.splat(4 * step);
  for (let path: usize = 0; path < <usize>pathCount; path++) {
    const entry = tuning + path * 16;
    const oldest = (writeAt + ringFrames - load<i32>(entry) - 2) % ringFrames;
    const from = rings + (path % (<usize>pathCount >> 1)) * ringStride + ((<usize>oldest) << 2);
    const to = paths + path * pathStride;
    const b0 = v128.load32_splat(entry, 4);
    const b1 = v128.load32_splat(entry, 8);
    const b2 = v128.load32_splat(entry, 12);
    let gains = f32x4(gain, gain + step, gain + 2 * step, gain + 3 * step);
    for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
      const older = f32x4.add(f32x4.mul(b2, v128.load(from + at)), f32x4.mul(b1, v128.load(from + at, 4)));
      const value = f32x4.mul(gains, f32x4.add(older, f32x4.mul(b0, v128.load(from + at, 8))));
      v128.store(to + at, adds ? f32x4.add(v128.load(to + at), value) : value);
      gains = f32x4.add(gains, gainStep);
    }
  }
}

function gatherColumn(at: usize, stride: usize): v128 {
  const pair = v128.load32_lane(at + stride, v128.load32_zero(at), 1);
  return v128.load32_lane(at + 3 * stride, v128.load32_lane(at + 2 * stride, pair, 2), 3);
}

function scatterColumn(at: usize, stride: usize, column: v128): void {
  v128.store32_lane(at, column, 0);
  v128.store32_lane(at + stride, column, 1);
  v128.store32_lane(at + 2 * stride, column, 2);
  v128.store32_lane(at + 3 * stride, column, 3);
}

/** A decay must end in zeros, not in slow denormals. */
function zeroBelow(values: v128, threshold: f32): v128 {
  return v128.and(values, f32x4.gt(f32x4.abs(values), f32x4.splat(threshold)));
}

/** Runs the same two poles over every path in place, eight paths at a time. `states` has two floats for each path. */
export function dampPaths(
  paths: usize,
  stride: usize,
  pathCount: i32,
  count: i32,
  a1: f32,
  a2: f32,
  states: usize,
): void {
  const first = f32x4.splat(a1);
  const second = f32x4.splat(a2);
  for (let path: usize = 0; path < <usize>pathCount; path += 8) {
    const state = states + path * 8;
    let p1 = v128.load(state);
    let p2 = v128.load(state, 16);
    let q1 = v128.load(state, 32);
    let q2 = v128.load(state, 48);
    const start = paths + path * stride;
    for (let at = start; at < start + ((<usize>count) << 2); at += 4) {
      const p = f32x4.sub(
        f32x4.sub(inline.always(gatherColumn(at, stride)), f32x4.mul(second, p2)),
        f32x4.mul(first, p1),
      );
      const q = f32x4.sub(
        f32x4.sub(inline.always(gatherColumn(at + 4 * stride, stride)), f32x4.mul(second, q2)),
        f32x4.mul(first, q1),
      );
      inline.always(scatterColumn(at, stride, p));
      inline.always(scatterColumn(at + 4 * stride, stride, q));
      p2 = p1;
      p1 = p;
      q2 = q1;
      q1 = q;
    }
    v128.store(state, zeroBelow(p1, 1e-25));
    v128.store(state, zeroBelow(p2, 1e-25), 16);
    v128.store(state, zeroBelow(q1, 1e-25), 32);
    v128.store(state, zeroBelow(q2, 1e-25), 48);
  }
}

function storeHadamard4(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const sumAb = f32x4.add(a, b);
  const differenceAb = f32x4.sub(a, b);
  const sumCd = f32x4.add(c, d);
  const differenceCd = f32x4.sub(c, d);
  v128.store(to, f32x4.add(sumAb, sumCd));
  v128.store(to + stride, f32x4.add(differenceAb, differenceCd));
  v128.store(to + 2 * stride, f32x4.sub(sumAb, sumCd));
  v128.store(to + 3 * stride, f32x4.sub(differenceAb, differenceCd));
}

function loadSum(a: usize, b: usize): v128 {
  return inline.always(zeroBelow(f32x4.add(v128.load(a), v128.load(b)), 1e-15));
}

/** rings = H × (paths + feeds), with H the 32 × 32 Hadamard matrix of ones and minus ones, in steps of 4 and 8. */
export function mixPaths(paths: usize, feeds: usize, stride: usize, rings: usize, ringStride: usize, count: i32): void {
  const end = (<usize>count) << 2;
  for (let row: usize = 0; row < 32; row += 4) {
    for (let at: usize = 0; at < end; at += 16) {
      const path = paths + row * stride + at;
      const feed = feeds + row * stride + at;
      const a = inline.always(loadSum(path, feed));
      const b = inline.always(loadSum(path + stride, feed + stride));
      const c = inline.always(loadSum(path + 2 * stride, feed + 2 * stride));
      const d = inline.always(loadSum(path + 3 * stride, feed + 3 * stride));
      inline.always(storeHadamard4(rings + row * ringStride + at, ringStride, a, b, c, d));
    }
  }
  const apart = ringStride << 2;
  const half = ringStride << 4;
  for (let row: usize = 0; row < 4; row++) {
    for (let at = rings + row * ringStride, last = at + end; at < last; at += 16) {
      const a = v128.load(at);
      const b = v128.load(at + apart);
      const c = v128.load(at + 2 * apart);
      const d = v128.load(at + 3 * apart);
      const e = v128.load(at + half);
      const f = v128.load(at + half + apart);
      const g = v128.load(at + half + 2 * apart);
      const h = v128.load(at + half + 3 * apart);
      inline.always(storeHadamard4(at, apart, f32x4.add(a, e), f32x4.add(b, f), f32x4.add(c, g), f32x4.add(d, h)));
      inline.always(
        storeHadamard4(at + half, apart, f32x4.sub(a, e), f32x4.sub(b, f), f32x4.sub(c, g), f32x4.sub(d, h)),
      );
    }
  }
}

/** As `mixPaths`, with any square `matrix` of `pathCount` rows. It overwrites `paths` with paths + feeds. */
export function mixPathsByMatrix(
  paths: usize,
  feeds: usize,
  stride: usize,
  rings: usize,
  ringStride: usize,
  count: i32,
  matrix: usize,
  pathCount: i32,
): void {
  const size = <usize>pathCount;
  const end = (<usize>count) << 2;
  for (let row: usize = 0; row < size; row++) {
    for (let at = row * stride, last = at + end; at < last; at += 16) {
      // The rows' next frames are written before they are read, so running up to three frames over is harmless.
      v128.store(paths + at, inline.always(loadSum(paths + at, feeds + at)));
    }
  }
  for (let row: usize = 0; row < size; row++) {
    for (let at: usize = 0; at < end; at += 16) {
      let sum = f32x4.splat(0);
      for (let column: usize = 0; column < size; column++) {
        const gain = v128.load32_splat(matrix + ((row * size + column) << 2));
        sum = f32x4.add(sum, f32x4.mul(gain, v128.load(paths + column * stride + at)));
      }
      v128.store(rings + row * ringStride + at, sum);
    }
  }
}
