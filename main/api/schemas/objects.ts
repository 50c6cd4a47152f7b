/** Where an ADM source's objects are, for the speaker view. */
import type { Vector } from '../../../dsp/immersive/geometry.ts';

/** The window asks for one stretch of this length at a time. */
export const OBJECT_STRETCH_S = 2;
export const OBJECT_STEP_S = 0.04;

export interface ObjectPoint {
  readonly position: Vector;
  readonly isCartesian: boolean;
  /** From 0 for a point to 1 for the whole room. */
  readonly size: number;
  /** Its track's peak in this step, with its gain. */
  readonly peak: number;
}

export interface ObjectPath {
  /** The same in every stretch. */
  readonly id: number;
  readonly name: string;
  /** One for each step; `null` where the object does not exist. */
  readonly points: readonly (ObjectPoint | null)[];
}
