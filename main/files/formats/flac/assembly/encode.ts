// The inner loops of writing FLAC (RFC 9639): linear prediction of order 8, and Rice codes for what it leaves.
import { endBits, putBits, putRiceCodes, startBits } from './lib/bits';

const MAX_FRAMES = 4096;
const ORDER = 8;
const MAX_PARTITION_ORDER = 5;
/** The work area, by offset. */
const CORRELATIONS = 0;
const WEIGHTS = 128;
const QUANTIZED = 256;
const SUMS = 384;
const ROW_BYTES = 4 * MAX_FRAMES + 128;
const SAMPLES = 1024;
const OTHER = SAMPLES + ROW_BYTES;
const RESIDUAL = OTHER + ROW_BYTES;
const DOUBLES = RESIDUAL + ROW_BYTES;

export function flacEncoderBytes(): i32 {
  return DOUBLES + 2 * ROW_BYTES;
}

function unpack(packed: usize, frames: i32, width: i32, channels: i32, channel: i32, row: usize): void {
  const spare = 32 - 8 * width;
  packed += channel * width;
  for (let n = 0; n < frames; n++, packed += channels * width)
    store<i32>(row + (n << 2), (load<i32>(packed) << spare) >> spare);
}

/** The autocorrelation, under a window with tapered ends. */
function correlate(row: usize, frames: i32, work: usize): void {
  const doubles = work + DOUBLES;
  for (let n = 0; n < frames; n += 2)
    v128.store(doubles + (n << 3), f64x2.convert_low_i32x4_s(v128.load64_zero(row + (n << 2))));
  memory.fill(doubles + (frames << 3), 0, 128);
  const taper = frames >> 2;
  for (let n = 0, step = 1.0 / taper; n < taper; n++) {
    const x = (n + 0.5) * step;
    const gain = x * x * x * (10 + x * (6 * x - 15));
    const mirrored = doubles + ((frames - 1 - n) << 3);
    store<f64>(doubles + (n << 3), load<f64>(doubles + (n << 3)) * gain);
    store<f64>(mirrored, load<f64>(mirrored) * gain);
  }
  for (let lag = 0; lag <= ORDER; lag += 3) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    for (let at = doubles; at < doubles + (frames << 3); at += 16) {
      const value = v128.load(at);
      a = f64x2.add(a, f64x2.mul(value, v128.load(at + (lag << 3))));
      b = f64x2.add(b, f64x2.mul(value, v128.load(at + (lag << 3), 8)));
      c = f64x2.add(c, f64x2.mul(value, v128.load(at + (lag << 3), 16)));
    }
    const sums = work + CORRELATIONS + (lag << 3);
    store<f64>(sums, f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1));
    store<f64>(sums, f64x2.extract_lane(b, 0) + f64x2.extract_lane(b, 1), 8);
    store<f64>(sums, f64x2.extract_lane(c, 0) + f64x2.extract_lane(c, 1), 16);
  }
}

/** The Levinson–Durbin recursion. */
function solveWeights(correlations: usize, weights: usize): void {
  memory.fill(weights, 0, 8 * ORDER);
  let error = load<f64>(correlations) * (1 + 1e-13);
  for (let order = 0; order < ORDER && error > 0; order++) {
    let reflection = load<f64>(correlations + ((order + 1) << 3));
    for (let tap = 0; tap < order; tap++)
      reflection -= load<f64>(weights + (tap << 3)) * load<f64>(correlations + ((order - tap) << 3));
    reflection /= error;
    if (!(abs(reflection) < 1)) return;
    for (let low = 0, high = order - 1; low <= high; low++, high--) {
      const a = load<f64>(weights + (low << 3));
      const b = load<f64>(weights + (high << 3));
      store<f64>(weights + (low << 3), a - reflection * b);
      store<f64>(weights + (high << 3), b - reflection * a);
    }
    store<f64>(weights + (order << 3), reflection);
    error *= 1 - reflection * reflection;
  }
}

/** Rounds the weights, carrying each one's error into the next, and returns their shift. */
function quantizeWeights(weights: usize, quantized: usize, precision: i32): i32 {
  const limit = <f64>((1 << (precision - 1)) - 2);
  let largest = 0.0;
  for (let tap = 0; tap < ORDER; tap++) largest = max(largest, abs(load<f64>(weights + (tap << 3))));
  let shift = 15;
  while (shift > 0 && largest * <f64>(1 << shift) > limit) shift--;
  for (let tap = 0, carried = 0.0; tap < ORDER; tap++) {
    const exact = load<f64>(weights + (tap << 3)) * <f64>(1 << shift) + carried;
    store<f64>(quantized + (tap << 3), nearest(exact));
    carried = exact - nearest(exact);
  }
  return shift;
}

