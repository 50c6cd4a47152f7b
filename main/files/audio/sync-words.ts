/** Finds coded audio among samples by its sync words: SMPTE 337 and IEC 61937 bursts, DTS, and bare AC-3. */
import type { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';

export interface CodedAudio {
  /** For people: `DTS`. */
  readonly name: string;
  /** The channels that hold it, from 0. */
  readonly channels: readonly number[];
}

/** Where a stream's words lie: from one row to the other, and then on to the next frame. */
interface Lane {
  readonly channels: readonly number[];
  readonly first: Float32Array;
  readonly second: Float32Array;
  /** Where the third word is, in frames after the first. */
  readonly step: number;
}

interface Sync {
  readonly words: readonly [number, number];
  /** What the third word says that the stream is, or `null` if it shows the match to be chance. */
  nameOf(third: number): string | null;
}

const sample = (word: number, bits = 16): number => (word << (32 - bits)) / 2 ** 31;
const wordOf = (value: number): number => Math.floor(value * 2 ** 15) & 0xffff;
const swapped = (word: number): number => ((word & 0xff) << 8) | (word >> 8);

const BURST_NAMES: Readonly<Record<number, string>> = {
  1: 'AC-3',
  4: 'MPEG audio',
  5: 'MPEG audio',
  6: 'MPEG audio',
  7: 'AAC',
  11: 'DTS',
  12: 'DTS',
  13: 'DTS',
  16: 'E-AC-3',
  17: 'DTS-HD',
  21: 'E-AC-3',
  22: 'Dolby TrueHD',
  28: 'Dolby E',
};
const ANY_BURST = 'SMPTE 337 data (Dolby E, AC-3 or DTS)';
const burstName = (info: number): string => BURST_NAMES[info & 31] ?? ANY_BURST;
const dtsName = (third: number): string | null => (third >> 10 === 0x3f ? 'DTS' : null);
const dtsCdName = (third: number): string | null => (third >> 4 === 0x07f ? 'DTS' : null);

const inBothByteOrders = (first: number, second: number, nameOf: Sync['nameOf']): Sync[] => [
  { words: [sample(first), sample(second)], nameOf },
  { words: [sample(swapped(first)), sample(swapped(second))], nameOf: (third) => nameOf(swapped(third)) },
];

const BURST_SYNCS: readonly Sync[] = [
  ...inBothByteOrders(0xf872, 0x4e1f, burstName),
  { words: [sample(0x6f872, 20), sample(0x54e1f, 20)], nameOf: burstName },
  { words: [sample(0x96f872, 24), sample(0xa54e1f, 24)], nameOf: burstName },
];
const SYNCS = [
  ...BURST_SYNCS,
  ...inBothByteOrders(0x7ffe, 0x8001, dtsName),
  ...inBothByteOrders(0x1fff, 0xe800, dtsCdName),
];
/** One track of a pair has only one of a burst's two sync words, after the silence between bursts. */
const HALF_SYNCS = BURST_SYNCS.flatMap(({ words }) =>
  words.map((word): Sync => ({ words: [0, word], nameOf: () => ANY_BURST })),
);

const AC3_SYNC = 0x0b77;
const [MIN_AC3_WORDS, MAX_AC3_WORDS] = [32, 2048];

/** Whether the first sound is a frame of AC-3 whose CRC is right, with another after it (ATSC A/52). */
function startsWithAc3(rows: readonly Float32Array[], frames: number): boolean {
  const stored = (index: number): number => wordOf(rows[index % rows.length][Math.floor(index / rows.length)]);
  const count = frames * rows.length;
  let start = 0;
  while (start < count && stored(start) === 0) start++;
  const word = stored(start) === AC3_SYNC ? stored : (index: number): number => swapped(stored(index));
  if (word(start) !== AC3_SYNC) return false;
  let crc = 0;
  for (let index = start + 1; index < Math.min(count, start + MAX_AC3_WORDS + 1); index++) {
    if (crc === 0 && index >= start + MIN_AC3_WORDS && word(index) === AC3_SYNC) return true;
    crc ^= word(index);
    for (let bit = 0; bit < 16; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x18005 : crc << 1;
  }
  return false;
}

class SyncTable {
  private readonly syncs: readonly Sync[];
  private readonly keys: number;

  constructor(arena: Arena, syncs: readonly Sync[]) {
    this.syncs = syncs;
    const keys = arena.ints(syncs.length);
    const bits = new Uint32Array(Float32Array.from(syncs.flatMap(({ words }) => words)).buffer);
    for (const index of syncs.keys()) keys[index] = bits[2 * index] + (bits[2 * index + 1] >>> 7);
    this.keys = keys.byteOffset;
  }

  /** A quick test, which chance passes now and then. */
  mayOccur(first: Float32Array, second: Float32Array, frames: number, secondOffset = 0): boolean {
    return (
      kernels.findSamplePair(
        first.byteOffset,
        second.byteOffset + 4 * secondOffset,
        frames - secondOffset,
        this.keys,
      ) >= 0
    );
  }

  /** Real audio holds any three words sooner or later, so one sync counts only with silence before it. */
  nameIn({ first, second, step }: Lane, frames: number): string | null {
    const names: string[] = [];
    const isHalf = this.syncs === HALF_SYNCS;
    for (let at = 0; at < frames - step; at++) {
      const found = kernels.findSamplePair(
        first.byteOffset + 4 * at,
        second.byteOffset + 4 * at,
        frames - step - at,
        this.keys,
      );
      if (found < 0) break;
      at += found;
      const sync = this.syncs.find(({ words }) => words[0] === first[at] && words[1] === second[at]);
      const name = sync?.nameOf(wordOf(first[at + step]));
      const followsSilence = first[at - 1] === 0 && first[at - 2] === 0 && second[at - 1] === 0;
      if (!name || (isHalf && !followsSilence)) continue;
      names.push(name);
      if (followsSilence && !isHalf) names.push(name);
    }
    return names.length < 2 ? null : (names.find((name) => name !== ANY_BURST) ?? ANY_BURST);
  }
}

export class SyncFinder {
  private readonly whole: SyncTable;
  private readonly halves: SyncTable;
  private readonly isUsed: readonly boolean[];

  /** Only the channels that are used are searched. */
  constructor(arena: Arena, isUsed: readonly boolean[]) {
    this.whole = new SyncTable(arena, SYNCS);
    this.halves = new SyncTable(arena, HALF_SYNCS);
    this.isUsed = isUsed;
  }

  /** Quick enough for every block. It looks only where coded audio usually is: in the pairs 1-2, 3-4 and so on. */
  mayOccur(rows: readonly Float32Array[], frames: number): boolean {
    const { whole, halves, isUsed } = this;
    for (let channel = 0; channel < isUsed.length; channel += 2) {
      const row = rows[channel];
      if (!isUsed[channel] && !isUsed[channel + 1]) continue;
      if (
        channel + 1 < isUsed.length
          ? whole.mayOccur(row, rows[channel + 1], frames)
          : whole.mayOccur(row, row, frames, 1) || halves.mayOccur(row, row, frames, 1)
      )
        return true;
    }
    return false;
  }

  find(rows: readonly Float32Array[], frames: number): CodedAudio | null {
    const { whole, halves, isUsed } = this;
    const last = rows.length - 1;
    const pairs = rows
      .slice(1)
      .map((second, channel) => ({ channels: [channel, channel + 1], first: rows[channel], second, step: 1 }));
    const acrossFrames = {
      channels: [...new Set([0, last])],
      first: rows[last],
      second: rows[0].subarray(1),
      step: last > 0 ? 1 : 2,
    };
    const singles = rows.map((first, channel) => ({ channels: [channel], first, second: first.subarray(1), step: 2 }));
    const searches: [SyncTable, Lane[]][] = [
      [whole, [...pairs, acrossFrames, ...singles]],
      [halves, singles],
    ];
    for (const [table, lanes] of searches) {
      for (const lane of lanes.filter(({ channels }) => channels.some((channel) => isUsed[channel]))) {
        const name = table.nameIn(lane, frames);
        if (name) return { name, channels: lane.channels };
      }
    }
    return startsWithAc3(rows, frames) ? { name: 'AC-3', channels: [...rows.keys()] } : null;
  }
}
