/** The size and distance of a polar object (ITU-R BS.2127): a patch of the sphere, filled with point sources. */
import { RADIANS_PER_DEGREE } from '../core/units.ts';
import { axesFacing, directionOf, interpolate, lengthOf, normalise, type Vector, vectorAt } from './geometry.ts';
import type { PointPanner } from './point-panner.ts';
import type { Extent } from './scene.ts';

const GRID_STEP_DEG = 5;
/** The patch fades out over this angle. A smaller object is part point and part patch. */
const FADE_DEG = 10;
const FADE_RAD = FADE_DEG * RADIANS_PER_DEGREE;

/** An object looks larger as it comes closer, and fills the sphere at the listener. */
function apparentDeg(extentDeg: number, distance: number): number {
  if (distance === 1) return extentDeg;
  const radius = 0.2 + (0.8 * extentDeg) / 360;
  const seenDeg = (from: number): number => (4 * Math.atan2(radius, from)) / RADIANS_PER_DEGREE;
  return interpolate(seenDeg(distance), [0, seenDeg(1), 360], [0, extentDeg, 360]);
}

interface Grid {
  /** X, Y and Z of each point. */
  readonly points: Float64Array;
  /** A gain for each speaker at each point. */
  readonly gains: Float64Array;
}

function gridOf(pan: PointPanner, speakerCount: number): Grid {
  const points: Vector[] = [];
  for (let elevationDeg = -90; elevationDeg <= 90; elevationDeg += GRID_STEP_DEG) {
    const count = Math.max(1, Math.round((360 / GRID_STEP_DEG) * Math.cos(elevationDeg * RADIANS_PER_DEGREE)));
    for (let index = 0; index < count; index++) points.push(vectorAt((360 * index) / count, elevationDeg));
  }
  const gains = new Float64Array(points.length * speakerCount);
  for (const [index, point] of points.entries()) {
    pan(point, gains.subarray(index * speakerCount, (index + 1) * speakerCount));
  }
  return { points: Float64Array.from(points.flat()), gains };
}

export class PolarExtentPanner {
  private readonly panPoint: PointPanner;
  private readonly part: Float64Array;
  private grid: Grid | undefined;

  constructor(panPoint: PointPanner, speakerCount: number) {
    this.panPoint = panPoint;
    this.part = new Float64Array(speakerCount);
  }

  /** Adds the object's power in each speaker, times `weight`. Width and height are in degrees. */
  addPower(position: Vector, { width, height, depth }: Extent, weight: number, powers: Float64Array): void {
    const length = lengthOf(position);
    const distance = Math.abs(length - 1) < 1e-9 ? 1 : length;
    const direction: Vector = length > 1e-9 ? position : [0, 1, 0];
    const distances = depth === 0 ? [distance] : [distance + depth / 2, Math.max(0, distance - depth / 2)];
    for (const each of distances) {
      const [widthDeg, heightDeg] = [apparentDeg(width, each), apparentDeg(height, each)];
      const patchShare = Math.min(1, Math.max(widthDeg, heightDeg) / FADE_DEG);
      if (patchShare < 1) {
        this.panPoint(direction, this.part);
        this.addPart((weight * (1 - patchShare)) / distances.length, powers);
      }
      if (patchShare > 0) {
        this.panPatch(direction, Math.max(widthDeg, FADE_DEG / 2), Math.max(heightDeg, FADE_DEG / 2));
        this.addPart((weight * patchShare) / distances.length, powers);
      }
    }
  }

  private addPart(weight: number, powers: Float64Array): void {
    for (let speaker = 0; speaker < powers.length; speaker++) powers[speaker] += weight * this.part[speaker] ** 2;
  }

  /** The patch is every direction within `radius` of an arc of a great circle through the object. */
  private panPatch(direction: Vector, widthDeg: number, heightDeg: number): void {
    const { part } = this;
    this.grid ??= gridOf(this.panPoint, part.length);
    const { points, gains } = this.grid;
    const facing = directionOf(direction);
    const isAtPole = Math.abs(facing.elevationDeg) > 90 - 1e-5;
    const { right, ahead, up } = axesFacing(isAtPole ? { ...facing, azimuthDeg: 0 } : facing);
    const [alongX, alongY, alongZ] = widthDeg >= heightDeg ? right : up;
    const [aheadX, aheadY, aheadZ] = ahead;
    const radius = (Math.min(widthDeg, heightDeg) * RADIANS_PER_DEGREE) / 2;
    const reach = (Math.max(widthDeg, heightDeg) * RADIANS_PER_DEGREE) / 2;
    // Past a half circle, a narrow patch grows faster, so that its round ends have met fully at 360°.
    const stretched = interpolate(reach, [0, Math.PI / 2, Math.PI], [0, Math.PI / 2, Math.PI + radius]);
    const halfArc = interpolate(radius, [Math.PI / 4, Math.PI / 2], [stretched, reach]) - radius;
    const [arcCos, arcSin] = [Math.cos(halfArc), Math.sin(halfArc)];
    const insideCos = Math.cos(radius);
    const outsideCos = radius + FADE_RAD < Math.PI ? Math.cos(radius + FADE_RAD) : -2;
    part.fill(0);
    for (let at = 0, row = 0; at < points.length; at += 3, row += part.length) {
      const forward = points[at] * aheadX + points[at + 1] * aheadY + points[at + 2] * aheadZ;
      const sideways = Math.abs(points[at] * alongX + points[at + 1] * alongY + points[at + 2] * alongZ);
      const isBesideArc = sideways * arcCos < forward * arcSin;
      const nearCos = isBesideArc
        ? Math.sqrt(forward * forward + sideways * sideways)
        : forward * arcCos + sideways * arcSin;
      if (nearCos <= outsideCos) continue;
      const weight = nearCos >= insideCos ? 1 : 1 - (Math.acos(Math.max(-1, nearCos)) - radius) / FADE_RAD;
      for (let speaker = 0; speaker < part.length; speaker++) part[speaker] += weight * gains[row + speaker];
    }
    normalise(part);
  }
}
