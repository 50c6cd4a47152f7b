/** A block of cue frames: each value's change since the frame before, in a Rice code chosen for each kind of cue. */
import { clamp } from '../../../core/units.ts';
import { CUES_PER_BAND, MAX_LEVEL_STEPS } from './cues.ts';

const RICE_SHIFTS = [0, 1, 2, 3, 4, 5];
/** The frame count, then a shift for each kind of cue. */
const HEAD_BYTES = 1 + CUES_PER_BAND;

export function packCueBlock(frames: readonly Int8Array[]): Uint8Array {
  const width = frames[0].length;
  // Changes of 0, −1, 1, −2, … become 0, 1, 2, 3, …
  const codes = new Uint8Array(frames.length * width);
  const costs = new Uint32Array(CUES_PER_BAND * RICE_SHIFTS.length);
  for (let at = 0; at < codes.length; at++) {
    const frame = Math.floor(at / width);
    const change = frames[frame][at % width] - (frame > 0 ? frames[frame - 1][at % width] : 0);
    codes[at] = change < 0 ? -2 * change - 1 : 2 * change;
    const row = (at % CUES_PER_BAND) * RICE_SHIFTS.length;
    for (let shift = 0; shift < RICE_SHIFTS.length; shift++) costs[row + shift] += (codes[at] >> shift) + 1 + shift;
  }
  const rows = Array.from({ length: CUES_PER_BAND }, (_, kind) =>
    RICE_SHIFTS.map((shift) => costs[kind * RICE_SHIFTS.length + shift]),
  );
  const shifts = rows.map((row) => row.indexOf(Math.min(...row)));
  const bitCount = rows.reduce((sum, row) => sum + Math.min(...row), 0);
  const bytes = new Uint8Array(HEAD_BYTES + Math.ceil(bitCount / 8));
  bytes.set([frames.length, ...shifts]);
  for (let at = 0, bit = 8 * HEAD_BYTES; at < codes.length; at++) {
    const shift = shifts[at % CUES_PER_BAND];
    // The quotient as that many zeros, then a one, then the remainder.
    bit += codes[at] >> shift;
    const tail = codes[at] | (1 << shift);
    for (let place = shift; place >= 0; place--, bit++) bytes[bit >> 3] |= ((tail >> place) & 1) << (7 - (bit & 7));
  }
  return bytes;
}

/** Fills as many of `frames` as the block holds, and returns how many. It allocates nothing. */
export function unpackCueBlock(bytes: Uint8Array, frames: readonly Int8Array[]): number {
  const frameCount = Math.min(bytes[0], frames.length);
  const endBit = 8 * bytes.length;
  let bit = 8 * HEAD_BYTES;
  for (let frame = 0; frame < frameCount; frame++) {
    for (let at = 0; at < frames[frame].length; at++) {
      let code = 0;
      for (; bit < endBit && ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1) === 0; bit++) code++;
      bit++;
      for (let place = bytes[1 + (at % CUES_PER_BAND)] & 7; place > 0; place--, bit++) {
        code = 2 * code + ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
      }
      const value = (frame > 0 ? frames[frame - 1][at] : 0) + (code & 1 ? -(code + 1) / 2 : code / 2);
      frames[frame][at] = clamp(value, -MAX_LEVEL_STEPS, MAX_LEVEL_STEPS);
    }
  }
  return frameCount;
}
