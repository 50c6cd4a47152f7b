/** A feedback delay network: delays and damping in a loop through a Hadamard matrix, with a row out for each path. */
import { type Arena, clearPlanes, type Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { type Decay, LONGEST_DELAY_S, type PathTuning, powerGain, tunePaths } from './fdn-tuning.ts';
import { Mixer } from './mixer.ts';
import { Random } from './random.ts';

/** As many as a layout can have speakers. Half as many leave gaps between the modes, or between the echoes. */
const PATH_COUNT = 32;
const TAP_COUNT = 2 * PATH_COUNT;
/** What the kernel's matrix lacks to be unitary. */
const MATRIX_GAIN = 1 / Math.sqrt(PATH_COUNT);
const CHUNK_FRAMES = 256;
/** The start of a ring is repeated after its end for this long, so that no read has to wrap. */
const REPEATED_FRAMES = CHUNK_FRAMES + 8;
const RETUNE_S = 0.05;

export interface FdnSetup {
  readonly sampleRate: number;
  /** For each input row, whether it feeds the network. */
  readonly feeds: readonly boolean[];
  /** How many groups the paths are to be dealt into. */
  readonly outputCount: number;
  /** Each third-octave band's share of the loudness that is to stay the same. */
  readonly bandShares: readonly number[];
}

interface Tuning {
  /** As `readPaths` takes it. */
  readonly table: Float32Array;
  shortestFrames: number;
}

export class Fdn {
  /** Together they are as loud as the inputs together, whatever the decay. */
  readonly paths: readonly Float32Array[];
  /** What each path gives to be heard, and then what each feeds back. */
  private readonly taps: Planes;
  private readonly setup: FdnSetup;
  private readonly feeds: Planes;
  private readonly feedMixer: Mixer;
  private readonly rings: Planes;
  private readonly ringFrames: number;
  private readonly states: Float32Array;
  private readonly poles: { readonly a1: number; readonly a2: number };
  private readonly retuneFrames: number;
  private tuning: Tuning;
  private fadingOut: Tuning;
  private waiting: PathTuning[] | null = null;
  private fadeLeft = 0;
  private writeAt = 0;
  private decay: Decay;

  constructor(arena: Arena, setup: FdnSetup, decay: Decay) {
    this.setup = setup;
    this.decay = decay;
    this.taps = arena.planes(TAP_COUNT);
    this.paths = this.taps.rows.slice(0, PATH_COUNT);
    this.feeds = arena.planes(PATH_COUNT);
    this.ringFrames = Math.ceil(LONGEST_DELAY_S * setup.sampleRate) + REPEATED_FRAMES;
    this.rings = arena.planes(PATH_COUNT, this.ringFrames + REPEATED_FRAMES);
    this.states = arena.floats(2 * TAP_COUNT);
    this.retuneFrames = Math.round(RETUNE_S * setup.sampleRate);
    this.tuning = { table: arena.floats(4 * TAP_COUNT), shortestFrames: 0 };
    this.fadingOut = { table: arena.floats(4 * TAP_COUNT), shortestFrames: 0 };
    const paths = tunePaths(decay, PATH_COUNT, setup.sampleRate);
    this.poles = paths[0].heard.damping;
    this.feedMixer = new Mixer(this.feedMatrix(paths), setup.sampleRate);
    this.tune(paths);
  }

  /** Until the decay has fallen by 80 dB. */
  get tailFrames(): number {
    const longestS = Math.max(this.decay.rt60LowS, this.decay.rt60HighS);
    return Math.ceil((80 / 60) * longestS * this.setup.sampleRate);
  }

  /** The gain of each path in one of `outputCount` outputs. They get equal power, and no path serves two. */
  outputGains(output: number): number[] {
    const { outputCount } = this.setup;
    const shareCount = Math.ceil((PATH_COUNT - output) / outputCount);
    const gain = Math.sqrt(PATH_COUNT / (outputCount * shareCount));
    return this.paths.map((_, path) => (path % outputCount === output ? gain : 0));
  }

  /** Cross-fades to the new delays and damping, keeping the sound that is in the network. */
  setDecay(decay: Decay): void {
    this.decay = decay;
    this.waiting = tunePaths(decay, PATH_COUNT, this.setup.sampleRate);
    this.feedMixer.setMatrix(this.feedMatrix(this.waiting));
  }

  process(input: readonly Float32Array[], frames: number): void {
    this.feedMixer.process(input, this.feeds.rows, frames);
    for (let done = 0; done < frames; ) {
      if (this.waiting && this.fadeLeft === 0) {
        this.tune(this.waiting);
        this.fadeLeft = this.retuneFrames;
      }
      let count = Math.min(frames - done, CHUNK_FRAMES, this.tuning.shortestFrames, this.ringFrames - this.writeAt);
      if (this.fadeLeft > 0) count = Math.min(count, this.fadeLeft, this.fadingOut.shortestFrames);
      this.readChunk(done, count);
      this.writeChunk(done, count);
      done += count;
    }
  }

  reset(): void {
    if (this.waiting) this.tune(this.waiting);
    this.feedMixer.finishRamp();
    clearPlanes(this.rings);
    this.states.fill(0);
    this.fadeLeft = 0;
    this.writeAt = 0;
  }

  /** Each input enters at a row of its own before the matrix, which spreads it over all paths with its own signs. */
  private feedMatrix(paths: readonly PathTuning[]): number[][] {
    const { sampleRate, feeds, bandShares } = this.setup;
    const gain = 1 / Math.sqrt(powerGain(paths, sampleRate, bandShares));
    return paths.map((_, row) => feeds.map((isFed, input) => (isFed && input === row ? gain : 0)));
  }

  private tune(paths: readonly PathTuning[]): void {
    const next = this.fadingOut;
    const delays = new Int32Array(next.table.buffer, next.table.byteOffset, next.table.length);
    const random = new Random(1);
    const taps = [...paths.map(({ heard }) => heard), ...paths.map(({ fedBack }) => fedBack)];
    for (const [row, { delayFrames, damping }] of taps.entries()) {
      const gain = random.uniform() < 0.5 ? -MATRIX_GAIN : MATRIX_GAIN;
      delays[4 * row] = delayFrames;
      next.table.set([gain * damping.b0, gain * damping.b1, gain * damping.b2], 4 * row + 1);
    }
    next.shortestFrames = Math.min(...taps.map(({ delayFrames }) => delayFrames));
    this.fadingOut = this.tuning;
    this.tuning = next;
    this.waiting = null;
  }

  private readChunk(at: number, count: number): void {
    const { taps, poles } = this;
    const target = taps.pointer + 4 * at;
    const oldShare = this.fadeLeft / this.retuneFrames;
    const step = this.fadeLeft > 0 ? 1 / this.retuneFrames : 0;
    this.read(this.tuning, target, count, 1 - oldShare, step, 0);
    if (this.fadeLeft > 0) {
      this.read(this.fadingOut, target, count, oldShare, -step, 1);
      this.fadeLeft -= count;
    }
    kernels.dampPaths(target, taps.strideBytes, TAP_COUNT, count, poles.a1, poles.a2, this.states.byteOffset);
  }

  private read({ table }: Tuning, target: number, count: number, gain: number, step: number, adds: 0 | 1): void {
    const { rings, ringFrames, writeAt, taps } = this;
    // biome-ignore format: one argument a line would hide the three groups.
    kernels.readPaths(
      rings.pointer, rings.strideBytes, ringFrames, writeAt,
      table.byteOffset, TAP_COUNT, target, taps.strideBytes,
      count, gain, step, adds,
    );
  }

  private writeChunk(at: number, count: number): void {
    const { taps, feeds, rings, writeAt } = this;
    const ring = rings.pointer + 4 * writeAt;
    kernels.mixPaths(
      taps.rows[PATH_COUNT].byteOffset + 4 * at,
      feeds.pointer + 4 * at,
      taps.strideBytes,
      ring,
      rings.strideBytes,
      count,
    );
    for (let row = 0; writeAt < REPEATED_FRAMES && row < PATH_COUNT; row++) {
      const from = ring + row * rings.strideBytes;
      kernels.copySamples(from, from + 4 * this.ringFrames, Math.min(count, REPEATED_FRAMES - writeAt));
    }
    this.writeAt = (writeAt + count) % this.ringFrames;
  }
}
