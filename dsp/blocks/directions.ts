/** Directions as unit vectors: x ahead, y to the left, z up. */
import { RADIANS_PER_DEGREE } from '../core/units.ts';

export interface Vector {
  x: number;
  y: number;
  z: number;
}

export interface Direction {
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
}

export function vectorOf({ azimuthDeg, elevationDeg }: Direction): Vector {
  const azimuth = azimuthDeg * RADIANS_PER_DEGREE;
  const elevation = elevationDeg * RADIANS_PER_DEGREE;
  const level = Math.cos(elevation);
  return { x: level * Math.cos(azimuth), y: level * Math.sin(azimuth), z: Math.sin(elevation) };
}

export function directionOf({ x, y, z }: Vector): Direction {
  return {
    azimuthDeg: Math.atan2(y, x) / RADIANS_PER_DEGREE,
    elevationDeg: Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE,
  };
}

export const GOLDEN_ANGLE: number = Math.PI * (3 - Math.sqrt(5));

/** Directions that share the sphere evenly. */
export function spreadVectors(count: number): Vector[] {
  return Array.from({ length: count }, (_, index) => {
    const y = 1 - (2 * index + 1) / count;
    const radius = Math.sqrt(1 - y * y);
    return { x: radius * Math.cos(GOLDEN_ANGLE * index), y, z: radius * Math.sin(GOLDEN_ANGLE * index) };
  });
}

const NEIGHBOUR_COUNT = 4;
/**
 * Steps along the line through the ears count double. So a direction that was not measured borrows from its own cone
 * of confusion, where the differences between the ears are nearly the same.
 */
const LATERAL_WEIGHT_SQUARED = 4;

/**
 * The measured directions around a wanted one, with inverse-distance weights that fall to zero at the next nearest.
 * They are exact at a measured direction, move continuously and mirror exactly, on any grid and with no triangulation.
 */
export class Neighbours {
  /** Nearest first. An HRTF with fewer than four directions leaves the last weights at 0. */
  readonly indices = new Int32Array(NEIGHBOUR_COUNT + 1);
  readonly weights = new Float64Array(NEIGHBOUR_COUNT);
  readonly count: number;
  private readonly vectors: Float64Array;
  private readonly squares = new Float64Array(NEIGHBOUR_COUNT + 1);

  /** `vectors` holds x, y and z of each direction, in rising order of y. */
  constructor(vectors: Float64Array) {
    this.vectors = vectors;
    this.count = Math.min(NEIGHBOUR_COUNT, vectors.length / 3);
  }

  find(wanted: Vector): void {
    const { vectors, squares, weights, count } = this;
    let low = 0;
    for (let high = vectors.length / 3; low < high; ) {
      const middle = (low + high) >> 1;
      if (vectors[3 * middle + 1] < wanted.y) low = middle + 1;
      else high = middle;
    }
    // Further than any two directions can be.
    squares.fill(8 * LATERAL_WEIGHT_SQUARED);
    this.scan(wanted, low, 1);
    this.scan(wanted, low - 1, -1);
    const reach = Math.sqrt(squares[NEIGHBOUR_COUNT]) + 1e-6;
    let total = 0;
    for (let rank = 0; rank < count; rank++) {
      const distance = Math.sqrt(squares[rank]);
      weights[rank] = (reach - distance) ** 2 / (distance + 1e-12);
      total += weights[rank];
    }
    for (let rank = 0; rank < count; rank++) weights[rank] /= total;
  }

  /** The measured direction that would weigh most. */
  nearestTo(wanted: Vector): Vector {
    this.find(wanted);
    const at = 3 * this.indices[0];
    return { x: this.vectors[at], y: this.vectors[at + 1], z: this.vectors[at + 2] };
  }

  private scan({ x, y, z }: Vector, from: number, step: number): void {
    const { vectors, squares, indices } = this;
    for (let index = from; index >= 0 && 3 * index < vectors.length; index += step) {
      const lateral = LATERAL_WEIGHT_SQUARED * (vectors[3 * index + 1] - y) ** 2;
      if (lateral >= squares[NEIGHBOUR_COUNT]) return;
      const square = lateral + (vectors[3 * index] - x) ** 2 + (vectors[3 * index + 2] - z) ** 2;
      if (square >= squares[NEIGHBOUR_COUNT]) continue;
      let rank = NEIGHBOUR_COUNT;
      for (; rank > 0 && squares[rank - 1] > square; rank--) {
        squares[rank] = squares[rank - 1];
        indices[rank] = indices[rank - 1];
      }
      squares[rank] = square;
      indices[rank] = index;
    }
  }
}

export function angleBetweenDeg(a: Vector, b: Vector): number {
  return Math.acos(Math.min(1, Math.max(-1, a.x * b.x + a.y * b.y + a.z * b.z))) / RADIANS_PER_DEGREE;
}

/** A speaker that has no distance of its own is taken to be this far away. */
export const USUAL_DISTANCE_M = 2;
