/** Automation of `live` parameters, which the running stage ramps itself. */
import { type Automation, countUpTo, type Lane, valueAt } from '../core/automation.ts';
import type { ParamValue, ParamValues } from '../core/params.ts';
import type { Stage, StageContext } from '../core/stage.ts';
import type { Planes } from '../kernels/arena.ts';
import { TimedStage } from './timed-stage.ts';

/** A gliding stage is given a new target this often: 0.7 ms at 48 kHz. */
const GLIDE_FRAMES = 32;
/** A jump in time, such as the end of a loop, takes this long. */
const JUMP_S = 0.01;

/** The values to send to `update`, each with what `designUpdate` made of it, and when. */
export interface UpdateSchedule {
  readonly updates: readonly { readonly values: ParamValues; readonly design: unknown }[];
  /** From `frames[i]` on, `updates[indices[i + 1]]` holds. Before the first, `updates[indices[0]]` does. */
  readonly frames: Float64Array;
  readonly indices: Uint16Array;
}

abstract class SteeredStage extends TimedStage {
  readonly inspect?: () => object;
  protected readonly stage: Stage;

  constructor(stage: Stage, context: StageContext) {
    super(context, stage.latencyFrames);
    this.stage = stage;
    this.inspect = stage.inspect?.bind(stage);
  }

  get tailFrames(): number {
    return this.stage.tailFrames;
  }

  get failure(): string | null {
    return this.stage.failure ?? null;
  }

  protected run(input: Planes, output: Planes, frames: number): void {
    this.stage.process(input, output, frames);
  }
}

/** Follows its lanes to the sample. */
export class GlidingStage extends SteeredStage {
  private readonly names: readonly string[];
  private readonly lanes: readonly Lane[];
  private readonly values: Record<string, ParamValue>;

  constructor(stage: Stage, context: StageContext, values: ParamValues, automation: Automation) {
    super(stage, context);
    this.names = Object.keys(automation);
    this.lanes = Object.values(automation);
    this.values = { ...values };
  }

  protected restart(startFrame: number): void {
    this.glideTo(this.frame);
    this.stage.reset(startFrame);
  }

  protected turn(hasJumped: boolean): number {
    const earliest = this.frame + (hasJumped ? JUMP_S * this.sampleRate : 0);
    const target = (Math.floor(earliest / GLIDE_FRAMES) + 1) * GLIDE_FRAMES;
    this.glideTo(target);
    return target;
  }

  private glideTo(frame: number): void {
    const { names, lanes, values } = this;
    let hasMoved = false;
    for (let i = 0; i < names.length; i++) {
      // A ramp reaches its target on its last frame.
      const value = valueAt(lanes[i], (frame - 1) / this.sampleRate);
      hasMoved ||= value !== values[names[i]];
      values[names[i]] = value;
    }
    if (hasMoved) this.stage.glide?.(values, Math.max(1, frame - this.frame));
  }
}

const itself = (frames: Float64Array, index: number): number => frames[index];

/** Follows its lanes in small steps, which the stage's own ramps join. */
export class ScheduledStage extends SteeredStage {
  private readonly schedule: UpdateSchedule;
  private current = -1;

  constructor(stage: Stage, context: StageContext, schedule: UpdateSchedule) {
    super(stage, context);
    this.schedule = schedule;
  }

  protected restart(startFrame: number): void {
    this.turn();
    this.stage.reset(startFrame);
  }

  protected turn(): number {
    const { frames, indices, updates } = this.schedule;
    const passed = countUpTo(frames, itself, this.frame);
    const index = indices[passed];
    if (index !== this.current) this.stage.update?.(updates[index].values, updates[index].design);
    this.current = index;
    return passed < frames.length ? frames[passed] : Number.POSITIVE_INFINITY;
  }
}
