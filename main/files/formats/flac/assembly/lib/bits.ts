// Writes FLAC's bit stream, most significant bit first. It may overwrite the 8 bytes after its end.

let next: usize = 0;
let pending: u64 = 0;
let pendingCount: u32 = 0;

function storeBigEndian(at: usize, value: u64): void {
  const lanes = i64x2.splat(value);
  v128.store64_lane(at, i8x16.shuffle(lanes, lanes, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8), 0);
}

export function startBits(at: usize): void {
  next = at;
  pendingCount = 0;
}

/** Pads to a whole byte, and returns the end. */
export function endBits(): usize {
  return next + <usize>(pendingCount > 0);
}

/** Writes the low `count` bits (1 to 32) of `value`. */
export function putBits(value: u32, count: u32): void {
  pending = (pending << count) | (<u64>value & (((<u64>1) << count) - 1));
  pendingCount += count;
  storeBigEndian(next, pending << (64 - pendingCount));
  next += pendingCount >> 3;
  pendingCount &= 7;
}

/** Writes the unsigned numbers from `at` to `end` as Rice codes. */
export function putRiceCodes(at: usize, end: usize, parameter: u32): void {
  const stop: u32 = 1 << parameter;
  let out = next;
  let bits = pending;
  let count = pendingCount;
  for (; at < end; at += 4) {
    const value = load<u32>(at);
    let length = (value >> parameter) + 1 + parameter;
    for (; length > 56; length -= 16, out += 2) {
      bits <<= 16;
      storeBigEndian(out, bits << (48 - count));
    }
    bits = (bits << length) | <u64>(stop | (value & (stop - 1)));
    count += length;
    storeBigEndian(out, bits << (64 - count));
    out += count >> 3;
    count &= 7;
  }
  next = out;
  pending = bits;
  pendingCount = count;
}
