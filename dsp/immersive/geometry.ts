/** Vectors in ADM's axes (ITU-R BS.2076): X to the right, Y to the front, Z up. Azimuth is positive to the left. */
import { RADIANS_PER_DEGREE } from '../core/units.ts';

export type Vector = readonly [number, number, number];

export interface Direction {
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
}

export function vectorAt(azimuthDeg: number, elevationDeg: number, distance = 1): Vector {
  const azimuth = azimuthDeg * RADIANS_PER_DEGREE;
  const elevation = elevationDeg * RADIANS_PER_DEGREE;
  const level = distance * Math.cos(elevation);
  return [-Math.sin(azimuth) * level, Math.cos(azimuth) * level, distance * Math.sin(elevation)];
}

export const vectorOf = ({ azimuthDeg, elevationDeg }: Direction): Vector => vectorAt(azimuthDeg, elevationDeg);

export function directionOf([x, y, z]: Vector): Direction {
  return {
    azimuthDeg: Math.atan2(-x, y) / RADIANS_PER_DEGREE,
    elevationDeg: Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE,
  };
}

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const plus = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const times = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];

export const lengthOf = (a: Vector): number => Math.sqrt(dot(a, a));

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The axes of someone who looks in this direction. */
export function axesFacing({ azimuthDeg, elevationDeg }: Direction): { right: Vector; ahead: Vector; up: Vector } {
  return {
    right: vectorAt(azimuthDeg - 90, 0),
    ahead: vectorAt(azimuthDeg, elevationDeg),
    up: vectorAt(azimuthDeg, elevationDeg + 90),
  };
}

/** Piecewise linear through the points, and level outside them. `xs` rise. */
export function interpolate(x: number, xs: readonly number[], ys: readonly number[]): number {
  if (x <= xs[0]) return ys[0];
  for (let i = 1; i < xs.length; i++) {
    if (x < xs[i]) return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / (xs[i] - xs[i - 1]);
  }
  return ys[ys.length - 1];
}

/** Scales gains to unit power, unless they are all zero. */
export function normalise(gains: Float64Array): Float64Array {
  let power = 0;
  for (let i = 0; i < gains.length; i++) power += gains[i] * gains[i];
  const scale = power > 0 ? 1 / Math.sqrt(power) : 0;
  for (let i = 0; i < gains.length; i++) gains[i] *= scale;
  return gains;
}

/** Points spread evenly over the sphere, and mirrored left to right so that symmetric layouts get symmetric gains. */
export function evenDirections(count: number): Vector[] {
  const goldenAngleDeg = 180 * (3 - Math.sqrt(5));
  const pairs = Math.ceil(count / 2);
  return Array.from({ length: pairs }, (_, index) => {
    const elevationDeg = Math.asin((2 * index + 1) / pairs - 1) / RADIANS_PER_DEGREE;
    return [vectorAt(index * goldenAngleDeg, elevationDeg), vectorAt(-index * goldenAngleDeg, elevationDeg)];
  }).flat();
}
