/** A feedback delay network: delays and damping in a loop through a unitary matrix, with a row out for each path. */
import type { Matrix } from '../core/params.ts';
import { type Arena, clearPlanes, type Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { type FdnTuning, longestDelayS } from './fdn-tuning.ts';
import { Mixer } from './mixer.ts';
import { Random } from './random.ts';

/** As many as a layout can have speakers. Half as many leave gaps between the modes, or between the echoes. */
export const DENSE_PATH_COUNT = 32;
const CHUNK_FRAMES = 256;
/** The start of a ring is repeated after its end for this long, so that no read has to wrap. */
const REPEATED_FRAMES = CHUNK_FRAMES + 8;
const RETUNE_S = 0.05;

export interface FdnSetup {
  /** A row for each path and a column for each input. They enter before the matrix, which spreads them over all paths. */
  readonly feeds: Matrix;
  /** A unitary matrix, or `null` for the quicker Hadamard matrix, which needs DENSE_PATH_COUNT paths. */
  readonly feedback: Matrix | null;
  /** Each third-octave band's share of the loudness that is to stay the same. */
  readonly bandShares: readonly number[];
}

/** The feeds of a dense network: each input that is fed enters at a path of its own. */
export function denseFeeds(isFed: readonly boolean[]): number[][] {
  return Array.from({ length: DENSE_PATH_COUNT }, (_, path) =>
    isFed.map((fed, input) => Number(fed && input === path)),
  );
}

/** The gain of a dense network's paths in one of `outputCount` outputs. They get equal power, and no path serves two. */
export function densePathGains(output: number, outputCount: number): number[] {
  const pathsInOutput = Math.ceil((DENSE_PATH_COUNT - output) / outputCount);
  const gain = Math.sqrt(DENSE_PATH_COUNT / (outputCount * pathsInOutput));
  return Array.from({ length: DENSE_PATH_COUNT }, (_, path) => (path % outputCount === output ? gain : 0));
}

/** A tuning as the kernel `readPaths` takes it. `delays` is the same memory as `table`, seen as integers. */
interface TapTable {
  readonly table: Float32Array;
  readonly delays: Int32Array;
  shortestFrames: number;
}

export class Fdn {
  /** Together they are as loud as the inputs together, whatever the decay. */
  readonly paths: readonly Float32Array[];
  tailFrames: number;
  /** The paths, padded with silent ones to the kernels' multiple of four. */
  private readonly rowCount: number;
  /** What each path gives to be heard, and then what each feeds back. */
  private readonly taps: Planes;
  /** A seeded sign for each tap, over the √N by which the kernels' matrix exceeds a unitary one. */
  private readonly tapGains: readonly number[];
  private readonly setup: FdnSetup;
  private readonly feedback: Float32Array | null;
  private readonly feeds: Planes;
  private readonly feedGains: Float64Array;
  private readonly feedMixer: Mixer;
  private readonly rings: Planes;
  private readonly ringFrames: number;
  private readonly states: Float32Array;
  private readonly poles: { readonly a1: number; readonly a2: number };
  private readonly retuneFrames: number;
  private current: TapTable;
  private fadingOut: TapTable;
  private pending: FdnTuning | null = null;
  private fadeLeft = 0;
  private writeAt = 0;

  constructor(arena: Arena, setup: FdnSetup, tuning: FdnTuning) {
    const { pathCount, sampleRate } = tuning;
    const rowCount = 4 * Math.ceil(pathCount / 4);
    const random = new Random(1);
    const createTable = (): TapTable => {
      const table = arena.floats(8 * rowCount);
      return { table, delays: new Int32Array(table.buffer, table.byteOffset, table.length), shortestFrames: 0 };
    };
    this.setup = setup;
    this.rowCount = rowCount;
    this.tailFrames = tuning.tailFrames;
    this.taps = arena.planes(2 * rowCount);
    this.tapGains = this.taps.rows.map(() => (random.uniform() < 0.5 ? -1 : 1) / Math.sqrt(pathCount));
    this.paths = this.taps.rows.slice(0, pathCount);
    this.feedback = setup.feedback && arena.copyOf(setup.feedback.flat().map((gain) => gain * Math.sqrt(pathCount)));
    this.feeds = arena.planes(pathCount);
    this.ringFrames = Math.ceil(longestDelayS(pathCount) * sampleRate) + REPEATED_FRAMES;
    this.rings = arena.planes(rowCount, this.ringFrames + REPEATED_FRAMES);
    this.states = arena.floats(4 * rowCount);
    this.retuneFrames = Math.round(RETUNE_S * sampleRate);
    this.current = createTable();
    this.fadingOut = createTable();
    this.poles = tuning.paths[0].heard.damping;
    this.feedGains = new Float64Array(setup.feeds[0].length);
    this.feedMixer = new Mixer(setup.feeds, sampleRate, this.normalisedFeedGains(tuning));
    this.load(tuning);
  }

  /** Cross-fades to new delays and damping, keeping the sound that is in the network. It allocates nothing. */
  retune(tuning: FdnTuning): void {
    this.pending = tuning;
    this.tailFrames = tuning.tailFrames;
    this.feedMixer.setMatrix(this.setup.feeds, this.normalisedFeedGains(tuning));
  }

  process(input: readonly Float32Array[], frames: number): void {
    this.feedMixer.process(input, this.feeds.rows, frames);
    for (let done = 0; done < frames; ) {
      if (this.pending && this.fadeLeft === 0) {
        this.load(this.pending);
        this.fadeLeft = this.retuneFrames;
      }
      let count = Math.min(frames - done, CHUNK_FRAMES, this.current.shortestFrames, this.ringFrames - this.writeAt);
      if (this.fadeLeft > 0) count = Math.min(count, this.fadeLeft, this.fadingOut.shortestFrames);
      this.readChunk(done, count);
      this.writeChunk(done, count);
      done += count;
    }
  }

  reset(): void {
    if (this.pending) this.load(this.pending);
    this.feedMixer.finishRamp();
    clearPlanes(this.rings);
    this.states.fill(0);
    this.fadeLeft = 0;
    this.writeAt = 0;
  }

  private normalisedFeedGains({ bandPowerGains }: FdnTuning): Float64Array {
    const { bandShares } = this.setup;
    let power = 0;
    for (let band = 0; band < bandShares.length; band++) power += bandShares[band] * bandPowerGains[band];
    return this.feedGains.fill(1 / Math.sqrt(power));
  }

  private load({ paths }: FdnTuning): void {
    const next = this.fadingOut;
    next.shortestFrames = this.ringFrames;
    for (let row = 0; row < 2 * this.rowCount; row++) {
      if (row % this.rowCount >= paths.length) continue;
      const { delayFrames, damping } = paths[row % this.rowCount][row < this.rowCount ? 'heard' : 'fedBack'];
      next.delays[4 * row] = delayFrames;
      next.table[4 * row + 1] = this.tapGains[row] * damping.b0;
      next.table[4 * row + 2] = this.tapGains[row] * damping.b1;
      next.table[4 * row + 3] = this.tapGains[row] * damping.b2;
      next.shortestFrames = Math.min(next.shortestFrames, delayFrames);
    }
    this.fadingOut = this.current;
    this.current = next;
    this.pending = null;
  }

  private readChunk(at: number, count: number): void {
    const { taps, poles } = this;
    const target = taps.pointer + 4 * at;
    const oldShare = this.fadeLeft / this.retuneFrames;
    const step = this.fadeLeft > 0 ? 1 / this.retuneFrames : 0;
    this.read(this.current, target, count, 1 - oldShare, step, 0);
    if (this.fadeLeft > 0) {
      this.read(this.fadingOut, target, count, oldShare, -step, 1);
      this.fadeLeft -= count;
    }
    kernels.dampPaths(target, taps.strideBytes, 2 * this.rowCount, count, poles.a1, poles.a2, this.states.byteOffset);
  }

  private read({ table }: TapTable, target: number, count: number, gain: number, step: number, adds: 0 | 1): void {
    const { rings, ringFrames, writeAt, taps } = this;
    // biome-ignore format: one argument a line would hide the three groups.
    kernels.readPaths(
      rings.pointer, rings.strideBytes, ringFrames, writeAt,
      table.byteOffset, 2 * this.rowCount, target, taps.strideBytes,
      count, gain, step, adds,
    );
  }

  private writeChunk(at: number, count: number): void {
    const { taps, feeds, feedback, rings, writeAt } = this;
    const ring = rings.pointer + 4 * writeAt;
    const fedBack = taps.rows[this.rowCount].byteOffset + 4 * at;
    const fed = feeds.pointer + 4 * at;
    if (feedback) {
      kernels.mixPathsByMatrix(
        fedBack,
        fed,
        taps.strideBytes,
        ring,
        rings.strideBytes,
        count,
        feedback.byteOffset,
        this.paths.length,
      );
    } else {
      kernels.mixPaths(fedBack, fed, taps.strideBytes, ring, rings.strideBytes, count);
    }
    for (let row = 0; writeAt < REPEATED_FRAMES && row < this.paths.length; row++) {
      const from = ring + row * rings.strideBytes;
      kernels.copySamples(from, from + 4 * this.ringFrames, Math.min(count, REPEATED_FRAMES - writeAt));
    }
    this.writeAt = (writeAt + count) % this.ringFrames;
  }
}
