// The inner loops of reading FLAC (RFC 9639). Samples are 64-bit while they are rebuilt: a side channel may need 33.

let stream: usize = 0;
let bitPosition: u32 = 0;
let bitLimit: u32 = 0;

/** At least 57 bits from `position`, at the top of the result. */
function peek(bytes: usize, position: u32): u64 {
  const loaded = v128.load64_zero(bytes + (position >> 3));
  const swapped = i8x16.shuffle(loaded, loaded, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
  return (<u64>i64x2.extract_lane(swapped, 0)) << (position & 7);
}

function readSigned(count: u32): i64 {
  if (count === 0 || bitPosition > bitLimit) return 0;
  const value = <i64>peek(stream, bitPosition) >> (64 - count);
  bitPosition += count;
  return value;
}

function readUnsigned(count: u32): u32 {
  return <u32>readSigned(count) & ((1 << count) - 1);
}

function readUnary(): u32 {
  let zeros: u32 = 0;
  while (bitPosition <= bitLimit && readUnsigned(1) === 0) zeros++;
  return zeros;
}

function readRiceCodes(at: usize, end: usize, parameter: u32): void {
  const bytes = stream;
  const limit = bitLimit;
  let position = bitPosition;
  let bits: u64 = 0;
  let held: u32 = 0;
  for (; at < end; at += 8) {
    let zeros = <u32>clz(bits);
    if (zeros + parameter >= held) {
      if (position > limit) break;
      bits = peek(bytes, position);
      held = 57;
      zeros = <u32>clz(bits);
    }
    const length = zeros + 1 + parameter;
    let folded: u32;
    if (length <= held) {
      // The stop bit is read with the remainder, and stands for one of the zeros.
      folded = ((zeros - 1) << parameter) + <u32>(bits >> (64 - length));
      bits <<= length;
      held -= length;
      position += length;
    } else {
      bitPosition = position;
      folded = readUnary() << parameter;
      folded |= readUnsigned(parameter);
      position = bitPosition;
      held = 0;
    }
    store<i64>(at, <i64>(<i32>((folded >> 1) ^ (0 - (folded & 1)))));
  }
  bitPosition = position;
}

function readResidual(samples: usize, frames: u32, order: u32): bool {
  const method = readUnsigned(2);
  const partitionOrder = readUnsigned(4);
  const length = frames >> partitionOrder;
  if (method > 1 || length << partitionOrder !== frames || length < order) return false;
  let at = samples + (order << 3);
  for (let end = samples + (length << 3); end <= samples + (frames << 3); end += length << 3) {
    const parameter = readUnsigned(4 + method);
    if (parameter === (16 << method) - 1) {
      for (const width = readUnsigned(5); at < end; at += 8) store<i64>(at, readSigned(width));
    } else readRiceCodes(at, end, parameter);
    at = end;
  }
  return true;
}

/** Adds the prediction to each residual. `weights` is padded with zeros, and the samples have room before them. */
function restore(samples: usize, frames: u32, order: u32, weights: usize, shift: i64): void {
  const w1 = load<i64>(weights);
  const w2 = load<i64>(weights, 8);
  const w3 = load<i64>(weights, 16);
  const w4 = load<i64>(weights, 24);
  const end = samples + (frames << 3) - 64;
  let at = samples + (order << 3) - 64;
  // The newest sample stays in a register and is added last: it alone is waited for.
  for (let newest = load<i64>(at, 56); at < end; at += 8) {
    let sum = w4 * load<i64>(at, 32) + w3 * load<i64>(at, 40);
    if (order > 4) {
      sum += load<i64>(weights, 32) * load<i64>(at, 24) + load<i64>(weights, 40) * load<i64>(at, 16);
      sum += load<i64>(weights, 48) * load<i64>(at, 8) + load<i64>(weights, 56) * load<i64>(at);
      for (let tap: usize = 64; tap < order << 3; tap += 8) sum += load<i64>(weights + tap) * load<i64>(at + 56 - tap);
    }
    newest = load<i64>(at, 64) + ((sum + w2 * load<i64>(at, 48) + w1 * newest) >> shift);
    store<i64>(at, newest, 64);
  }
}

function readPredicted(samples: usize, frames: u32, bits: u32, kind: u32, weights: usize): bool {
  const order = kind >= 32 ? kind - 31 : kind - 8;
  if (order > frames) return false;
  for (let n: u32 = 0; n < order; n++) store<i64>(samples + (n << 3), readSigned(bits));
  memory.fill(weights, 0, 64);
  let shift: i64 = 0;
  if (kind >= 32) {
    const precision = readUnsigned(4) + 1;
    shift = readSigned(5);
    if (precision === 16 || shift < 0) return false;
    for (let tap: u32 = 0; tap < order; tap++) store<i64>(weights + (tap << 3), readSigned(precision));
  } else {
    // The fixed predictors' weights are binomial coefficients of alternating sign.
    let weight: i64 = -1;
    for (let tap: u32 = 0; tap < order; tap++) {
      weight = (-weight * (order - tap)) / (tap + 1);
      store<i64>(weights + (tap << 3), weight);
    }
  }
  if (!readResidual(samples, frames, order)) return false;
  if (order > 0) restore(samples, frames, order, weights, shift);
  return true;
}

function readSubframe(samples: usize, frames: u32, bits: u32, weights: usize): bool {
  const kind = readUnsigned(7);
  const wasted = readUnsigned(1) ? readUnary() + 1 : 0;
  if (wasted >= bits || kind > 63) return false;
  bits -= wasted;
  const end = samples + (frames << 3);
  if (kind === 0) {
    const value = readSigned(bits);
    for (let at = samples; at < end; at += 8) store<i64>(at, value);
  } else if (kind === 1) {
    for (let at = samples; at < end; at += 8) store<i64>(at, readSigned(bits));
  } else if (kind < 8 || (kind > 12 && kind < 32) || !readPredicted(samples, frames, bits, kind, weights)) return false;
  if (wasted > 0) for (let at = samples; at < end; at += 8) store<i64>(at, load<i64>(at) << wasted);
  return bitPosition <= bitLimit;
}

/** Turns left and side (8), side and right (9), or mid and side (10) into left and right. */
function undoStereo(first: usize, second: usize, frames: u32, assignment: u32): void {
  for (let at: usize = 0; at < frames << 3; at += 16) {
    const a = v128.load(first + at);
    const b = v128.load(second + at);
    let left = a;
    if (assignment === 9) left = i64x2.add(a, b);
    if (assignment === 10) left = i64x2.add(a, i64x2.shr_s(i64x2.add(b, i64x2.splat(1)), 1));
    v128.store(first + at, left);
    if (assignment !== 9) v128.store(second + at, i64x2.sub(left, b));
  }
}

function storeFloats(samples: usize, row: usize, frames: u32, bits: u32): void {
  const unit = f32x4.splat(<f32>1 / <f32>((<u64>1) << (bits - 1)));
  for (const end = row + (frames << 2); row < end; row += 16, samples += 32) {
    const low = v128.shuffle<i32>(v128.load(samples), v128.load(samples, 16), 0, 2, 4, 6);
    v128.store(row, f32x4.mul(f32x4.convert_i32x4_s(low), unit));
  }
}

/**
 * Decodes the subframes at `bytes` into rows of floats, and returns their length in bytes, or 0 if they are damaged.
 * `work` holds 2 × (frames + 64) 64-bit numbers.
 */
export function flacDecodeFrame(
  bytes: usize,
  available: i32,
  frames: u32,
  assignment: u32,
  bits: u32,
  work: usize,
  rows: usize,
  strideBytes: u32,
): i32 {
  if (available <= 0) return 0;
  stream = bytes;
  bitPosition = 0;
  bitLimit = available << 3;
  const first = work + 384;
  const second = first + ((frames + 16) << 3);
  if (assignment < 8) {
    for (let channel: u32 = 0; channel <= assignment; channel++) {
      if (!readSubframe(first, frames, bits, work)) return 0;
      storeFloats(first, rows + channel * strideBytes, frames, bits);
    }
  } else {
    if (!readSubframe(first, frames, bits + <u32>(assignment === 9), work)) return 0;
    if (!readSubframe(second, frames, bits + <u32>(assignment !== 9), work)) return 0;
    undoStereo(first, second, frames, assignment);
    storeFloats(first, rows, frames, bits);
    storeFloats(second, rows + strideBytes, frames, bits);
  }
  return (bitPosition + 7) >> 3;
}

/** Fills 1024 integers: the CRC of each byte when 0 to 3 zero bytes follow it. */
export function flacCrcTable(table: usize): void {
  for (let entry = 0; entry < 1024; entry++) {
    let crc = (entry & 255) << 8;
    for (let bit = 0; bit < 8 + 8 * (entry >> 8); bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x18005 : crc << 1;
    store<i32>(table + (entry << 2), crc);
  }
}

/** The CRC-16 of a frame. Over a frame and its own CRC it is 0. */
export function flacCrc(bytes: usize, count: i32, table: usize): i32 {
  const end = bytes + count;
  let crc = 0;
  for (; bytes + 4 <= end; bytes += 4) {
    crc =
      load<i32>(table + ((<i32>load<u8>(bytes, 2)) << 2), 1024) ^
      load<i32>(table + ((<i32>load<u8>(bytes, 3)) << 2)) ^
      load<i32>(table + (((crc >> 8) ^ load<u8>(bytes)) << 2), 3072) ^
      load<i32>(table + (((crc & 255) ^ load<u8>(bytes, 1)) << 2), 2048);
  }
  for (; bytes < end; bytes++) crc = ((crc << 8) & 0xffff) ^ load<i32>(table + (((crc >> 8) ^ load<u8>(bytes)) << 2));
  return crc;
}
