/** What an immersive source asks a renderer to do with its tracks, whatever file it came from. */
import type { Vector } from './geometry.ts';

/** Degrees and a distance for a polar object; shares of the room for a Cartesian one. */
export interface Extent {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** A region whose speakers an object avoids: X, Y and Z, or else azimuth and elevation. */
export interface Zone {
  readonly isCartesian: boolean;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** What seldom changes as an object moves, so that its blocks can share one. */
export interface ObjectSettings extends Extent {
  readonly isCartesian: boolean;
  readonly gain: number;
  /** The share of its power that is decorrelated. */
  readonly diffuse: number;
  /** It snaps to the nearest speaker within this distance. `null` is no snapping. */
  readonly lockDistance: number | null;
  /** From 0 to 1: how much of it moves to a copy on each side. */
  readonly divergence: number;
  /** How far off those copies are, in degrees or along X. */
  readonly divergenceRange: number;
  readonly excludedZones: readonly Zone[];
}

/** Times count from the start of the item. An item's blocks are in order, and do not overlap. */
export interface TimedBlock {
  readonly startS: number;
  readonly endS: number;
  /** How long the gains take to come from those of the block before, if that ends where this starts. */
  readonly rampS: number;
}

export interface ObjectBlock extends TimedBlock {
  /** A polar position is stored as a vector too. */
  readonly position: Vector;
  readonly settings: ObjectSettings;
}

export interface BedBlock extends TimedBlock {
  /** As in ITU-R BS.2051 (`M+030`) or Dolby's profile (`RC_L`). */
  readonly labels: readonly string[];
  readonly isLfe: boolean;
  readonly isCartesian: boolean;
  /** `null` where the file gives only a label. */
  readonly position: Vector | null;
  readonly gain: number;
}

interface ItemBase {
  readonly name: string;
  /** It is silent outside these times, which count from the start of the file. */
  readonly startS: number;
  readonly endS: number;
  readonly gain: number;
}

export interface ObjectItem extends ItemBase {
  readonly kind: 'object';
  /** From 0, in the file's order. */
  readonly track: number;
  readonly blocks: readonly ObjectBlock[];
}

export interface BedItem extends ItemBase {
  readonly kind: 'bed';
  readonly track: number;
  readonly blocks: readonly BedBlock[];
  /** It belongs to a standard layout (ITU-R BS.2094), which has fixed routes into other layouts. */
  readonly isStandard: boolean;
}

export interface AmbisonicChannel {
  readonly track: number;
  /** Its place in AmbiX order. */
  readonly acn: number;
  /** Brings it to SN3D. */
  readonly gain: number;
  readonly blocks: readonly TimedBlock[];
}

export interface AmbisonicItem extends ItemBase {
  readonly kind: 'ambisonic';
  readonly channels: readonly AmbisonicChannel[];
}

export type SceneItem = ObjectItem | BedItem | AmbisonicItem;

export const ALL_THE_TIME: TimedBlock = { startS: 0, endS: Number.POSITIVE_INFINITY, rampS: 0 };

export const POINT_OBJECT: ObjectSettings = {
  isCartesian: false,
  gain: 1,
  width: 0,
  height: 0,
  depth: 0,
  diffuse: 0,
  lockDistance: null,
  divergence: 0,
  divergenceRange: 0,
  excludedZones: [],
};

/** The first block that ends after this time, or the count of blocks if none does. */
export function blockIndexAt(blocks: readonly TimedBlock[], timeS: number): number {
  let [low, high] = [0, blocks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (blocks[middle].endS > timeS) high = middle;
    else low = middle + 1;
  }
  return low;
}