/** Folds each residual to an unsigned number. Doubles hold these sums exactly. False if one is too large to code. */
function findResidual(row: usize, frames: i32, shift: i32, work: usize): bool {
  const doubles = work + DOUBLES;
  for (let n = 0; n < frames; n += 2)
    v128.store(doubles + (n << 3), f64x2.convert_low_i32x4_s(v128.load64_zero(row + (n << 2))));
  const unit = f64x2.splat(1.0 / <f64>(1 << shift));
  // Adding 1.5 × 2⁵² leaves a whole number in a double's low bits.
  const magic = f64x2.splat(6755399441055744.0);
  const weights = work + QUANTIZED;
  let largest = f64x2.splat(0);
  for (let n = ORDER; n < frames; n += 2) {
    const at = doubles + ((n - ORDER) << 3);
    let a = f64x2.mul(v128.load64_splat(weights), v128.load(at, 56));
    let b = f64x2.mul(v128.load64_splat(weights, 8), v128.load(at, 48));
    a = f64x2.add(a, f64x2.mul(v128.load64_splat(weights, 16), v128.load(at, 40)));
    b = f64x2.add(b, f64x2.mul(v128.load64_splat(weights, 24), v128.load(at, 32)));
    a = f64x2.add(a, f64x2.mul(v128.load64_splat(weights, 32), v128.load(at, 24)));
    b = f64x2.add(b, f64x2.mul(v128.load64_splat(weights, 40), v128.load(at, 16)));
    a = f64x2.add(a, f64x2.mul(v128.load64_splat(weights, 48), v128.load(at, 8)));
    b = f64x2.add(b, f64x2.mul(v128.load64_splat(weights, 56), v128.load(at)));
    const exact = f64x2.sub(v128.load(at, 64), f64x2.floor(f64x2.mul(f64x2.add(a, b), unit)));
    largest = f64x2.pmax(largest, f64x2.abs(exact));
    const residual = v128.shuffle<i32>(f64x2.add(exact, magic), magic, 0, 2, 4, 6);
    v128.store64_lane(work + RESIDUAL + (n << 2), v128.xor(i32x4.shl(residual, 1), i32x4.shr_s(residual, 31)), 0);
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) < <f64>(1 << 29);
}

function riceParameter(sum: u64, count: i32, isWide: bool): u32 {
  return min<u32>(63 - <u32>clz(((sum + (sum >> 2)) / count) | 1), isWide ? 30 : 14);
}

function partitionSum(sums: usize, partition: i32, merged: i32): u64 {
  return load<u64>(sums + (((partition + 1) << merged) << 3)) - load<u64>(sums + ((partition << merged) << 3));
}

/** Writes a predicted subframe, unless it would be longer than the samples themselves. */
function putPredicted(row: usize, frames: i32, bits: i32, wasted: i32, work: usize): bool {
  // With 12-bit weights a 16-bit stream's sums stay within the 32 bits that small decoders have.
  const isWide = bits > 17;
  const precision = isWide ? 15 : 12;
  correlate(row, frames, work);
  solveWeights(work + CORRELATIONS, work + WEIGHTS);
  const shift = quantizeWeights(work + WEIGHTS, work + QUANTIZED, precision);
  if (!findResidual(row, frames, shift, work)) return false;
  const finest = frames === MAX_FRAMES ? MAX_PARTITION_ORDER : 0;
  const residual = work + RESIDUAL;
  const sums = work + SUMS;
  let total: u64 = 0;
  for (let partition = 1, n = ORDER; partition <= 1 << finest; partition++) {
    for (const end = partition * (frames >> finest); n < end; n++) total += load<u32>(residual + (n << 2));
    store<u64>(sums + (partition << 3), total);
  }
  let best = -1;
  let fewest = <i64>((frames - ORDER) * bits - ORDER * precision - 15 - frames);
  for (let order = 0; order <= finest; order++) {
    let cost: i64 = 0;
    for (let partition = 0, count = frames >> order; partition < 1 << order; partition++) {
      const sum = partitionSum(sums, partition, finest - order);
      const parameter = riceParameter(sum, count, isWide);
      cost += 5 + count * parameter + (count >> 1) + <i64>(sum >> parameter);
    }
    if (cost < fewest) best = order;
    fewest = min(fewest, cost);
  }
  if (best < 0) return false;
  putKind(31 + ORDER, wasted);
  for (let n = 0; n < ORDER; n++) putBits(load<i32>(row + (n << 2)), bits);
  putBits(((precision - 1) << 5) | shift, 9);
  for (let tap = 0; tap < ORDER; tap++) putBits(<i32>load<f64>(work + QUANTIZED + (tap << 3)), precision);
  putBits(((<i32>isWide) << 4) | best, 6);
  for (let partition = 0, count = frames >> best; partition < 1 << best; partition++) {
    const parameter = riceParameter(partitionSum(sums, partition, finest - best), count, isWide);
    putBits(parameter, isWide ? 5 : 4);
    putRiceCodes(
      residual + (max(ORDER, partition * count) << 2),
      residual + (((partition + 1) * count) << 2),
      parameter,
    );
  }
  return true;
}

