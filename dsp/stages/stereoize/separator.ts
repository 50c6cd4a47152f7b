/** Gives each bin a weight from 0 (foreground: a note or a hit) to 1 (background). */
import { retentionPerStep } from '../../core/units.ts';
import type { Arena, Planes } from '../../kernels/arena.ts';
import type { Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { type Grid, POWER_FLOOR } from './grid.ts';

type Table = readonly (readonly [amount: number, weight: number])[];

// biome-ignore format: the patent's tables
const TRANSIENT_WEIGHTS: Table = [[1, 1], [2, 0.85], [3, 0.8], [4, 0.7], [5, 0.3], [15, 0]];
// biome-ignore format: the patent's tables
const TONAL_WEIGHTS: Table = [[1, 1], [2, 0.9], [3, 0.75], [4, 0.6], [5, 0.55], [8, 0.1]];
/** The ratios to each reference that count as an amount of 1. Steady noise mostly stays below them. */
const OVER_FLOOR = 2.5;
const OVER_RECENT = 1.4;
const OVER_MEDIAN = 1.8;

/** The floor is the minimum over this many slices of time, and the one in progress. */
const FLOOR_SLICES = 6;
const SLICE_S = 0.1;
const RECENT_HALF_LIFE_S = 0.07;
const TONAL_HALF_LIFE_S = 0.02;
const WEIGHT_RISE_HALF_LIFE_S = 0.015;
/** Transients are judged over 15 bins. */
const SMOOTHING_REACH = 7;
/** Mirrored bins on each side of a row, for the loops that look at neighbours. */
const MARGIN = 16;
/** Earlier frames still hold some of the time before the first sound, and say nothing of the floor. */
const FIRST_FULL_HOP = 4;
/** Nothing is background until a hit has had time to fall. */
const FIRST_JUDGED_HOP = 7;
/** An opening whose power above this frequency falls to this share of its peak was a hit. */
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
  /** The transient weights against the floor alone: low wherever sound has come and gone lately. */
  readonly steadiness: Float32Array;
  private readonly grid: Grid;
  private readonly smoothed: Float32Array;
  private readonly level: number;
  private readonly recent: Float32Array;
  private readonly scratch: readonly Float32Array[];
  private readonly slices: Planes;
  private readonly pastFloor: Float32Array;
  private readonly curves: Readonly<Record<'floor' | 'recent' | 'tonal', Float32Array>>;
  private readonly sliceHops: number;
  private readonly keepRecent: number;
  private readonly keepTonal: number;
  private readonly keepWeight: number;
  /** Since the first sound. */
  private hops = 0;
  private openingPeak = 0;

  constructor(arena: Arena, grid: Grid) {
    const row = (): Float32Array => arena.floats(grid.paddedBins + 2 * MARGIN).subarray(MARGIN, -MARGIN);
    this.grid = grid;
    this.power = row();
    this.weights = row();
    this.steadiness = row();
    this.smoothed = row();
    this.level = row().byteOffset;
    this.recent = row();
    this.scratch = [row(), row()];
    this.slices = arena.planes(FLOOR_SLICES + 1, grid.paddedBins);
    this.pastFloor = row();
    this.curves = {
      floor: arena.copyOf(curveOf(TRANSIENT_WEIGHTS, OVER_FLOOR)),
      recent: arena.copyOf(curveOf(TRANSIENT_WEIGHTS, OVER_RECENT)),
      tonal: arena.copyOf(curveOf(TONAL_WEIGHTS, OVER_MEDIAN)),
    };
    this.sliceHops = Math.round(SLICE_S / grid.hopS);
    this.keepRecent = retentionPerStep(grid.hopS, RECENT_HALF_LIFE_S);
    this.keepTonal = retentionPerStep(grid.hopS, TONAL_HALF_LIFE_S);
    this.keepWeight = retentionPerStep(grid.hopS, WEIGHT_RISE_HALF_LIFE_S);
    this.reset();
  }

  /** `freedom` moves the transient weights from the floor, which spares whole syllables, to onsets alone. */
  analyse(mid: Spectrum, freedom: number): void {
    const { power, level, steadiness } = this;
    const { paddedBins: count, powerScale } = this.grid;
    kernels.binPowers(mid.pointer, power.byteOffset, count, powerScale, POWER_FLOOR);
    if (this.hops === 0 && kernels.peak(power.byteOffset, count) < 2 * POWER_FLOOR) return;
    kernels.followBins(power.byteOffset, this.smoothed.byteOffset, count, this.keepTonal, this.keepTonal);
    if (++this.hops <= FLOOR_SLICES * this.sliceHops) this.watchOpening();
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
    kernels.followBins(level, this.recent.byteOffset, count, this.keepRecent, this.keepTonal);
    kernels.followBins(steadiness.byteOffset, transient, count, freedom, freedom);

    if (this.hops < FIRST_JUDGED_HOP) return;
    kernels.lowerBins(transient, tonal, transient, count);
    kernels.followBins(transient, this.weights.byteOffset, count, this.keepWeight, 0);
  }

  /** The median of `power` around each bin. It holds until the next frame. */
  medianPower(): Float32Array {
    this.findMedian(this.power, this.scratch[0].byteOffset, this.scratch[1].byteOffset);
    return this.scratch[0];
  }

  /** The first sound is presumed steady. This takes that back, once it has turned out to be a voice or a hit. */
  distrustOpening(): void {
    if (this.hops > FLOOR_SLICES * this.sliceHops) return;
    this.slices.rows[0].fill(POWER_FLOOR);
    this.pastFloor.fill(POWER_FLOOR);
  }

  reset(): void {
    this.hops = this.openingPeak = 0;
    for (const row of this.slices.rows) row.fill(NO_FLOOR_YET);
    this.pastFloor.fill(NO_FLOOR_YET);
    this.recent.fill(POWER_FLOOR);
    this.smoothed.fill(POWER_FLOOR);
    this.weights.fill(0);
    this.steadiness.fill(1);
  }

  private watchOpening(): void {
    const { power } = this;
    let total = 0;
    for (let bin = Math.round(HIT_ABOVE_HZ / this.grid.binHz); bin < power.length; bin++) total += power[bin];
    this.openingPeak = Math.max(this.openingPeak, total);
    if (total < HIT_FALL * this.openingPeak) this.distrustOpening();
  }

  private weigh(source: number, reference: number, target: number, curve: Float32Array): void {
    kernels.weighRatios(source, reference, target, this.grid.paddedBins, curve.byteOffset, curve.length / 3);
  }

  /** Medians of three, nested three deep, stand for the median of 27 bins at a fraction of its cost. */
  private findMedian(source: Float32Array, target: number, spare: number): void {
    const count = this.grid.paddedBins;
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
    const count = this.grid.paddedBins;
    const slice = rows[Math.floor(this.hops / this.sliceHops) % rows.length];
    if (this.hops % this.sliceHops === 0) {
      slice.fill(NO_FLOOR_YET);
      pastFloor.fill(NO_FLOOR_YET);
      for (let row = 0; row < rows.length; row++) {
        kernels.lowerBins(rows[row].byteOffset, pastFloor.byteOffset, pastFloor.byteOffset, count);
      }
    }
    kernels.lowerBins(level, slice.byteOffset, slice.byteOffset, count);
    kernels.lowerBins(slice.byteOffset, pastFloor.byteOffset, target, count);
  }

  private mirrorEnds(row: number): void {
    kernels.mirrorBins(row, this.grid.paddedBins - 3, MARGIN);
  }
}
