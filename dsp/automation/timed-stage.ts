/** The clock that automated stages share: it cuts each block at times that do not depend on the block size. */
import type { Stage, StageContext } from '../core/stage.ts';
import type { Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';

function copyRows(from: Planes, fromFrame: number, to: Planes, toFrame: number, frames: number): void {
  for (let row = 0; row < from.rows.length; row++)
    kernels.copySamples(from.rows[row].byteOffset + 4 * fromFrame, to.rows[row].byteOffset + 4 * toFrame, frames);
}

export abstract class TimedStage implements Stage {
  readonly latencyFrames: number;
  protected readonly sampleRate: number;
  /** Of the audio that comes out next, so a lane acts on the sound of its own time whatever the latency. */
  protected frame: number;
  private readonly delayFrames: number;
  private readonly input: Planes;
  private readonly output: Planes;
  private turnFrame = Number.NEGATIVE_INFINITY;
  private hasJumped = false;

  constructor({ arena, input, output, sampleRate, upstreamLatencyFrames }: StageContext, latencyFrames: number) {
    this.latencyFrames = latencyFrames;
    this.sampleRate = sampleRate;
    this.delayFrames = upstreamLatencyFrames + latencyFrames;
    this.frame = -this.delayFrames;
    this.input = arena.planes(input.speakers.length);
    this.output = arena.planes(output.speakers.length);
  }

  abstract get tailFrames(): number;

  locate(frame: number): void {
    if (frame - this.delayFrames === this.frame) return;
    this.frame = frame - this.delayFrames;
    this.turnFrame = this.frame;
    this.hasJumped = true;
  }

  reset(startFrame: number): void {
    this.turnFrame = this.frame;
    this.hasJumped = false;
    this.restart(startFrame);
  }

  process(input: Planes, output: Planes, frames: number): void {
    for (let done = 0; done < frames; ) {
      if (this.frame >= this.turnFrame) {
        this.turnFrame = this.turn(this.hasJumped);
        this.hasJumped = false;
      }
      const count = Math.min(frames - done, this.turnFrame - this.frame);
      if (done > 0) copyRows(input, done, this.input, 0, count);
      this.run(done > 0 ? this.input : input, done > 0 ? this.output : output, count);
      if (done > 0) copyRows(this.output, 0, output, done, count);
      this.frame += count;
      done += count;
    }
  }

  /** Forgets all audio, and takes the values of `frame` at once. */
  protected abstract restart(startFrame: number): void;
  /** Sets the course from `frame` on, and returns the later frame at which to do so again. */
  protected abstract turn(hasJumped: boolean): number;
  protected abstract run(input: Planes, output: Planes, frames: number): void;
}
