/** The convolution with the head, following its pose. */
import { Convolver } from '../../blocks/convolver.ts';
import { HeadFilters } from '../../blocks/head/filters.ts';
import { LATE_START_S } from '../../blocks/head/head.ts';
import { type Pose, Rotation } from '../../blocks/head/rotation.ts';
import { clamp, retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import { nearestFftSize } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { BinauralDesign } from './design.ts';
import { MirroredFilters } from './mirrored-filters.ts';

/** The latency, and the time between two poses. */
const HOP_S = 512 / 48_000;
/** Poses arrive in steps, which this smooths into a turn. */
const POSE_HALF_LIFE_S = 0.008;
/** Faster than a neck: a jump of the pose becomes a quick turn. */
const FASTEST_TURN_DEG_PER_S = 900;
const SMALLEST_STEP_DEG = 0.02;

export class Ears {
  readonly hopFrames: number;
  /** The frames before the earliest onset. */
  readonly leadFrames: number;
  readonly tapCount: number;
  readonly pose = new Rotation();
  private readonly target = new Rotation();
  private readonly filters: MirroredFilters;
  private readonly early: Convolver;
  /** The room that a head was measured in. It is too long to follow the pose, and too diffuse to need to. */
  private readonly late: { readonly convolver: Convolver; readonly output: Planes } | null = null;
  private readonly hopS: number;

  constructor(arena: Arena, design: BinauralDesign, mirrors: readonly number[], sampleRate: number, pose: Pose) {
    const { head, speakers, echoes } = design;
    const sources = [...speakers, ...echoes];
    const headFilters = new HeadFilters(arena, head, sampleRate);
    const extraS = Math.max(0, ...sources.map(({ extraWidthS = 0 }) => extraWidthS));
    const tapCount = headFilters.tapCount + Math.ceil(extraS * sampleRate);
    const shape = { inputCount: sources.length, outputCount: 2, tapCount, hopFrames: HOP_S * sampleRate };
    this.filters = new MirroredFilters(arena, headFilters, tapCount, sources, mirrors);
    this.early = new Convolver(arena, shape, true);
    this.early.beforeHop = (): void => this.follow();
    this.hopFrames = this.early.latencyFrames;
    this.hopS = this.hopFrames / sampleRate;
    this.leadFrames = headFilters.leadFrames;
    this.tapCount = tapCount;
    this.turnTo(pose);
    this.arrive();
    if (!head.late || speakers.length === 0) return;

    // The late part starts with silence, which pays for a longer and so quicker hop.
    const lateFilters = new HeadFilters(arena, head, sampleRate, head.late);
    const lateHop = nearestFftSize(this.hopFrames + 0.75 * LATE_START_S * sampleRate);
    const matrix = new MirroredFilters(arena, lateFilters, lateFilters.tapCount, speakers, mirrors).at(new Rotation());
    const advanced = matrix.map((row) => row.map((taps) => taps?.subarray(lateHop - this.hopFrames) ?? null));
    this.late = { convolver: Convolver.of(arena, advanced, lateHop), output: arena.planes(2) };
    this.tapCount = lateFilters.tapCount;
  }

  get filterCount(): number {
    return this.filters.filterCount;
  }

  turnTo(pose: Pose): void {
    this.target.setPose(pose);
  }

  /** From the sums and differences of the speakers and then of the echoes, to mid and side. */
  process(input: readonly Float32Array[], output: readonly Float32Array[], frames: number): void {
    this.early.process(input, output, frames);
    if (!this.late) return;
    const { rows } = this.late.output;
    this.late.convolver.process(input, rows, frames);
    for (let row = 0; row < 2; row++) kernels.addScaled(rows[row].byteOffset, output[row].byteOffset, frames, 1);
  }

  reset(): void {
    this.early.reset();
    this.late?.convolver.reset();
    if (!this.pose.equals(this.target)) this.arrive();
  }

  private arrive(): void {
    this.pose.turnTowards(this.target, 360);
    this.early.setFilters(this.filters.at(this.pose));
  }

  private follow(): void {
    const { pose, target, hopS } = this;
    if (pose.equals(target)) return;
    const stepDeg = pose.angleToDeg(target) * (1 - retentionPerStep(hopS, POSE_HALF_LIFE_S));
    pose.turnTowards(target, clamp(stepDeg, SMALLEST_STEP_DEG, FASTEST_TURN_DEG_PER_S * hopS));
    this.early.fadeTo(this.filters.at(pose));
  }
}
