/** Joins an input to an output that has another clock, by resampling just enough to hold the delay between them. */
import { Resampler } from '../../../dsp/blocks/resampler.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { clamp } from '../../../dsp/core/units.ts';
import type { Arena } from '../../../dsp/kernels/arena.ts';
import { fade } from './fade.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** The loop is critically damped at this frequency: far below the ear's sense of pitch moving. */
const LOOP_RADIANS_PER_S = 0.08;
const SMOOTHING_S = 1.5;
/** 1000 ppm is under two cents, and ten times what crystals differ by. */
const MAX_TRIM = 0.001;
/** Both devices start in bursts, so the delay is set only once their queues have filled and this has passed. */
const SETTLE_S = 0.2;
/** The delay to hold is the one that it starts with, unless that is far too short: chasing another would bend the pitch. */
const MIN_SHARE_OF_SAFETY = 0.75;
const FADE_S = 0.005;
/** After an underrun the safety buffer grows, up to this many times its first size. */
const MAX_GROWTH = 4;

export interface DriftSetup {
  readonly channelCount: number;
  readonly inputRate: number;
  readonly outputRate: number;
  /** The safety buffer: how much input to hold back. */
  readonly safetyS: number;
}

export class DriftBuffer {
  dropouts = 0;
  /** The buffered input, averaged: what this buffer adds to the latency. */
  delayS: number;
  private readonly setup: DriftSetup;
  private readonly ring: Ring;
  private readonly resampler: Resampler;
  private readonly block: Rows;
  private safetyS: number;
  private targetS = 0;
  private flowedS = 0;
  private readFrame = 0;
  private pushedAtS = 0;
  private pushedS = 0;
  private waitedS = 0;
  private isFlowing = false;
  private fadeProgress = 0;
  /** The clocks' difference, as learnt so far. It outlasts a dropout. */
  private drift = 0;

  constructor(arena: Arena, setup: DriftSetup) {
    const { channelCount, inputRate, outputRate, safetyS } = setup;
    this.setup = setup;
    this.safetyS = safetyS;
    this.delayS = safetyS;
    this.ring = new Ring(arena, channelCount, historyFrames(inputRate), 0);
    this.resampler = new Resampler(arena, channelCount, inputRate, outputRate, 'live');
    this.block = arena.planes(channelCount).rows;
  }

  push(rows: Rows, frames: number, nowS: number): void {
    this.ring.write(rows, frames);
    this.pushedS = frames / this.setup.inputRate + (nowS === this.pushedAtS ? this.pushedS : 0);
    this.pushedAtS = nowS;
  }

  /** Always fills `frames`: with silence while there is no input, and with fades around it. */
  pull(rows: Rows, frames: number, nowS: number): void {
    const stepS = frames / this.setup.outputRate;
    if (!this.isFlowing) this.tryToStart(stepS, nowS);
    let made = 0;
    if (this.isFlowing) {
      const bufferedS = this.bufferedS(nowS);
      this.steer(bufferedS, stepS);
      made = this.resample(rows, frames);
      const fadeStep = 1 / (FADE_S * this.setup.outputRate);
      fade(rows, made, this.fadeProgress, fadeStep);
      this.fadeProgress += made * fadeStep;
      // After the output has stalled, the input that piled up would stay as latency.
      const hasPiledUp =
        (this.flowedS > SMOOTHING_S && this.delayS > 1.5 * this.safetyS) || bufferedS > 4 * this.safetyS;
      if (made < frames || hasPiledUp) this.breakOff(rows, made, hasPiledUp);
    }
    for (let row = 0; row < rows.length; row++) rows[row].fill(0, made, frames);
  }

  /** Counts what the device has recorded since its last block too, so that the two block rates do not beat. */
  private bufferedS(nowS: number): number {
    const frames = this.ring.end - this.readFrame + this.resampler.pendingFrames;
    return frames / this.setup.inputRate + Math.min(nowS - this.pushedAtS, this.pushedS);
  }

  private tryToStart(stepS: number, nowS: number): void {
    this.waitedS += stepS;
    this.resampler.reset();
    const spareS = this.bufferedS(nowS) - this.safetyS;
    if (spareS < 0 || this.waitedS < SETTLE_S + 2 * this.setup.safetyS) return;
    this.readFrame += Math.round(spareS * this.setup.inputRate);
    this.delayS = this.safetyS;
    this.flowedS = 0;
    this.fadeProgress = 0;
    this.isFlowing = true;
  }

  private steer(bufferedS: number, stepS: number): void {
    this.flowedS += stepS;
    this.delayS += (bufferedS - this.delayS) * Math.min(1, stepS / Math.min(this.flowedS, SMOOTHING_S));
    if (this.flowedS - stepS < SMOOTHING_S) this.targetS = Math.max(this.delayS, MIN_SHARE_OF_SAFETY * this.safetyS);
    const errorS = this.delayS - this.targetS;
    const trim = this.drift + 2 * LOOP_RADIANS_PER_S * errorS;
    if (Math.abs(trim) < MAX_TRIM) this.drift += LOOP_RADIANS_PER_S ** 2 * errorS * stepS;
    this.resampler.setSpeed(1 + clamp(trim, -MAX_TRIM, MAX_TRIM));
  }

  private resample(rows: Rows, frames: number): number {
    const { resampler, ring, block } = this;
    let made = resampler.read(rows, frames);
    while (made < frames && this.readFrame < ring.end) {
      const count = Math.min(MAX_BLOCK_FRAMES, ring.end - this.readFrame);
      ring.read(this.readFrame, block, count);
      this.readFrame += count;
      resampler.write(block, count);
      made += resampler.read(rows, frames - made, made);
    }
    return made;
  }

  private breakOff(rows: Rows, made: number, hasPiledUp: boolean): void {
    fade(rows, made, 1, -1 / Math.max(1, made));
    this.isFlowing = false;
    this.dropouts++;
    if (!hasPiledUp) this.safetyS = Math.min(1.5 * this.safetyS, MAX_GROWTH * this.setup.safetyS);
  }
}
