/** Replaces running audio processing without a click: the new renderer is primed with recent input, then crossfaded in. */
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { crossFade } from './fade.ts';
import type { Rows } from './ring.ts';

/** How much earlier input a new renderer processes before it is heard. */
export const PRE_ROLL_S = 0.15;
/** The pre-roll fades in, so that no cut rings on in a filter or a room. */
export const PRE_ROLL_FADE_S = 0.05;
/** The time that it is given to do so, in small steps between the blocks being played. */
export const WARM_UP_S = 0.04;
const FADE_S = 0.03;

/** Makes a stream block by block. Frame numbers leave latency out, so all renderers line up. */
export interface Renderer {
  /** The number of the next frame that it will make. */
  readonly frame: number;
  /** The rows are the renderer's own, and the caller may change them. */
  run(frames: number): Rows;
}

export function runUpTo(renderer: Renderer, frame: number): void {
  while (renderer.frame < frame) renderer.run(Math.min(MAX_BLOCK_FRAMES, frame - renderer.frame));
}

export class Crossfader<Playing extends Renderer> implements Renderer {
  private current: Playing;
  private next: { readonly renderer: Playing; readonly fadeFrame: number; readonly done: () => void } | null = null;
  private readonly fadeFrames: number;

  constructor(renderer: Playing, sampleRate: number) {
    this.current = renderer;
    this.fadeFrames = Math.round(FADE_S * sampleRate);
  }

  get frame(): number {
    return this.current.frame;
  }

  get isChanging(): boolean {
    return this.next !== null;
  }

  /** The renderer that is heard now. */
  get audible(): Playing {
    return this.next && this.frame > this.next.fadeFrame ? this.next.renderer : this.current;
  }

  /** Starts to fade at `fadeFrame`, and settles when the old renderer is no longer used. One at a time. */
  fadeTo(renderer: Playing, fadeFrame: number): Promise<void> {
    return new Promise((done) => {
      this.next = { renderer, fadeFrame, done };
    });
  }

  /** Completes a crossfade at once, for when nothing is heard any more. */
  finish(): void {
    if (!this.next) return;
    this.current = this.next.renderer;
    this.next.done();
    this.next = null;
  }

  run(frames: number): Rows {
    const { next, frame, fadeFrames } = this;
    const rows = this.current.run(frames);
    if (!next) return rows;
    const { renderer, fadeFrame } = next;
    if (frame + frames <= fadeFrame) {
      // Each block does its share of what the new renderer has left to catch up.
      const share = Math.ceil(((fadeFrame - renderer.frame) * frames) / (fadeFrame - frame));
      runUpTo(renderer, Math.min(frame + frames, renderer.frame + share));
      return rows;
    }
    runUpTo(renderer, frame);
    const nextRows = renderer.run(frames);
    crossFade(rows, nextRows, frames, (frame - fadeFrame) / fadeFrames, 1 / fadeFrames);
    if (frame + frames >= fadeFrame + fadeFrames) this.finish();
    return nextRows;
  }
}
