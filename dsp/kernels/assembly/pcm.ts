// Sample formats. Conversions run over interleaved samples and round `count` up to four: leave 16 spare bytes.

/** Reads integers of `width` bytes (1 to 4) as floats. */
export function decodeIntegers(
  bytes: usize,
  floats: usize,
  count: i32,
  width: i32,
  bigEndian: bool,
  unsigned: bool,
): void {
  // Each sample moves to the top of its lane; an index past 15 gives a zero byte.
  let first = 0;
  let perLane = 0;
  for (let place = 0; place < 4; place++) {
    const significance = place - (4 - width);
    first |= (significance < 0 ? 0x80 : bigEndian ? width - 1 - significance : significance) << (8 * place);
    perLane |= width << (8 * place);
  }
  const order = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4.splat(perLane), i32x4(0, 1, 2, 3)));
  const flip = i32x4.splat(unsigned ? i32.MIN_VALUE : 0);
  const unit = f32x4.splat(1.0 / 2147483648.0);
  const end = floats + ((<usize>count) << 2);
  for (; floats < end; floats += 16, bytes += (<usize>width) << 2) {
    v128.store(floats, f32x4.mul(f32x4.convert_i32x4_s(v128.xor(i8x16.swizzle(v128.load(bytes), order), flip)), unit));
  }
}

/**
 * Reads two neighbouring channels of little-endian signed integers (`width` 2 to 4) straight into their rows.
 * `frames` is a multiple of four.
 */
export function decodeIntegerPair(
  bytes: usize,
  frameBytes: usize,
  width: i32,
  rowA: usize,
  rowB: usize,
  frames: i32,
): void {
  // Two frames fill a vector, eight bytes each; a sample moves to the top of its lane.
  let first = 0;
  for (let place = 0; place < 4; place++) first |= (place < 4 - width ? 0x80 : place - (4 - width)) << (8 * place);
  const starts = i32x4(0, 8, width, 8 + width);
  const order = i32x4.add(i32x4.splat(first), i32x4.mul(starts, i32x4.splat(0x01010101)));
  const unit = f32x4.splat(1.0 / 2147483648.0);
  const end = rowA + ((<usize>frames) << 2);
  for (; rowA < end; rowA += 16, rowB += 16) {
    const early = i8x16.swizzle(v128.load64_lane(bytes + frameBytes, v128.load64_zero(bytes), 1), order);
    bytes += 2 * frameBytes;
    const late = i8x16.swizzle(v128.load64_lane(bytes + frameBytes, v128.load64_zero(bytes), 1), order);
    bytes += 2 * frameBytes;
    v128.store(rowA, f32x4.mul(f32x4.convert_i32x4_s(v128.shuffle<i64>(early, late, 0, 2)), unit));
    v128.store(rowB, f32x4.mul(f32x4.convert_i32x4_s(v128.shuffle<i64>(early, late, 1, 3)), unit));
  }
}

/** Reads floats of `width` bytes (4 or 8). */
export function decodeFloats(bytes: usize, floats: usize, count: i32, width: i32, bigEndian: bool): void {
  const order = v128.xor(
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
    i8x16.splat(<i8>(bigEndian ? width - 1 : 0)),
  );
  const end = floats + ((<usize>count) << 2);
  for (; floats < end; bytes += 16, floats += width === 4 ? 16 : 8) {
    const value = i8x16.swizzle(v128.load(bytes), order);
    if (width === 4) v128.store(floats, value);
    else v128.store64_lane(floats, f32x4.demote_f64x2_zero(value), 0);
  }
}

/** Reads the A-law or µ-law bytes of ITU-T G.711: a sign, three bits of exponent and four of mantissa. */
export function decodeCompanded(bytes: usize, floats: usize, count: i32, isALaw: bool): void {
  for (let n = 0; n < count; n++) {
    const code = <i32>load<u8>(bytes + n) ^ (isALaw ? 0xd5 : 0xff);
    const exponent = (code >> 4) & 7;
    const mantissa = code & 15;
    let magnitude = (((mantissa << 3) + 132) << exponent) - 132;
    if (isALaw) magnitude = exponent === 0 ? (mantissa << 4) + 8 : ((mantissa << 4) + 264) << (exponent - 1);
    store<f32>(floats + (n << 2), <f32>(code & 0x80 ? -magnitude : magnitude) / 32768);
  }
}