function putKind(kind: i32, wasted: i32): void {
  putBits((kind << 1) | <i32>(wasted > 0), 8);
  if (wasted > 0) putBits(1, wasted);
}

function putSubframe(row: usize, frames: i32, bits: i32, work: usize): void {
  const first = load<i32>(row);
  let differences = 0;
  for (let n = 0; n < frames; n++) differences |= load<i32>(row + (n << 2)) ^ first;
  if (differences === 0) {
    putKind(0, 0);
    putBits(first, bits);
    return;
  }
  // Low bits that are always zero, as in 16-bit audio in a 24-bit file, are not stored.
  const wasted = ctz(differences | first);
  if (wasted > 0) for (let n = 0; n < frames; n++) store<i32>(row + (n << 2), load<i32>(row + (n << 2)) >> wasted);
  if (frames > 4 * ORDER && putPredicted(row, frames, bits - wasted, wasted, work)) return;
  putKind(1, wasted);
  for (let n = 0; n < frames; n++) putBits(load<i32>(row + (n << 2)), bits - wasted);
}

/** The channel assignment that leaves the least to code: left and right (1), or one of them or the mid with the side. */
export function flacChooseStereo(packed: usize, frames: i32, width: i32, work: usize): i32 {
  unpack(packed, frames, width, 2, 0, work + SAMPLES);
  unpack(packed, frames, width, 2, 1, work + OTHER);
  let sums = f32x4.splat(1);
  for (let at = work; at < work + ((frames - 2) << 2); at += 4) {
    const l = load<i32>(at, SAMPLES) - 2 * load<i32>(at, SAMPLES + 4) + load<i32>(at, SAMPLES + 8);
    const r = load<i32>(at, OTHER) - 2 * load<i32>(at, OTHER + 4) + load<i32>(at, OTHER + 8);
    sums = f32x4.add(sums, f32x4.abs(f32x4.convert_i32x4_s(i32x4(l, r, (l + r) >> 1, l - r))));
  }
  // Bits go with the logarithm of each sum, so products compare as totals of bits do.
  const left = f32x4.extract_lane(sums, 0);
  const right = f32x4.extract_lane(sums, 1);
  const least = min(min(left, right), f32x4.extract_lane(sums, 2));
  if (left * right <= least * f32x4.extract_lane(sums, 3)) return 1;
  return least === left ? 8 : least === right ? 9 : 10;
}

/** Writes the subframes of up to 4096 interleaved little-endian frames, and returns their length in bytes. */
export function flacEncodeFrame(
  packed: usize,
  frames: i32,
  width: i32,
  assignment: i32,
  work: usize,
  bytes: usize,
): i32 {
  const first = work + SAMPLES;
  const second = work + OTHER;
  startBits(bytes);
  if (assignment < 8) {
    for (let channel = 0; channel <= assignment; channel++) {
      unpack(packed, frames, width, assignment + 1, channel, first);
      putSubframe(first, frames, 8 * width, work);
    }
  } else {
    unpack(packed, frames, width, 2, 0, first);
    unpack(packed, frames, width, 2, 1, second);
    for (let at = 0; at < frames << 2; at += 16) {
      const left = v128.load(first + at);
      const right = v128.load(second + at);
      v128.store((assignment === 9 ? first : second) + at, i32x4.sub(left, right));
      if (assignment === 10) v128.store(first + at, i32x4.shr_s(i32x4.add(left, right), 1));
    }
    putSubframe(first, frames, 8 * width + <i32>(assignment === 9), work);
    putSubframe(second, frames, 8 * width + <i32>(assignment !== 9), work);
  }
  return <i32>(endBits() - bytes);
}
