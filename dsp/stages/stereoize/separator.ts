/** Gives each bin a weight from 0 (foreground: a note or a hit) to 1 (background). */
import { retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { MIN_POWER, type Resolution } from './resolution.ts';

type Table = readonly (readonly [amount: number, weight: number])[];

// biome-ignore format: the patent's tables
const TRANSIENT_WEIGHTS: Table = [[1, 1], [2, 0.85], [3, 0.8], [4, 0.7], [5, 0.3], [15, 0]];
// biome-ignore format: the patent's tables
const TONAL_WEIGHTS: Table = [[1, 1], [2, 0.9], [3, 0.75], [4, 0.6], [5, 0.55], [8, 0.1]];
/** The ratios to each reference that count as an amount of 1. Steady noise mostly stays below them. */
const OVER_FLOOR = 2.5;
const OVER_RECENT = 1.4;
const OVER_MEDIAN = 1.8;

/** The noise floor is the minimum over this many slices of time, and the one in progress. */
const FLOOR_SLICES = 6;
const SLICE_S = 0.1;
const RECENT_HALF_LIFE_S = 0.07;
const TONAL_HALF_LIFE_S = 0.02;
const WEIGHT_RISE_HALF_LIFE_S = 0.015;
/** Transients are judged over 15 bins. */
const SMOOTHING_REACH = 7;
/** Mirrored bins on each side of a row, for the loops that look at neighbours. */
const MARGIN = 16;
/** Earlier frames overlap the silence before the first sound, and would put the noise floor too low. */
const FIRST_FULL_HOP = 4;
/** All weights stay 0 until an initial transient has had time to decay. */
const FIRST_WEIGHTED_HOP = 7;
/** The first sound was a transient if its power above this frequency falls to this share of its peak. */
const HIT_ABOVE_HZ = 200;
const HIT_FALL = 0.3;
const NO_FLOOR_YET = 1e30;

function curveOf(table: Table, unit: number): number[] {
  return table.slice(1).flatMap(([amount, weight], index) => {
    const [fromAmount, fromWeight] = table[index];
    const width = unit * (amount - fromAmount);
    return [unit * fromAmount, width, (weight - fromWeight) / width];
  });
}

export class Separator {
  readonly power: Float32Array;
  readonly weights: Float32Array;
  /** The transient weights against the noise floor alone: low in bins whose level has varied recently. */
  readonly steadiness: Float32Array;
  private readonly resolution: Resolution;
  private readonly smoothed: Float32Array;
  private readonly level: number;
  private readonly recent: Float32Array;
  private readonly scratch: readonly Float32Array[];
  private readonly slices: Planes;
  private readonly pastFloor: Float32Array;
  private readonly curves: Readonly<Record<'floor' | 'recent' | 'tonal', Float32Array>>;
  private readonly sliceHops: number;
  private readonly recentRetention: number;
  private readonly tonalRetention: number;
  private readonly weightRetention: number;
  /** Since the first sound. */
  private hops = 0;
  private openingPeak = 0;

  constructor(arena: Arena, resolution: Resolution) {
    const row = (): Float32Array => arena.floats(resolution.paddedBins + 2 * MARGIN).subarray(MARGIN, -MARGIN);
    this.resolution = resolution;
    this.power = row();
    this.weights = row();
    this.steadiness = row();
    this.smoothed = row();
    this.level = row().byteOffset;
    this.recent = row();
    this.scratch = [row(), row()];
    this.slices = arena.planes(FLOOR_SLICES + 1, resolution.paddedBins);
    this.pastFloor = row();
    this.curves = {
      floor: arena.copyOf(curveOf(TRANSIENT_WEIGHTS, OVER_FLOOR)),
      recent: arena.copyOf(curveOf(TRANSIENT_WEIGHTS, OVER_RECENT)),
      tonal: arena.copyOf(curveOf(TONAL_WEIGHTS, OVER_MEDIAN)),
    };
    this.sliceHops = Math.round(SLICE_S / resolution.hopS);
    this.recentRetention = retentionPerStep(resolution.hopS, RECENT_HALF_LIFE_S);
    this.tonalRetention = retentionPerStep(resolution.hopS, TONAL_HALF_LIFE_S);
    this.weightRetention = retentionPerStep(resolution.hopS, WEIGHT_RISE_HALF_LIFE_S);
    this.reset();
  }

  /** The transient reference is the noise floor (syllables are foreground) or, in music, the recent level (onsets are). */
  analyse(mid: Spectrum, musicConfidence: number): void {
    const { power, level, steadiness } = this;
    const { paddedBins: count, powerScale } = this.resolution;
    kernels.binPowers(mid.pointer, power.byteOffset, count, powerScale, MIN_POWER);
    if (this.hops === 0 && kernels.peak(power.byteOffset, count) < 2 * MIN_POWER) return;
    kernels.smoothBins(power.byteOffset, this.smoothed.byteOffset, count, this.tonalRetention, this.tonalRetention);
    if (++this.hops <= FLOOR_SLICES * this.sliceHops) this.detectInitialHit();
    if (this.hops < FIRST_FULL_HOP) return;
    this.mirrorEnds(power.byteOffset);
    kernels.sumNeighbourBins(power.byteOffset, level, count, SMOOTHING_REACH);
    const transient = this.scratch[0].byteOffset;
    const tonal = this.scratch[1].byteOffset;

    this.findMedian(this.smoothed, tonal, transient);
    this.weigh(this.smoothed.byteOffset, tonal, tonal, this.curves.tonal);
    this.findFloor(transient);
    this.weigh(level, transient, steadiness.byteOffset, this.curves.floor);
    this.weigh(level, this.recent.byteOffset, transient, this.curves.recent);
    kernels.smoothBins(level, this.recent.byteOffset, count, this.recentRetention, this.tonalRetention);
    kernels.smoothBins(steadiness.byteOffset, transient, count, musicConfidence, musicConfidence);

    if (this.hops < FIRST_WEIGHTED_HOP) return;
    kernels.minOfBins(transient, tonal, transient, count);
    kernels.smoothBins(transient, this.weights.byteOffset, count, this.weightRetention, 0);
  }

  /** The median of `power` around each bin. It holds until the next frame. */
  medianPower(): Float32Array {
    this.findMedian(this.power, this.scratch[0].byteOffset, this.scratch[1].byteOffset);
    return this.scratch[0];
  }

  /** The first sound is taken as the noise floor. This discards that estimate when it proves to be a voice or a transient. */
  discardInitialFloor(): void {
    if (this.hops > FLOOR_SLICES * this.sliceHops) return;
    this.slices.rows[0].fill(MIN_POWER);
    this.pastFloor.fill(MIN_POWER);
  }

  reset(): void {
    this.hops = this.openingPeak = 0;
    for (const row of this.slices.rows) row.fill(NO_FLOOR_YET);
    this.pastFloor.fill(NO_FLOOR_YET);
    this.recent.fill(MIN_POWER);
    this.smoothed.fill(MIN_POWER);
    this.weights.fill(0);
    this.steadiness.fill(1);
  }

  private detectInitialHit(): void {
    const { power } = this;
    let total = 0;
    for (let bin = Math.round(HIT_ABOVE_HZ / this.resolution.binHz); bin < power.length; bin++) total += power[bin];
    this.openingPeak = Math.max(this.openingPeak, total);
    if (total < HIT_FALL * this.openingPeak) this.discardInitialFloor();
  }

  private weigh(source: number, reference: number, target: number, curve: Float32Array): void {
    kernels.mapRatiosToWeights(
      source,
      reference,
      target,
      this.resolution.paddedBins,
      curve.byteOffset,
      curve.length / 3,
    );
  }

  /** Medians of three, nested three deep, approximate the median of 27 bins at a fraction of its cost. */
  private findMedian(source: Float32Array, target: number, spare: number): void {
    const count = this.resolution.paddedBins;
    this.mirrorEnds(source.byteOffset);
    kernels.medianOfThreeBins(source.byteOffset, target, count, 1);
    this.mirrorEnds(target);
    kernels.medianOfThreeBins(target, spare, count, 3);
    this.mirrorEnds(spare);
    kernels.medianOfThreeBins(spare, target, count, 9);
  }

  private findFloor(target: number): void {
    const { rows } = this.slices;
    const { pastFloor, level } = this;
    const count = this.resolution.paddedBins;
    const slice = rows[Math.floor(this.hops / this.sliceHops) % rows.length];
    if (this.hops % this.sliceHops === 0) {
      slice.fill(NO_FLOOR_YET);
      pastFloor.fill(NO_FLOOR_YET);
      for (let row = 0; row < rows.length; row++) {
        kernels.minOfBins(rows[row].byteOffset, pastFloor.byteOffset, pastFloor.byteOffset, count);
      }
    }
    kernels.minOfBins(level, slice.byteOffset, slice.byteOffset, count);
    kernels.minOfBins(slice.byteOffset, pastFloor.byteOffset, target, count);
  }

  private mirrorEnds(row: number): void {
    kernels.mirrorBins(row, this.resolution.paddedBins - 3, MARGIN);
  }
}
