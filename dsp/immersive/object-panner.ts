/** An object's gain in each speaker (ITU-R BS.2127): channel lock, divergence, size, and excluded zones. */
import { clamp, RADIANS_PER_DEGREE } from '../core/units.ts';
import {
  axesFacing,
  type Direction,
  directionOf,
  lengthOf,
  plus,
  times,
  type Vector,
  vectorAt,
  vectorOf,
} from './geometry.ts';
import { type PointPanner, pointPanner } from './point-panner.ts';
import { PolarExtentPanner } from './polar-extent.ts';
import { RoomPanner } from './room-panner.ts';
import { directionInRoom, hasWholeRows, roomPositions } from './room-positions.ts';
import type { ObjectSettings, Zone } from './scene.ts';
import { isInZone, substitutes, withWholeRows } from './zones.ts';

/** In a room, snapping keeps to the object's layer first, and then to its row. */
const ROOM_LOCK_WEIGHTS: Vector = [1 / 16, 4, 32];
const LOCK_TOLERANCE = 1e-5;
const MAX_CACHED_EXCLUSIONS = 256;

/** The speakers that are left once some zones are excluded. */
interface Remaining {
  readonly substitutes: readonly (readonly number[])[] | null;
  /** For Cartesian objects. */
  readonly inRoom: readonly number[];
  readonly room: RoomPanner;
  readonly roomGains: Float64Array;
}

const intoRoom = ([x, y, z]: Vector): Vector => [clamp(x, -1, 1), clamp(y, -1, 1), clamp(z, -1, 1)];

/** The object's copies to the left and right. */
function diverged(position: Vector, { isCartesian, divergenceRange }: ObjectSettings): Vector[] {
  if (isCartesian) return [-1, 1].map((side) => intoRoom(plus(position, [side * divergenceRange, 0, 0])));
  const { right, ahead } = axesFacing(directionOf(position));
  const angle = divergenceRange * RADIANS_PER_DEGREE;
  return [-1, 1].map((side) =>
    times(plus(times(ahead, Math.cos(angle)), times(right, side * Math.sin(angle))), lengthOf(position)),
  );
}

export class ObjectPanner {
  readonly panPoint: PointPanner;
  private readonly speakers: readonly Direction[];
  private readonly vectors: readonly Vector[];
  private readonly positions: readonly Vector[];
  private readonly isRoomUsable: boolean;
  /** Of speakers as near, an object snaps to the lowest and the most central. */
  private readonly byPriority: readonly number[];
  private readonly polar: PolarExtentPanner;
  private readonly powers: Float64Array;
  private readonly whole: Remaining;
  private readonly bySpeakers = new Map<string, Remaining>();
  private readonly byZones = new WeakMap<readonly Zone[], Remaining>();

  /** `speakers` leave out any LFE. */
  constructor(speakers: readonly Direction[]) {
    this.speakers = speakers;
    this.vectors = speakers.map(vectorOf);
    this.positions = roomPositions(speakers);
    this.isRoomUsable = hasWholeRows(this.positions);
    const rank = ({ azimuthDeg, elevationDeg }: Direction): number =>
      1e6 * Math.abs(elevationDeg) + 1e3 * elevationDeg + Math.abs(azimuthDeg) + azimuthDeg / 1e3;
    this.byPriority = [...speakers.keys()].sort((a, b) => rank(speakers[a]) - rank(speakers[b]));
    this.panPoint = pointPanner(speakers);
    this.polar = new PolarExtentPanner(this.panPoint, speakers.length);
    this.powers = new Float64Array(speakers.length);
    this.whole = this.without(speakers.map(() => false));
  }

