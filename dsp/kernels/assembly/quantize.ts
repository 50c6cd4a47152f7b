// From floats to the integers of a file. A sample is first a 32-bit integer, whose top bytes are then kept.

const RUN_SAMPLES = 512;
/** Noise is made for whole groups of this many samples. */
const GROUP_SAMPLES = 8;
const GOLDEN_STEP = 0x1e3779b9;

/**
 * Triangular noise of ±1 step, plus `offset`: the sum of two fields of a hash, each as wide as the `width` bytes leave
 * spare. So one hash serves one 16-bit sample, or two of 24 bits. `firstSample` starts a group.
 */
function fillDither(noise: usize, end: usize, firstSample: u32, width: i32, offset: i32): void {
  // V8 builds a constant vector anew at every use. Adding a zero that it cannot foresee keeps them in registers.
  const unforeseen = width >> 31;
  const mixA = i32x4.splat(0x21f0aaad + unforeseen);
  const mixB = i32x4.splat(0x735a2d97 + unforeseen);
  const advance = i32x4.splat(4 * GOLDEN_STEP + unforeseen);
  const offsets = width === 2 ? i32x4.splat(offset) : i16x8.splat(<i16>offset);
  const firstHash = i32x4.splat(firstSample >> (width - 2));
  let counter = i32x4.mul(i32x4.add(firstHash, i32x4(0, 1, 2, 3)), i32x4.splat(GOLDEN_STEP));
  do {
    let bits = i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 16)), mixA);
    bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), mixB);
    bits = v128.xor(bits, i32x4.shr_u(bits, 15));
    if (width === 2) {
      v128.store(noise, i32x4.add(i32x4.extadd_pairwise_i16x8_s(bits), offsets));
      noise += 16;
    } else {
      const sums = i16x8.add(i16x8.extadd_pairwise_i8x16_s(bits), offsets);
      v128.store(noise, i32x4.extend_low_i16x8_s(sums));
      v128.store(noise, i32x4.extend_high_i16x8_s(sums), 16);
      noise += 32;
    }
    counter = i32x4.add(counter, advance);
  } while (noise < end);
}

/**
 * Writes integers of `width` bytes (2 or 3), clamped to full scale. With `dither`, it adds triangular noise of
 * ±1 step that depends only on the sample's number, counted from `firstSample`. Zeros and NaNs are silent.
 * It rounds `count` up to four.
 */
export function encodeIntegers(
  floats: usize,
  bytes: usize,
  count: i32,
  width: i32,
  bigEndian: bool,
  gain: f32,
  dither: bool,
  firstSample: i32,
): void {
  const step = 1 << (32 - 8 * width);
  // Half a step makes dropping the low bytes a rounding. The noise's own mean is −1.
  const offset = step / 2 + <i32>dither;
  const lowest = i32x4.splat(i32.MIN_VALUE + (dither ? step - offset : 0));
  const highest = i32x4.splat(i32.MAX_VALUE - offset - (dither ? step - 2 : 0));
  const gains = f32x4.splat(gain * 2147483648.0);
  // The sign bit of `count` is 0, which keeps this vector in a register as above.
  const magnitude = i32x4.splat(i32.MAX_VALUE + (count >> 31));
  let order = i8x16(1, 2, 3, 5, 6, 7, 9, 10, 11, 13, 14, 15, 0, 0, 0, 0);
  if (width === 3 && bigEndian) order = i8x16(3, 2, 1, 7, 6, 5, 11, 10, 9, 15, 14, 13, 0, 0, 0, 0);
  if (width === 2)
    order = v128.xor(i8x16(2, 3, 6, 7, 10, 11, 14, 15, 0, 0, 0, 0, 0, 0, 0, 0), i8x16.splat(<i8>bigEndian));
  const noise = memory.data(4 * (RUN_SAMPLES + 2 * GROUP_SAMPLES), 16);
  const skipped = firstSample & (GROUP_SAMPLES - 1);
  for (let at = 0; !dither && at < min(count, RUN_SAMPLES) + 2 * GROUP_SAMPLES; at++)
    store<i32>(noise + 4 * at, offset);
  for (let done = 0; done < count; done += RUN_SAMPLES) {
    let at = noise + 4 * skipped;
    const end = at + 4 * min(RUN_SAMPLES, count - done);
    if (dither) fillDither(noise, end, firstSample - skipped + done, width, offset);
    do {
      const scaled = f32x4.mul(v128.load(floats), gains);
      const value = i32x4.trunc_sat_f32x4_s(scaled);
      const added = v128.and(v128.load(at), f32x4.gt(v128.and(scaled, magnitude), f32x4.splat(0)));
      v128.store(bytes, i8x16.swizzle(i32x4.add(i32x4.min_s(i32x4.max_s(value, lowest), highest), added), order));
      at += 16;
      floats += 16;
      bytes += (<usize>width) << 2;
    } while (at < end);
  }
}
