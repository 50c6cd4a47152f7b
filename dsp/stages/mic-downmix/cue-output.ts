/** Hands the cues on: to a decoder straight after the downmix, and to a file. */
import { PeriphonError } from '../../core/errors.ts';
import { MAX_BLOCK_FRAMES } from '../../core/limits.ts';
import type { Sidecar } from '../../core/stage.ts';
import type { Arena } from '../../kernels/arena.ts';
import { type CueFormat, type CueTrack, cuePeriodFrames, cuesPerFrame } from '../cue-decode/cues/cues.ts';
import { Fingerprinter } from '../cue-decode/cues/fingerprint.ts';
import { CueWriter } from '../cue-decode/cues/write.ts';

/** The decoder reads two cue frames behind the newest, once a whole block has been encoded. */
const SPARE_FRAMES = 4;

export interface CueSource {
  /** Throws if the stage's settings have no cues. */
  liveCues(): CueTrack;
}

export class CueOutput implements CueTrack, Sidecar {
  readonly format: CueFormat;
  /** Until something asks for them, the cues need not be worked out. */
  isWanted = false;
  private readonly obstacle: string | null;
  private readonly ring: readonly Int8Array[];
  private readonly fingerprinter: Fingerprinter;
  private writer: CueWriter | null = null;

  constructor(arena: Arena, format: CueFormat, obstacle: string | null) {
    const periodFrames = cuePeriodFrames(format);
    this.format = format;
    this.obstacle = obstacle;
    const length = Math.ceil(MAX_BLOCK_FRAMES / periodFrames) + SPARE_FRAMES;
    this.ring = Array.from({ length }, () => new Int8Array(cuesPerFrame(format)));
    this.fingerprinter = new Fingerprinter(arena, periodFrames, (_, mark) => this.writer?.addMark(mark));
  }

  demand(): this {
    if (this.obstacle) throw new PeriphonError(this.obstacle);
    this.isWanted = true;
    return this;
  }

  frame(index: number): Int8Array {
    return this.ring[Math.max(0, index) % this.ring.length];
  }

  /** Call it once `frame(index)` is filled. */
  finishFrame(index: number): void {
    this.writer?.addFrame(this.frame(index));
  }

  addAudio(rows: readonly Float32Array[], frames: number): void {
    if (this.writer) this.fingerprinter.process(rows, frames);
  }

  /** The next downmix frame is this frame of the source. */
  reset(sourceFrame: number): void {
    for (const cues of this.ring) cues.fill(0);
    this.fingerprinter.reset(sourceFrame);
  }

  begin(): void {
    this.demand();
    this.writer = new CueWriter(this.format);
  }

  take(): Uint8Array {
    return this.writer?.take() ?? new Uint8Array();
  }

  end(sourceFrames: number): Uint8Array {
    const bytes = this.writer?.end(sourceFrames) ?? new Uint8Array();
    this.writer = null;
    return bytes;
  }
}
