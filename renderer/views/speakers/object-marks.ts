/** Where each ADM object is drawn, and which of them have room for their names. */
import { isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, gainToDb } from '../../../dsp/core/units.ts';
import { directionOf, lengthOf } from '../../../dsp/immersive/geometry.ts';
import { directionInRoom } from '../../../dsp/immersive/room-positions.ts';
import type { ObjectPath, ObjectPoint } from '../../../main/api/schemas/objects.ts';
import { type Dial, pointOnDial } from '../../drawing/dial.ts';
import type { Box, Point } from '../../drawing/pen.ts';
import type { Projection } from './projection.ts';

export interface ObjectMark extends Point {
  readonly id: number;
  readonly name: string;
  readonly isHigh: boolean;
  readonly size: number;
  /** From 0 for silence to 1 for full scale. */
  readonly level: number;
  /** Where it has just been, the latest last. */
  readonly trail: readonly Point[];
}

export interface ObjectStage {
  readonly speakers: readonly Speaker[];
  readonly projection: Projection;
  readonly dial: Dial;
}

const RANGE_DB = 70;
const TRAIL_STEPS = 12;
/** An object on a wall is drawn just inside the speakers, which would hide it. */
const WALL_REACH = 0.86;
export const NAME_HEIGHT_PX = 14;

function placeOf(
  { position, isCartesian }: ObjectPoint,
  { speakers, projection, dial }: ObjectStage,
): Point & { isHigh: boolean } {
  const { distance, ...direction } = isCartesian
    ? directionInRoom(
        position,
        speakers.filter((speaker) => !isLfe(speaker)),
      )
    : { ...directionOf(position), distance: lengthOf(position) };
  const reach = WALL_REACH * Math.min(1, distance) * projection.reachOf({ name: '', ...direction });
  return { ...pointOnDial(dial, direction.azimuthDeg, reach), isHigh: distance * direction.elevationDeg > 10 };
}

/** Those that sound come first. `step` counts in `paths`, and the trail goes on into `earlier`, the stretch before. */
export function objectMarks(
  paths: readonly ObjectPath[],
  earlier: readonly ObjectPath[],
  step: number,
  stage: ObjectStage,
): ObjectMark[] {
  const marks = paths.flatMap(({ id, name, points }) => {
    const now = points[step];
    if (!now) return [];
    const before = earlier.find((path) => path.id === id)?.points ?? [];
    const recent = [...before.slice(-TRAIL_STEPS), ...points.slice(0, step + 1)]
      .slice(-TRAIL_STEPS)
      .filter((it) => it !== null);
    // The level is held, so that names do not flicker between notes.
    const level = clamp(1 + gainToDb(Math.max(...recent.map(({ peak }) => peak))) / RANGE_DB, 0, 1);
    const trail = level > 0 ? recent.map((point) => placeOf(point, stage)) : [];
    return [{ ...placeOf(now, stage), id, name, size: now.size, level, trail }];
  });
  return marks.sort((a, b) => Math.ceil(b.level) - Math.ceil(a.level) || a.id - b.id);
}

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** A free place for a name beside its mark, on the listener's side if it can be. It is added to `taken`. */
export function claimNameBox({ x, y }: Point, width: number, dial: Dial, taken: Box[]): Box | null {
  const sides = x > dial.x ? [x - 10 - width, x + 10] : [x + 10, x - 10 - width];
  const inwards = y > dial.y ? -NAME_HEIGHT_PX : NAME_HEIGHT_PX;
  const boxes = [0, 1, 2, -1].flatMap((row) =>
    sides.map((left) => ({ x: left, y: y + row * inwards - NAME_HEIGHT_PX / 2, width, height: NAME_HEIGHT_PX })),
  );
  const free = boxes.find((box) => !taken.some((other) => overlap(box, other))) ?? null;
  if (free) taken.push(free);
  return free;
}
