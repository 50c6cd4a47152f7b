/** The head's pose. Yaw turns to the left, then pitch looks up, then roll leans to the right. */
import { clamp, RADIANS_PER_DEGREE } from '../core/units.ts';
import type { Vector } from './directions.ts';

export interface Pose {
  readonly yawDeg: number;
  readonly pitchDeg: number;
  readonly rollDeg: number;
}

/** A unit quaternion on the axes of `Vector`. Its methods change it in place, and allocate nothing. */
export class Rotation {
  w = 1;
  x = 0;
  y = 0;
  z = 0;

  /** Any length but zero will do. */
  set(w: number, x: number, y: number, z: number): this {
    const length = Math.sqrt(w * w + x * x + y * y + z * z);
    this.w = w / length;
    this.x = x / length;
    this.y = y / length;
    this.z = z / length;
    return this;
  }

  setPose({ yawDeg, pitchDeg, rollDeg }: Pose): this {
    const half = RADIANS_PER_DEGREE / 2;
    const cy = Math.cos(yawDeg * half);
    const sy = Math.sin(yawDeg * half);
    // Looking up is a negative turn about the axis that points left.
    const cp = Math.cos(pitchDeg * half);
    const sp = -Math.sin(pitchDeg * half);
    const cr = Math.cos(rollDeg * half);
    const sr = Math.sin(rollDeg * half);
    return this.set(
      cy * cp * cr + sy * sp * sr,
      cy * cp * sr - sy * sp * cr,
      cy * sp * cr + sy * cp * sr,
      sy * cp * cr - cy * sp * sr,
    );
  }

  toPose(): Pose {
    const { w, x, y, z } = this;
    const up = clamp(2 * (x * z - w * y), -1, 1);
    // Straight up or down, yaw and roll are one turn, which is called yaw.
    const isVertical = Math.abs(up) > 1 - 1e-10;
    const yaw = isVertical
      ? Math.atan2(2 * (w * z - x * y), 1 - 2 * (x * x + z * z))
      : Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z));
    const roll = isVertical ? 0 : Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y));
    return {
      yawDeg: yaw / RADIANS_PER_DEGREE,
      pitchDeg: Math.asin(up) / RADIANS_PER_DEGREE,
      rollDeg: roll / RADIANS_PER_DEGREE,
    };
  }

  /** Becomes this rotation as seen from `origin`. */
  relativeTo(origin: Rotation): this {
    const { w, x, y, z } = this;
    return this.set(
      origin.w * w + origin.x * x + origin.y * y + origin.z * z,
      origin.w * x - origin.x * w - origin.y * z + origin.z * y,
      origin.w * y + origin.x * z - origin.y * w - origin.z * x,
      origin.w * z - origin.x * y + origin.y * x - origin.z * w,
    );
  }

  angleToDeg(other: Rotation): number {
    return (2 * Math.acos(Math.min(1, Math.abs(this.dot(other))))) / RADIANS_PER_DEGREE;
  }

  equals(other: Rotation): boolean {
    return this.w === other.w && this.x === other.x && this.y === other.y && this.z === other.z;
  }

  /** Turns by `stepDeg` along the shortest way, or arrives exactly if that is nearer. */
  turnTowards(target: Rotation, stepDeg: number): void {
    const angleDeg = this.angleToDeg(target);
    if (stepDeg >= angleDeg) {
      this.w = target.w;
      this.x = target.x;
      this.y = target.y;
      this.z = target.z;
      return;
    }
    const kept = Math.sin(((angleDeg - stepDeg) * RADIANS_PER_DEGREE) / 2);
    const taken = Math.sin((stepDeg * RADIANS_PER_DEGREE) / 2) * (this.dot(target) < 0 ? -1 : 1);
    const { w, x, y, z } = target;
    this.set(
      kept * this.w + taken * w,
      kept * this.x + taken * x,
      kept * this.y + taken * y,
      kept * this.z + taken * z,
    );
  }

  /** Where a direction in the room lies for a head with this rotation. */
  seenFromHead(inRoom: Vector, seen: Vector): void {
    const { w, x, y, z } = this;
    const tx = 2 * (inRoom.y * z - inRoom.z * y);
    const ty = 2 * (inRoom.z * x - inRoom.x * z);
    const tz = 2 * (inRoom.x * y - inRoom.y * x);
    seen.x = inRoom.x + w * tx + (ty * z - tz * y);
    seen.y = inRoom.y + w * ty + (tz * x - tx * z);
    seen.z = inRoom.z + w * tz + (tx * y - ty * x);
  }

  private dot(other: Rotation): number {
    return this.w * other.w + this.x * other.x + this.y * other.y + this.z * other.z;
  }
}
