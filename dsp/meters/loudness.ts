import { BiquadBank } from '../blocks/biquad-bank.ts';
import type { Layout } from '../core/layouts.ts';
import type { Arena, Planes } from '../kernels/arena.ts';
import { kernels } from '../kernels/runtime.ts';
import { BlockFeeder, type Channels } from './block-feeder.ts';
import { GatedHistogram } from './gated-histogram.ts';
import { kWeighting, loudnessWeight, powerToLufs } from './k-weighting.ts';

/** The windows slide in steps this fine, so that a maximum does not depend on where a burst begins. */
const STEPS_PER_S = 50;
const MOMENTARY_STEPS = 0.4 * STEPS_PER_S;
const SHORT_TERM_STEPS = 3 * STEPS_PER_S;
/** BS.1770's blocks overlap by 75 %. */
const STEPS_PER_BLOCK = MOMENTARY_STEPS / 4;
const INTEGRATED_GATE_LU = -10;
const RANGE_GATE_LU = -20;

/** ITU-R BS.1770 and EBU R 128 loudness. Silence, or too little audio, reads −Infinity. */
export class LoudnessMeter {
  maxMomentaryLufs: number = Number.NEGATIVE_INFINITY;
  maxShortTermLufs: number = Number.NEGATIVE_INFINITY;
  private readonly sampleRate: number;
  private readonly weights: readonly number[];
  private readonly filters: BiquadBank;
  private readonly weighted: Planes;
  private readonly feeder: BlockFeeder;
  /** The energy of the last steps, as a ring. */
  private readonly steps = new Float64Array(SHORT_TERM_STEPS);
  private blocks = new GatedHistogram();
  private readonly shortTerms = new GatedHistogram();
  private readonly onBlock: ((power: number) => void) | undefined;
  private stepCount = 0;
  private frames = 0;
  private energy = 0;

  /** `onBlock` is given the weighted power of each of BS.1770's blocks. */
  constructor(arena: Arena, sampleRate: number, layout: Layout, onBlock?: (power: number) => void) {
    this.onBlock = onBlock;
    this.sampleRate = sampleRate;
    this.weights = layout.speakers.map(loudnessWeight);
    this.filters = new BiquadBank(
      arena,
      this.weights.map(() => kWeighting(sampleRate)),
    );
    this.weighted = arena.planes(this.weights.length);
    this.feeder = new BlockFeeder(arena, this.weights.length, (rows, start, frames) =>
      this.measure(rows, start, frames),
    );
  }

  get momentaryLufs(): number {
    return powerToLufs(this.meanPower(MOMENTARY_STEPS));
  }

  get shortTermLufs(): number {
    return powerToLufs(this.meanPower(SHORT_TERM_STEPS));
  }

  get integratedLufs(): number {
    return this.blocks.meanLufs(INTEGRATED_GATE_LU);
  }

  /** EBU Tech 3342. */
  get rangeLu(): number {
    const low = this.shortTerms.percentileLufs(RANGE_GATE_LU, 0.1);
    return Number.isFinite(low) ? this.shortTerms.percentileLufs(RANGE_GATE_LU, 0.95) - low : low;
  }

  /** Measures the first `frames` of each channel, or all of them. */
  process(channels: Channels, frames: number = channels[0]?.length): void {
    this.feeder.feed(channels, frames);
  }

  /** Call it before any audio. The integrated loudness then covers that meter's audio too, as for an album's next track. */
  continueFrom(earlier: LoudnessMeter): void {
    this.blocks = earlier.blocks;
  }

  reset(): void {
    this.filters.reset();
    this.blocks.reset();
    this.shortTerms.reset();
    this.steps.fill(0);
    this.stepCount = 0;
    this.frames = 0;
    this.energy = 0;
    this.maxMomentaryLufs = Number.NEGATIVE_INFINITY;
    this.maxShortTermLufs = Number.NEGATIVE_INFINITY;
  }

  /** As `process`, for one block of rows that are in the kernels' memory. */
  measure(rows: readonly Float32Array[], start: number, frames: number): void {
    this.filters.process(rows, this.weighted.rows, frames, start);
    for (let done = 0; done < frames; ) {
      const stepEnd = Math.round(((this.stepCount + 1) * this.sampleRate) / STEPS_PER_S);
      const count = Math.min(frames - done, stepEnd - this.frames);
      for (let channel = 0; channel < this.weights.length; channel++) {
        const samples = this.weighted.rows[channel].byteOffset + 4 * done;
        this.energy += this.weights[channel] * kernels.dot(samples, samples, count);
      }
      done += count;
      this.frames += count;
      if (this.frames === stepEnd) this.endStep();
    }
  }

  private endStep(): void {
    this.steps[this.stepCount++ % SHORT_TERM_STEPS] = this.energy;
    this.energy = 0;
    const momentary = this.meanPower(MOMENTARY_STEPS);
    const shortTerm = this.meanPower(SHORT_TERM_STEPS);
    this.maxMomentaryLufs = Math.max(this.maxMomentaryLufs, powerToLufs(momentary));
    this.maxShortTermLufs = Math.max(this.maxShortTermLufs, powerToLufs(shortTerm));
    if (this.stepCount % STEPS_PER_BLOCK !== 0) return;
    if (this.stepCount < MOMENTARY_STEPS) return;
    this.blocks.add(momentary);
    this.onBlock?.(momentary);
    if (this.stepCount >= SHORT_TERM_STEPS) this.shortTerms.add(shortTerm);
  }

  private meanPower(stepCount: number): number {
    let energy = 0;
    for (let step = Math.max(0, this.stepCount - stepCount); step < this.stepCount; step++)
      energy += this.steps[step % SHORT_TERM_STEPS];
    return (energy * STEPS_PER_S) / (stepCount * this.sampleRate);
  }
}
