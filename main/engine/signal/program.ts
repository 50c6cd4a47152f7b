/** The chain at work on a feed: what an export would hold. */
import type { Chain } from '../../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import type { PlannedStage } from '../../../dsp/core/plan.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import type { Feed } from '../sources/feed.ts';
import { fade } from './fade.ts';
import { Handover, type Lane, PRE_ROLL_FADE_S, PRE_ROLL_S, WARM_UP_S } from './handover.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** A cue file belongs to certain samples of the source, so its stage must get those, in order and unchanged. */
export function followsSource({ active, values }: PlannedStage): boolean {
  return active && Boolean(values.cues);
}

class ChainLane implements Lane {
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
    this.fadeProgress = sourceFrame === 0 || chain.links.some(({ planned }) => followsSource(planned)) ? 1 : 0;
    chain.reset(sourceFrame);
  }

  run(frames: number): Rows {
    const { chain } = this;
    this.feed.read(this.frame + chain.latencyFrames, chain.input.rows, frames);
    fade(chain.input.rows, frames, this.fadeProgress, this.fadeStep);
    this.fadeProgress += frames * this.fadeStep;
    chain.run(frames);
    this.frame += frames;
    return chain.output.rows;
  }
}

export class Program {
  readonly feed: Feed;
  /** The newest, which may still be warming up. */
  chain: Chain;
  private readonly arena = new Arena();
  private readonly lanes: Handover<ChainLane>;
  private readonly ring: Ring;

  constructor(chain: Chain, feed: Feed, heardFrame: number) {
    this.feed = feed;
    this.chain = chain;
    this.lanes = new Handover(new ChainLane(chain, feed, heardFrame), chain.sampleRate);
    this.ring = new Ring(this.arena, chain.output.rows.length, historyFrames(chain.sampleRate), this.lanes.frame);
  }

  /** The chain's output, lined up with the feed. It runs the chain as far as it must. */
  read(frame: number, rows: Rows, frames: number): void {
    const { ring } = this;
    while (ring.end < frame + frames) {
      const count = Math.min(MAX_BLOCK_FRAMES, frame + frames - ring.end);
      ring.write(this.lanes.run(count), count);
    }
    ring.read(frame, rows, frames);
  }

  /** Fades to a chain with the same layouts. */
  async replace(chain: Chain): Promise<void> {
    const old = this.chain;
    this.chain = chain;
    const lane = new ChainLane(chain, this.feed, this.ring.end);
    await this.lanes.to(lane, this.ring.end + Math.round(WARM_UP_S * chain.sampleRate));
    old.dispose();
  }

  finishHandover(): void {
    this.lanes.finish();
  }

  dispose(): void {
    this.chain.dispose();
    this.arena.dispose();
  }
}
