/**
 * Automation of parameters that a running stage cannot change, such as those that shape a filter. One copy of the
 * stage is made for each setting along the lanes, and the output crossfades from copy to copy. A copy runs only from
 * shortly before it is heard.
 */
import { countUpTo } from '../core/automation.ts';
import type { Stage, StageContext } from '../core/stage.ts';
import type { Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import type { SettingsPath } from './settings-path.ts';
import { TimedStage } from './timed-stage.ts';

const TURN_FRAMES = 256;
/** A copy's filters and estimates get this long to settle. */
const WARM_UP_S = 0.5;

const itself = (timesS: Float64Array, index: number): number => timesS[index];

export class CrossfadedStage extends TimedStage {
  readonly inspect?: () => object;
  private readonly copies: readonly Stage[];
  private readonly path: SettingsPath;
  private readonly upstreamFrames: number;
  private readonly scratch: Planes;
  private readonly isRunning: Uint8Array;
  /** Each copy's share of the output, at the start and the end of this turn. */
  private readonly from: Float32Array;
  private readonly to: Float32Array;
  private turnStart = 0;
  private turnFrames = 1;
  /** From the frame that comes out to the one that the copies count as their next input. */
  private countOffset: number;

  constructor(copies: readonly Stage[], context: StageContext, path: SettingsPath) {
    super(context, copies[0].latencyFrames);
    this.copies = copies;
    this.path = path;
    this.upstreamFrames = context.upstreamLatencyFrames;
    this.countOffset = -this.frame;
    this.scratch = context.arena.planes(context.output.speakers.length);
    this.isRunning = new Uint8Array(copies.length);
    this.from = new Float32Array(copies.length);
    this.to = new Float32Array(copies.length);
    this.aimAt(this.frame);
    if (copies[0].inspect) this.inspect = (): object => copies[this.to.indexOf(Math.max(...this.to))].inspect?.() ?? {};
  }

  get tailFrames(): number {
    return this.copies.reduce((longest, copy) => Math.max(longest, copy.tailFrames), 0);
  }

  override locate(frame: number): void {
    super.locate(frame);
    for (let i = 0; i < this.copies.length; i++) this.copies[i].locate?.(frame);
  }

  protected restart(startFrame: number): void {
    this.countOffset = startFrame - this.frame;
    this.isRunning.fill(0);
    this.aimAt(this.frame);
  }

  protected turn(hasJumped: boolean): number {
    const { copies, isRunning, from, to, frame, sampleRate } = this;
    const { timesS, indices } = this.path;
    const end = (Math.floor(frame / TURN_FRAMES) + (hasJumped ? 8 : 1)) * TURN_FRAMES;
    from.set(to);
    const passed = this.aimAt(end);
    const lastNeeded = countUpTo(timesS, itself, (end + this.latencyFrames) / sampleRate + WARM_UP_S);
    for (let copy = 0; copy < copies.length; copy++) {
      let isNeeded = from[copy] > 0 || to[copy] > 0;
      for (let i = passed; !isNeeded && i <= lastNeeded && i < indices.length; i++) isNeeded = indices[i] === copy;
      if (isNeeded && !isRunning[copy]) {
        copies[copy].locate?.(frame + this.latencyFrames + this.upstreamFrames);
        copies[copy].reset(frame + this.countOffset);
      }
      isRunning[copy] = Number(isNeeded);
    }
    this.turnStart = frame;
    this.turnFrames = end - frame;
    return end;
  }

  protected run(input: Planes, output: Planes, frames: number): void {
    const { copies, scratch, from, to } = this;
    const firstStep = this.frame - this.turnStart + 1;
    for (let row = 0; row < output.rows.length; row++) kernels.clearSamples(output.rows[row].byteOffset, frames);
    for (let copy = 0; copy < copies.length; copy++) {
      if (!this.isRunning[copy]) continue;
      copies[copy].process(input, scratch, frames);
      const step = (to[copy] - from[copy]) / this.turnFrames;
      for (let row = 0; row < output.rows.length; row++)
        kernels.addRamped(
          scratch.rows[row].byteOffset,
          output.rows[row].byteOffset,
          frames,
          from[copy],
          step,
          firstStep,
        );
    }
  }

  /** Sets `to` for this frame, and returns how many of the path's times have passed. */
  private aimAt(frame: number): number {
    const { timesS, indices } = this.path;
    const timeS = frame / this.sampleRate;
    const passed = countUpTo(timesS, itself, timeS);
    const before = Math.max(0, passed - 1);
    const after = Math.min(passed, timesS.length - 1);
    const progress = after > before ? (timeS - timesS[before]) / (timesS[after] - timesS[before]) : 0;
    this.to.fill(0);
    this.to[indices[before]] += 1 - progress;
    this.to[indices[after]] += progress;
    return passed;
  }
}
