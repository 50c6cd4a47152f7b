/** Runs each stem's chain and sums the stems, so that the project's chain sees one source. */
import { Mixer } from '../../../dsp/blocks/mixer.ts';
import type { Chain } from '../../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import type { SignalFormat } from '../../plan/processing.ts';
import { ChainPlayer } from './chain-player.ts';
import { PRE_ROLL_S } from './crossfader.ts';
import type { Feed } from './feed.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** To the mix's speakers, with the stem's gain: from its chain, and from its file. */
export interface StemLevels {
  readonly processed: Matrix;
  readonly unprocessed: Matrix;
}

export interface StemSetup {
  /** The feed frees it. */
  readonly chain: Chain;
  readonly startFrame: number;
  readonly levels: StemLevels;
}

/** One stem's channels of the files' feed, on the stem's own time. */
function stemFeed(files: Feed, firstChannel: number, startFrame: number): Feed {
  return {
    firstFrame: files.firstFrame,
    endFrame: null,
    leadFrames: files.leadFrames,
    prepare: (): boolean => true,
    read: (frame, rows, frames): void => files.read(frame, rows, frames, firstChannel),
    sourceFrameAt: (frame): number => files.sourceFrameAt(frame) - startFrame,
    dispose: (): void => {},
  };
}

class Stem {
  readonly player: ChainPlayer;
  readonly processed: Mixer;
  readonly unprocessed: Mixer;
  readonly processedRows: Rows;
  readonly unprocessedRows: Rows;

  constructor({ chain, levels }: StemSetup, feed: Feed, heardFrame: number, scratch: Rows) {
    this.player = new ChainPlayer(chain, feed, heardFrame, MAX_BLOCK_FRAMES);
    this.processed = new Mixer(levels.processed, chain.sampleRate);
    this.unprocessed = new Mixer(levels.unprocessed, chain.sampleRate);
    this.processedRows = scratch.slice(0, chain.output.rows.length);
    this.unprocessedRows = scratch.slice(0, chain.input.rows.length);
  }
}

export class MixFeed implements Feed {
  readonly firstFrame: number;
  readonly leadFrames: number;
  /** Every stem's channels, side by side. */
  readonly files: Feed;
  private ownsFiles = true;
  private readonly arena = new Arena();
  private readonly stems: readonly Stem[];
  /** The sum of the stems' chains, then the sum of their files. */
  private readonly sums: Rows;
  private readonly placed: Rows;
  private readonly ring: Ring;

  constructor(files: Feed, stems: readonly StemSetup[], { sampleRate, layout }: SignalFormat, heardFrame: number) {
    const { arena } = this;
    const widths = stems.flatMap(({ chain }) => [chain.input.rows.length, chain.output.rows.length]);
    const scratch = arena.planes(Math.max(...widths)).rows;
    let channelCount = 0;
    this.files = files;
    this.firstFrame = files.firstFrame;
    this.leadFrames = files.leadFrames;
    this.stems = stems.map((stem) => {
      const feed = stemFeed(files, channelCount, stem.startFrame);
      channelCount += stem.chain.input.rows.length;
      return new Stem(stem, feed, heardFrame, scratch);
    });
    this.sums = arena.planes(2 * layout.speakers.length).rows;
    this.placed = arena.planes(layout.speakers.length).rows;
    const startFrame = Math.max(files.firstFrame, heardFrame - Math.round(PRE_ROLL_S * sampleRate));
    this.ring = new Ring(arena, this.sums.length, historyFrames(sampleRate), startFrame);
  }

  get endFrame(): number | null {
    return this.files.endFrame;
  }

  get tailFrames(): number {
    let frames = 0;
    for (let i = 0; i < this.stems.length; i++) frames = Math.max(frames, this.stems[i].player.chain.tailFrames);
    return frames;
  }

  playerOf(stem: number): ChainPlayer {
    return this.stems[stem].player;
  }

  setLevels(stem: number, levels: StemLevels): void {
    this.stems[stem].processed.setMatrix(levels.processed);
    this.stems[stem].unprocessed.setMatrix(levels.unprocessed);
  }

  /** For a mix that takes over from this one, and then frees the files' feed. */
  handOverFiles(): Feed {
    this.ownsFiles = false;
    return this.files;
  }

  prepare(frame: number): boolean {
    return this.files.prepare(frame);
  }

  read(frame: number, rows: Rows, frames: number): void {
    this.mixUpTo(frame + frames);
    this.ring.read(frame, rows, frames);
  }

  readUnprocessed(frame: number, rows: Rows, frames: number): void {
    this.mixUpTo(frame + frames);
    this.ring.read(frame, rows, frames, this.placed.length);
  }

  sourceFrameAt(frame: number): number {
    return this.files.sourceFrameAt(frame);
  }

  finishCrossfades(): void {
    for (const { player } of this.stems) player.finishCrossfade();
  }

  dispose(): void {
    for (const { player } of this.stems) player.dispose();
    if (this.ownsFiles) this.files.dispose();
    this.arena.dispose();
  }

  private mixUpTo(endFrame: number): void {
    const { ring, stems, sums, placed } = this;
    while (ring.end < endFrame) {
      const frames = Math.min(MAX_BLOCK_FRAMES, endFrame - ring.end);
      for (let row = 0; row < sums.length; row++) kernels.clearSamples(sums[row].byteOffset, frames);
      for (let i = 0; i < stems.length; i++) {
        const stem = stems[i];
        stem.player.read(ring.end, stem.processedRows, frames);
        this.add(stem.processed, stem.processedRows, 0, frames);
        stem.player.feed.read(ring.end, stem.unprocessedRows, frames);
        this.add(stem.unprocessed, stem.unprocessedRows, placed.length, frames);
      }
      ring.write(sums, frames);
    }
  }

  private add(mixer: Mixer, rows: Rows, firstSum: number, frames: number): void {
    const { placed, sums } = this;
    mixer.process(rows, placed, frames);
    for (let row = 0; row < placed.length; row++)
      kernels.addScaled(placed[row].byteOffset, sums[firstSum + row].byteOffset, frames, 1);
  }
}
