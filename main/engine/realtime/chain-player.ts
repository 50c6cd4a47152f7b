/** Runs the chain on a feed, and keeps its recent output: what an export would hold. */
import type { Chain } from '../../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { followsSource } from '../../../dsp/core/plan.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { Crossfader, PRE_ROLL_FADE_S, PRE_ROLL_S, type Renderer, WARM_UP_S } from './crossfader.ts';
import { fade } from './fade.ts';
import type { Feed } from './feed.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** A multiple of every transform's hop. */
const GRID_FRAMES = 2 ** 16;

class ChainRenderer implements Renderer {
  readonly chain: Chain;
  frame: number;
  private readonly feed: Feed;
  private readonly fadeStep: number;
  private fadeProgress: number;

  /** It will be heard from `heardFrame` on. */
  constructor(chain: Chain, feed: Feed, heardFrame: number) {
    const startFrame = Math.max(feed.firstFrame, heardFrame - Math.round(PRE_ROLL_S * chain.sampleRate));
    const sourceFrame = feed.sourceFrameAt(startFrame);
    this.chain = chain;
    this.feed = feed;
    this.frame = startFrame - chain.latencyFrames;
    this.fadeStep = 1 / (PRE_ROLL_FADE_S * chain.sampleRate);
    this.fadeProgress = sourceFrame <= 0 || chain.links.some(({ planned }) => followsSource(planned)) ? 1 : 0;
    // Before a stem begins, its stages count from a frame that gives them the same hops as an export.
    chain.reset(sourceFrame < 0 ? sourceFrame & (GRID_FRAMES - 1) : sourceFrame);
  }

  run(frames: number): Rows {
    const { chain } = this;
    this.feed.read(this.frame + chain.latencyFrames, chain.input.rows, frames);
    // Automation follows the source round a loop.
    chain.locate(this.feed.sourceFrameAt(this.frame + chain.latencyFrames));
    fade(chain.input.rows, frames, this.fadeProgress, this.fadeStep);
    this.fadeProgress += frames * this.fadeStep;
    chain.runUnchecked(frames);
    this.frame += frames;
    return chain.output.rows;
  }
}

export class ChainPlayer {
  readonly feed: Feed;
  /** The newest, which may still be warming up. */
  chain: Chain;
  private readonly arena = new Arena();
  private readonly crossfader: Crossfader<ChainRenderer>;
  private readonly ring: Ring;

  constructor(chain: Chain, feed: Feed, heardFrame: number, keptFrames: number = historyFrames(chain.sampleRate)) {
    this.feed = feed;
    this.chain = chain;
    this.crossfader = new Crossfader(new ChainRenderer(chain, feed, heardFrame), chain.sampleRate);
    this.ring = new Ring(this.arena, chain.output.rows.length, keptFrames, this.crossfader.frame);
  }

  /** The chain's output, lined up with the feed. It runs the chain as far as it must. */
  read(frame: number, rows: Rows, frames: number): void {
    const { ring } = this;
    while (ring.end < frame + frames) {
      const count = Math.min(MAX_BLOCK_FRAMES, frame + frames - ring.end);
      ring.write(this.crossfader.run(count), count);
    }
    ring.read(frame, rows, frames);
  }

  /** The source as it was before any chain. */
  readSource(frame: number, rows: Rows, frames: number): void {
    if (this.feed.readUnprocessed) this.feed.readUnprocessed(frame, rows, frames);
    else this.feed.read(frame, rows, frames);
  }

  /** Fades to a chain with the same layouts. */
  async replace(chain: Chain): Promise<void> {
    const old = this.chain;
    this.chain = chain;
    const renderer = new ChainRenderer(chain, this.feed, this.ring.end);
    await this.crossfader.fadeTo(renderer, this.ring.end + Math.round(WARM_UP_S * chain.sampleRate));
    old.dispose();
  }

  finishCrossfade(): void {
    this.feed.finishCrossfades?.();
    this.crossfader.finish();
  }

  dispose(): void {
    this.chain.dispose();
    this.arena.dispose();
  }
}