  /** Writes gains of unit power. The object's own gain and diffuseness are left to the caller. */
  pan(position: Vector, settings: ObjectSettings, gains: Float64Array): void {
    const { isCartesian, divergence } = settings;
    if (isCartesian && !this.isRoomUsable) {
      this.panByDirection(position, settings, gains);
      return;
    }
    const remaining = this.remainingFor(settings.excludedZones);
    const centre = this.locked(isCartesian ? intoRoom(position) : position, settings, remaining);
    const { powers } = this;
    powers.fill(0);
    this.addPower(centre, settings, remaining, (1 - divergence) / (1 + divergence));
    if (divergence > 0) {
      for (const copy of diverged(centre, settings))
        this.addPower(copy, settings, remaining, divergence / (1 + divergence));
    }
    if (remaining.substitutes && !isCartesian) {
      gains.fill(0);
      for (const [from, targets] of remaining.substitutes.entries()) {
        for (const to of targets) gains[to] += powers[from] / targets.length;
      }
      powers.set(gains);
    }
    for (let speaker = 0; speaker < gains.length; speaker++) gains[speaker] = Math.sqrt(powers[speaker]);
  }

  /** A lopsided layout has no rows to pan along, so a Cartesian object is taken as the polar one in its direction. */
  private panByDirection(position: Vector, settings: ObjectSettings, gains: Float64Array): void {
    const { azimuthDeg, elevationDeg, distance } = directionInRoom(intoRoom(position), this.speakers);
    const sizeDeg = 360 * Math.min(1, Math.max(settings.width, settings.height, settings.depth));
    const divergenceRange = Math.atan(settings.divergenceRange) / RADIANS_PER_DEGREE;
    const polar = { ...settings, isCartesian: false, width: sizeDeg, height: sizeDeg, depth: 0, divergenceRange };
    this.pan(vectorAt(azimuthDeg, elevationDeg, distance), polar, gains);
  }

  private addPower(position: Vector, settings: ObjectSettings, remaining: Remaining, weight: number): void {
    if (!settings.isCartesian) {
      this.polar.addPower(position, settings, weight, this.powers);
      return;
    }
    const { room, roomGains, inRoom } = remaining;
    room.pan(position, settings, roomGains);
    for (let index = 0; index < inRoom.length; index++) this.powers[inRoom[index]] += weight * roomGains[index] ** 2;
  }

  private locked(position: Vector, { lockDistance, isCartesian }: ObjectSettings, { inRoom }: Remaining): Vector {
    if (lockDistance === null) return position;
    const places = isCartesian ? this.positions : this.vectors;
    const distanceTo = (place: Vector, [x, y, z]: Vector = [1, 1, 1]): number =>
      Math.sqrt(
        x * (place[0] - position[0]) ** 2 + y * (place[1] - position[1]) ** 2 + z * (place[2] - position[2]) ** 2,
      );
    let nearest = position;
    let least = Number.POSITIVE_INFINITY;
    for (const speaker of this.byPriority) {
      if (isCartesian && !inRoom.includes(speaker)) continue;
      if (distanceTo(places[speaker]) > lockDistance + LOCK_TOLERANCE) continue;
      const distance = distanceTo(places[speaker], isCartesian ? ROOM_LOCK_WEIGHTS : undefined);
      if (distance < least - LOCK_TOLERANCE) [nearest, least] = [places[speaker], distance];
    }
    return nearest;
  }

  private remainingFor(zones: readonly Zone[]): Remaining {
    if (zones.length === 0) return this.whole;
    let remaining = this.byZones.get(zones);
    if (remaining) return remaining;
    const isExcluded = this.speakers.map((speaker) => zones.some((zone) => isInZone(speaker, zone)));
    const key = isExcluded.map(Number).join('');
    remaining = this.bySpeakers.get(key) ?? this.without(isExcluded);
    if (this.bySpeakers.size >= MAX_CACHED_EXCLUSIONS) return remaining;
    this.bySpeakers.set(key, remaining);
    this.byZones.set(zones, remaining);
    return remaining;
  }

  /** Zones that would leave no speaker exclude none. */
  private without(isExcluded: readonly boolean[]): Remaining {
    const { speakers, positions } = this;
    const lost = withWholeRows(isExcluded, positions);
    const inRoom = [...speakers.keys()].filter((speaker) => !lost[speaker] || !lost.includes(false));
    return {
      substitutes: isExcluded.includes(true) && isExcluded.includes(false) ? substitutes(speakers, isExcluded) : null,
      inRoom,
      room: new RoomPanner(inRoom.map((speaker) => positions[speaker])),
      roomGains: new Float64Array(inRoom.length),
    };
  }
}
