/** Ties cues to their audio: four bytes a cue frame that follow the waveform, but not its gain, dither or format. */
import { clamp, powerToDb } from '../../../core/units.ts';
import type { Arena, Planes } from '../../../kernels/arena.ts';
import { kernels } from '../../../kernels/runtime.ts';

/** The level in dBFS, a projection of each channel, and the left's share of the energy. */
export const MARK_BYTES = 4;
/** A projection's size is about 1. */
const PROJECTION_STEPS = 32;
const SHARE_STEPS = 126;
const SIGN_STRIDE = 97;
const SILENT_DB = -128;

/** Below this, audio may be mostly noise-shaped 16-bit dither. */
const DITHERED_DB = -66;
/** A marked passage above `LOUD_DB` cannot have lost more than `LARGEST_CUT_DB` to an export's gain. */
const LOUD_DB = -50;
const LARGEST_CUT_DB = 60;
/** The same audio is at a distance of 0 and unrelated audio at about 1. Up to this is put down to lossy coding. */
const TOLERATED_DISTANCE = 0.05;
/** The raw microphones have nearly the downmix's waveform. They differ in balance, which noise hardly moves. */
const SHARE_WEIGHT = 32;
const REFUSED_EXCESS = 2.5;

/** Cuts stereo into the cue frames' periods, and marks each whole one. */
export class Fingerprinter {
  private readonly periodFrames: number;
  private readonly onMark: (index: number, mark: Int8Array) => void;
  private readonly signs: Float32Array;
  private readonly segment: Planes;
  private readonly mark = new Int8Array(MARK_BYTES);
  private index = 0;
  private filled = 0;
  private firstWholeIndex = 0;

  constructor(arena: Arena, periodFrames: number, onMark: (index: number, mark: Int8Array) => void) {
    this.periodFrames = periodFrames;
    this.onMark = onMark;
    this.segment = arena.planes(2, periodFrames);
    this.signs = arena.floats(2 * periodFrames);
    // The generator is part of the file format.
    for (let n = 0, state = 0; n < this.signs.length; n++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      this.signs[n] = state < 0 ? -1 : 1;
    }
  }

  reset(sourceFrame: number): void {
    this.index = Math.floor(sourceFrame / this.periodFrames);
    this.filled = sourceFrame - this.index * this.periodFrames;
    this.firstWholeIndex = Math.max(0, Math.ceil(sourceFrame / this.periodFrames));
  }

  process(rows: readonly Float32Array[], frames: number): void {
    for (let done = 0; done < frames; ) {
      const count = Math.min(frames - done, this.periodFrames - this.filled);
      for (let side = 0; side < 2; side++) {
        kernels.copySamples(
          rows[side].byteOffset + 4 * done,
          this.segment.rows[side].byteOffset + 4 * this.filled,
          count,
        );
      }
      done += count;
      this.filled += count;
      if (this.filled < this.periodFrames) return;
      if (this.index >= this.firstWholeIndex) this.markSegment();
      this.index++;
      this.filled = 0;
    }
  }

  private markSegment(): void {
    const { periodFrames, mark, index } = this;
    const left = this.segment.rows[0].byteOffset;
    const right = this.segment.rows[1].byteOffset;
    const signs = this.signs.byteOffset + 4 * ((index * SIGN_STRIDE) % periodFrames);
    const leftEnergy = kernels.dot(left, left, periodFrames);
    const rightEnergy = kernels.dot(right, right, periodFrames);
    const energy = leftEnergy + rightEnergy;
    const scale = energy > 0 ? PROJECTION_STEPS / Math.sqrt(energy) : 0;
    mark[0] = clamp(Math.round(powerToDb(energy / (2 * periodFrames))), SILENT_DB, 127);
    mark[1] = clamp(Math.round(scale * kernels.dot(left, signs, periodFrames)), -127, 127);
    mark[2] = clamp(Math.round(scale * kernels.dot(right, signs, periodFrames)), -127, 127);
    mark[3] = Math.round(SHARE_STEPS * (energy > 0 ? leftEnergy / energy : 0.5));
    this.onMark(index, mark);
  }
}

/** Adds up how far the audio's marks stray from the saved ones, and forgets it again while they agree. */
export class MarkComparer {
  private readonly saved: Int8Array;
  private excess = 0;

  constructor(saved: Int8Array) {
    this.saved = saved;
  }

  reset(): void {
    this.excess = 0;
  }

  /** False once the audio is clearly other than the one that was marked. */
  accepts(index: number, mark: Int8Array): boolean {
    const { saved } = this;
    const at = MARK_BYTES * index;
    const isMarked = at + MARK_BYTES <= saved.length;
    const hasVanished = isMarked && saved[at] > LOUD_DB && saved[at] - mark[0] > LARGEST_CUT_DB;
    if (mark[0] < DITHERED_DB && !hasVanished) return true;
    // A stream's length is not known beforehand, so sound past the end of the marks counts as foreign.
    const distance = isMarked ? Math.min(1, this.distance(at, mark)) : 1;
    this.excess = Math.max(0, this.excess + distance - TOLERATED_DISTANCE);
    return this.excess < REFUSED_EXCESS;
  }

  private distance(at: number, mark: Int8Array): number {
    const { saved } = this;
    const waveform = ((mark[1] - saved[at + 1]) ** 2 + (mark[2] - saved[at + 2]) ** 2) / (2 * PROJECTION_STEPS ** 2);
    return waveform + SHARE_WEIGHT * ((mark[3] - saved[at + 3]) / SHARE_STEPS) ** 2;
  }
}
