import { cross, dot, lengthOf, minus, plus, times, type Vector } from './geometry.ts';

const FLAT = 1e-6;

export function centreOf(points: readonly Vector[]): Vector {
  return times(points.reduce(plus), 1 / points.length);
}

/** Sorts corners by their angle round an axis through the origin. */
export function inTurn(corners: readonly number[], points: readonly Vector[], axis: Vector): number[] {
  const first = cross(axis, points[corners[0]]);
  const second = times(cross(axis, first), 1 / lengthOf(axis));
  const angle = (corner: number): number => Math.atan2(dot(points[corner], second), dot(points[corner], first));
  return [...corners].sort((a, b) => angle(a) - angle(b));
}

/**
 * The faces of the convex hull of points on a sphere, each as its corners in turn. Points in one plane make one face.
 * Every triple is tried, which is quick enough for a speaker layout.
 */
export function hullFaces(points: readonly Vector[]): number[][] {
  const faces = new Map<string, number[]>();
  const tryPlane = (a: number, b: number, c: number): void => {
    const perpendicular = cross(minus(points[b], points[a]), minus(points[c], points[a]));
    const normal = times(perpendicular, 1 / lengthOf(perpendicular));
    const offset = dot(normal, points[a]);
    const corners: number[] = [];
    let side = 0;
    for (let index = 0; index < points.length; index++) {
      const height = dot(normal, points[index]) - offset;
      if (Math.abs(height) < FLAT) corners.push(index);
      else if (side === -Math.sign(height)) return;
      else side = Math.sign(height);
    }
    if (corners.length >= 3) faces.set(corners.join(), inTurn(corners, points, normal));
  };
  for (let a = 0; a < points.length; a++) {
    for (let b = a + 1; b < points.length; b++) for (let c = b + 1; c < points.length; c++) tryPlane(a, b, c);
  }
  return [...faces.values()];
}
