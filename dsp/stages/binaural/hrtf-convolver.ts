/** Convolves each direction with its HRTF pair, and updates the filters as the listener's head turns. */
import { Convolver } from '../../blocks/convolver.ts';
import { LATE_START_S } from '../../blocks/hrtf/hrtf.ts';
import { HrirInterpolator } from '../../blocks/hrtf/interpolator.ts';
import { type Pose, Rotation } from '../../blocks/rotation.ts';
import { clamp, retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import { nearestFftSize } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { BinauralDesign } from './design.ts';
import { SumDifferenceFilters } from './sum-difference-filters.ts';

/** The latency, and the time between two poses. */
const HOP_S = 512 / 48_000;
/** Poses arrive in steps, which this smooths into a turn. */
const POSE_HALF_LIFE_S = 0.008;
/** Faster than a real head turns, so it limits only jumps of the pose. */
const FASTEST_TURN_DEG_PER_S = 900;
const SMALLEST_STEP_DEG = 0.02;

export class HrtfConvolver {
  readonly hopFrames: number;
  /** The frames before the earliest onset. */
  readonly leadFrames: number;
  readonly tapCount: number;
  readonly pose = new Rotation();
  private readonly target = new Rotation();
  private readonly filters: SumDifferenceFilters;
  private readonly early: Convolver;
  /** The late part of a BRIR. It is too long to follow the pose, and too diffuse to need to. */
  private readonly late: { readonly convolver: Convolver; readonly output: Planes } | null = null;
  private readonly hopS: number;

  constructor(arena: Arena, design: BinauralDesign, mirrors: readonly number[], sampleRate: number, pose: Pose) {
    const { hrtf, speakers, echoes } = design;
    const sources = [...speakers, ...echoes];
    const interpolator = new HrirInterpolator(arena, hrtf, sampleRate);
    const extraS = Math.max(0, ...sources.map(({ extraItdS = 0 }) => extraItdS));
    const tapCount = interpolator.tapCount + Math.ceil(extraS * sampleRate);
    const shape = { inputCount: sources.length, outputCount: 2, tapCount, hopFrames: HOP_S * sampleRate };
    this.filters = new SumDifferenceFilters(arena, interpolator, tapCount, sources, mirrors);
    this.early = new Convolver(arena, shape, true);
    this.early.beforeHop = (): void => this.stepTowardsTarget();
    this.hopFrames = this.early.latencyFrames;
    this.hopS = this.hopFrames / sampleRate;
    this.leadFrames = interpolator.leadFrames;
    this.tapCount = tapCount;
    this.turnTo(pose);
    this.jumpToTarget();
    if (!hrtf.late || speakers.length === 0) return;

    // The late part starts with silence, which hides the latency of a longer, more efficient hop.
    const lateInterpolator = new HrirInterpolator(arena, hrtf, sampleRate, hrtf.late);
    const lateHop = nearestFftSize(this.hopFrames + 0.75 * LATE_START_S * sampleRate);
    const matrix = new SumDifferenceFilters(arena, lateInterpolator, lateInterpolator.tapCount, speakers, mirrors).at(
      new Rotation(),
    );
    const advanced = matrix.map((row) => row.map((taps) => taps?.subarray(lateHop - this.hopFrames) ?? null));
    this.late = { convolver: Convolver.of(arena, advanced, lateHop), output: arena.planes(2) };
    this.tapCount = lateInterpolator.tapCount;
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
    if (!this.pose.equals(this.target)) this.jumpToTarget();
  }

  private jumpToTarget(): void {
    this.pose.turnTowards(this.target, 360);
    this.early.setFilters(this.filters.at(this.pose));
  }

  private stepTowardsTarget(): void {
    const { pose, target, hopS } = this;
    if (pose.equals(target)) return;
    const stepDeg = pose.angleToDeg(target) * (1 - retentionPerStep(hopS, POSE_HALF_LIFE_S));
    pose.turnTowards(target, clamp(stepDeg, SMALLEST_STEP_DEG, FASTEST_TURN_DEG_PER_S * hopS));
    this.early.fadeTo(this.filters.at(pose));
  }
}