/** Whether any of exactly `count` samples, times `gain`, is not a whole number. */
export function hasFractions(floats: usize, count: i32, gain: f32): bool {
  const gains = f32x4.splat(gain);
  const end = floats + ((<usize>count) << 2);
  let found = i32x4.splat(0);
  for (; floats + 16 <= end; floats += 16) {
    const value = f32x4.mul(v128.load(floats), gains);
    found = v128.or(found, f32x4.ne(value, f32x4.nearest(value)));
  }
  for (; floats < end; floats += 4) if (load<f32>(floats) * gain !== nearest(load<f32>(floats) * gain)) return true;
  return v128.any_true(found);
}

/** Copies one channel out of interleaved floats. `interleaved` points at its first sample. */
export function gatherChannel(interleaved: usize, channelCount: i32, row: usize, frames: i32): void {
  const stride = (<usize>channelCount) << 2;
  const end = row + ((<usize>frames) << 2);
  for (; row + 16 <= end; row += 16, interleaved += 4 * stride) {
    let four = v128.load32_zero(interleaved);
    four = v128.load32_lane(interleaved + stride, four, 1);
    four = v128.load32_lane(interleaved + 2 * stride, four, 2);
    v128.store(row, v128.load32_lane(interleaved + 3 * stride, four, 3));
  }
  for (; row < end; row += 4, interleaved += stride) store<u32>(row, load<u32>(interleaved));
}

/** Copies one row into its channel of interleaved floats. */
export function scatterChannel(row: usize, interleaved: usize, channelCount: i32, frames: i32): void {
  const stride = (<usize>channelCount) << 2;
  const end = row + ((<usize>frames) << 2);
  for (; row < end; row += 4, interleaved += stride) store<u32>(interleaved, load<u32>(row));
}

/** As `scatterChannel`, for two neighbouring channels at once. */
export function scatterChannelPair(rowA: usize, rowB: usize, interleaved: usize, channelCount: i32, frames: i32): void {
  const stride = (<usize>channelCount) << 2;
  const end = (<usize>frames) << 2;
  let at: usize = 0;
  for (; at + 16 <= end; at += 16, interleaved += 4 * stride) {
    const a = v128.load(rowA + at);
    const b = v128.load(rowB + at);
    const early = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const late = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    v128.store64_lane(interleaved, early, 0);
    v128.store64_lane(interleaved + stride, early, 1);
    v128.store64_lane(interleaved + 2 * stride, late, 0);
    v128.store64_lane(interleaved + 3 * stride, late, 1);
  }
  for (; at < end; at += 4, interleaved += stride) {
    store<u32>(interleaved, load<u32>(rowA + at));
    store<u32>(interleaved, load<u32>(rowB + at), 4);
  }
}

/**
 * The first frame at which `bits(first) + (bits(second) >>> 7)` is one of the eight `keys`, or −1. It sifts audio for
 * the sync words of coded data.
 */
export function findSamplePair(first: usize, second: usize, count: i32, keys: usize): i32 {
  const key0 = v128.load32_splat(keys);
  const key1 = v128.load32_splat(keys, 4);
  const key2 = v128.load32_splat(keys, 8);
  const key3 = v128.load32_splat(keys, 12);
  const key4 = v128.load32_splat(keys, 16);
  const key5 = v128.load32_splat(keys, 20);
  const key6 = v128.load32_splat(keys, 24);
  const key7 = v128.load32_splat(keys, 28);
  for (let frame = 0; frame < count; frame += 4, first += 16, second += 16) {
    const pair = i32x4.add(v128.load(first), i32x4.shr_u(v128.load(second), 7));
    const low = v128.or(
      v128.or(i32x4.eq(pair, key0), i32x4.eq(pair, key1)),
      v128.or(i32x4.eq(pair, key2), i32x4.eq(pair, key3)),
    );
    const high = v128.or(
      v128.or(i32x4.eq(pair, key4), i32x4.eq(pair, key5)),
      v128.or(i32x4.eq(pair, key6), i32x4.eq(pair, key7)),
    );
    const lanes = i32x4.bitmask(v128.or(low, high));
    if (lanes !== 0) return frame + ctz(lanes) < count ? frame + ctz(lanes) : -1;
  }
  return -1;
}
