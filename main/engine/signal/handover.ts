/** Replaces running audio processing without a click: the new warms up on the recent past, then fades in. */
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { crossFade } from './fade.ts';
import type { Rows } from './ring.ts';

/** How much of the past a new lane hears before it is heard. */
export const PRE_ROLL_S = 0.15;
/** The pre-roll fades in, so that no cut rings on in a filter or a room. */
export const PRE_ROLL_FADE_S = 0.05;
/** The time that it is given to do so, in small steps between the blocks being played. */
export const WARM_UP_S = 0.04;
const FADE_S = 0.03;

/** Something that makes a stream in order. Frame numbers leave latency out, so all lanes line up. */
export interface Lane {
  /** The number of the next frame that it will make. */
  readonly frame: number;
  /** The rows are the lane's own, and the caller may change them. */
  run(frames: number): Rows;
}

export function runUpTo(lane: Lane, frame: number): void {
  while (lane.frame < frame) lane.run(Math.min(MAX_BLOCK_FRAMES, frame - lane.frame));
}

export class Handover<Playing extends Lane> implements Lane {
  private current: Playing;
  private next: { readonly lane: Playing; readonly fadeFrame: number; readonly done: () => void } | null = null;
  private readonly fadeFrames: number;

  constructor(lane: Playing, sampleRate: number) {
    this.current = lane;
    this.fadeFrames = Math.round(FADE_S * sampleRate);
  }

  get frame(): number {
    return this.current.frame;
  }

  get isChanging(): boolean {
    return this.next !== null;
  }

  /** The lane that is heard now. */
  get lane(): Playing {
    return this.next && this.frame > this.next.fadeFrame ? this.next.lane : this.current;
  }

  /** Starts to fade at `fadeFrame`, and settles when the old lane is no longer used. One at a time. */
  to(lane: Playing, fadeFrame: number): Promise<void> {
    return new Promise((done) => {
      this.next = { lane, fadeFrame, done };
    });
  }

  /** Completes a handover at once, for when nothing is heard any more. */
  finish(): void {
    if (!this.next) return;
    this.current = this.next.lane;
    this.next.done();
    this.next = null;
  }

  run(frames: number): Rows {
    const { next, frame, fadeFrames } = this;
    const rows = this.current.run(frames);
    if (!next) return rows;
    const { lane, fadeFrame } = next;
    if (frame + frames <= fadeFrame) {
      // Each block does its share of what the new lane has left to catch up.
      const share = Math.ceil(((fadeFrame - lane.frame) * frames) / (fadeFrame - frame));
      runUpTo(lane, Math.min(frame + frames, lane.frame + share));
      return rows;
    }
    runUpTo(lane, frame);
    const nextRows = lane.run(frames);
    crossFade(rows, nextRows, frames, (frame - fadeFrame) / fadeFrames, 1 / fadeFrames);
    if (frame + frames >= fadeFrame + fadeFrames) this.finish();
    return nextRows;
  }
}
