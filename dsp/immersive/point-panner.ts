/**
 * Pans a direction over speakers, by the point source panner of ITU-R BS.2127. The speakers' convex hull is cut into
 * triangles (VBAP) and quadrilaterals (bilinear). Imaginary speakers close the hull, and feed their real neighbours.
 */
import { sum, wrapDeg } from '../core/units.ts';
import {
  cross,
  type Direction,
  dot,
  lengthOf,
  minus,
  normalise,
  plus,
  times,
  type Vector,
  vectorAt,
  vectorOf,
} from './geometry.ts';
import { centreOf, hullFaces, inTurn } from './hull.ts';

/** Writes a gain for each speaker. The direction need not have unit length. */
export type PointPanner = (direction: Vector, gains: Float64Array) => void;

/** A real or imaginary speaker, and its gain in each real one. */
interface Corner {
  readonly at: Vector;
  readonly feeds: readonly number[];
}

interface Region {
  readonly corners: readonly Corner[];
  /** Writes a weight for each corner, and says whether the direction is inside. */
  weigh(direction: Vector, weights: Float64Array): boolean;
}

const EDGE = 1e-9;
const EAR_LEVEL_DEG = 10;
const POLE_DEG = 70;
/** A layer is filled in where it has no speaker for this far behind its last. */
const LAYER_REACH_DEG = 40;
/** A wider gap round the listener is closed with imaginary speakers. */
const WIDEST_GAP_DEG = 170;

function triangle(corners: readonly Corner[]): Region {
  const [a, b, c] = corners.map((corner) => corner.at);
  const inverse = [cross(b, c), cross(c, a), cross(a, b)].map((row) => times(row, 1 / dot(a, cross(b, c))));
  return {
    corners,
    weigh(direction, weights): boolean {
      for (let corner = 0; corner < 3; corner++) {
        weights[corner] = dot(inverse[corner], direction);
        if (!(weights[corner] > -EDGE && weights[corner] < 1 / EDGE)) return false;
      }
      return true;
    },
  };
}

/** How far from side a–d to side b–c a direction lies: where the plane through both sides' points holds it. */
function shareAcross(a: Vector, b: Vector, c: Vector, d: Vector): (direction: Vector) => number {
  const [near, far] = [minus(b, a), minus(c, d)];
  const terms = [cross(near, far), plus(cross(a, far), cross(near, d)), cross(a, d)];
  return (direction) => {
    const [square, linear, constant] = [dot(terms[0], direction), dot(terms[1], direction), dot(terms[2], direction)];
    // This form of the roots stays exact as the square term vanishes, which it does between parallel sides.
    const half = -(linear + (linear < 0 ? -1 : 1) * Math.sqrt(linear * linear - 4 * square * constant)) / 2;
    const root = constant / half;
    return root > -1e-6 && root < 1 + 1e-6 ? root : half / square;
  };
}

function quadrilateral(corners: readonly Corner[]): Region {
  const [a, b, c, d] = corners.map((corner) => corner.at);
  const halves = [triangle(corners.slice(0, 3)), triangle([corners[0], corners[2], corners[3]])];
  const [across, along] = [shareAcross(a, b, c, d), shareAcross(b, c, d, a)];
  return {
    corners,
    weigh(direction, weights): boolean {
      if (!halves[0].weigh(direction, weights) && !halves[1].weigh(direction, weights)) return false;
      const [x, y] = [across(direction), along(direction)];
      weights[0] = (1 - x) * (1 - y);
      weights[1] = x * (1 - y);
      weights[2] = x * y;
      weights[3] = (1 - x) * y;
      return true;
    },
  };
}

function sharedBy(at: Vector, neighbours: readonly Corner[]): Corner {
  const share = 1 / Math.sqrt(neighbours.length);
  return { at, feeds: neighbours[0].feeds.map((_, index) => share * sum(neighbours.map(({ feeds }) => feeds[index]))) };
}

/** Triangles from each side of a ring to an imaginary speaker inside it. */
function fan(at: Vector, ring: readonly Corner[]): Region[] {
  const centre = sharedBy(at, ring);
  return ring.map((corner, index) => triangle([corner, ring[(index + 1) % ring.length], centre]));
}

type Placed = Corner & Direction;

function placed(azimuthDeg: number, elevationDeg: number, feeds: readonly number[]): Placed {
  return { azimuthDeg, elevationDeg, at: vectorAt(azimuthDeg, elevationDeg), feeds };
}

/** Above and below the speakers at ear level, wherever that layer has none of its own. */
function layerFillers(speakers: readonly Placed[]): Placed[] {
  const ring = speakers.filter(({ elevationDeg }) => Math.abs(elevationDeg) <= EAR_LEVEL_DEG);
  return [-1, 1].flatMap((sign) => {
    const layer = speakers.filter((it) => sign * it.elevationDeg > EAR_LEVEL_DEG && sign * it.elevationDeg <= POLE_DEG);
    const reachDeg = Math.max(0, ...layer.map(({ azimuthDeg }) => Math.abs(azimuthDeg) + LAYER_REACH_DEG));
    const elevationDeg = layer.length > 0 ? sum(layer.map((it) => it.elevationDeg)) / layer.length : 30 * sign;
    return ring
      .filter(({ azimuthDeg }) => Math.abs(azimuthDeg) >= reachDeg)
      .map(({ azimuthDeg, feeds }) => placed(azimuthDeg, elevationDeg, feeds));
  });
}

/** For layouts that do not surround the listener: each end of the gap is carried a third of the way across it. */
function gapFillers(speakers: readonly Placed[]): Placed[] {
  const layers = [EAR_LEVEL_DEG, POLE_DEG, 90].map((limit) =>
    speakers.filter((it) => Math.abs(it.elevationDeg) <= limit),
  );
  const ring = (layers.find((layer) => layer.length > 0) ?? []).sort((a, b) => a.azimuthDeg - b.azimuthDeg);
  return ring.flatMap((from, index) => {
    const to = ring[(index + 1) % ring.length];
    const gapDeg = to.azimuthDeg - from.azimuthDeg + (index === ring.length - 1 ? 360 : 0);
    const level = Math.abs(from.elevationDeg) > POLE_DEG ? [placed(from.azimuthDeg, 0, from.feeds)] : [];
    if (gapDeg <= WIDEST_GAP_DEG) return level;
    return [
      ...level,
      placed(wrapDeg(from.azimuthDeg + gapDeg / 3), 0, from.feeds),
      placed(wrapDeg(to.azimuthDeg - gapDeg / 3), 0, to.feeds),
    ];
  });
}

function regionsOf(speakers: readonly Direction[]): Region[] {
  const isNear = (a: Vector, b: Vector): boolean => lengthOf(minus(a, b)) < 0.01;
  // Speakers in one place share its signal.
  const real = speakers.map((speaker) => {
    const together = speakers.map((other) => Number(isNear(vectorOf(speaker), vectorOf(other))));
    const feeds = together.map((is) => is / Math.sqrt(sum(together)));
    return placed(speaker.azimuthDeg, speaker.elevationDeg, feeds);
  });
  const ring = [...real, ...gapFillers(real)];
  const corners = [...ring, ...layerFillers(ring)].filter(
    (corner, index, all) => all.findIndex((other) => isNear(other.at, corner.at)) === index,
  );
  const poles = [-1, 1].filter((sign) => !corners.some((it) => sign * it.elevationDeg > 85));
  const points = [...corners.map((corner) => corner.at), ...poles.map((sign): Vector => [0, 0, sign])];
  const faces = hullFaces(points);
  const cornersOf = (face: readonly number[]): Corner[] => face.map((index) => corners[index]);
  const isCorner = (index: number): boolean => index < corners.length;
  const caps = poles.flatMap((_, pole) => {
    const index = corners.length + pole;
    const neighbours = new Set(faces.flatMap((face) => (face.includes(index) ? face.filter(isCorner) : [])));
    return fan(points[index], cornersOf(inTurn([...neighbours], points, points[index])));
  });
  const walls = faces
    .filter((face) => face.every(isCorner))
    .map(cornersOf)
    .flatMap((face) => {
      if (face.length <= 4) return face.length === 3 ? triangle(face) : quadrilateral(face);
      const centre = centreOf(face.map((corner) => corner.at));
      return fan(times(centre, 1 / lengthOf(centre)), face);
    });
  return [...walls, ...caps];
}

function hullPanner(speakers: readonly Direction[]): PointPanner {
  const regions = regionsOf(speakers);
  const vectors = speakers.map(vectorOf);
  const weights = new Float64Array(4);
  return (direction, gains) => {
    gains.fill(0);
    const corners = regions.find((region) => region.weigh(direction, weights))?.corners;
    if (!corners) {
      const nearness = vectors.map((vector) => dot(vector, direction));
      gains[nearness.indexOf(Math.max(...nearness))] = 1;
      return;
    }
    for (let corner = 0; corner < corners.length; corner++) {
      if (!(weights[corner] > EDGE)) continue;
      const { feeds } = corners[corner];
      for (let speaker = 0; speaker < feeds.length; speaker++) gains[speaker] += weights[corner] * feeds[speaker];
    }
    normalise(gains);
  };
}

/** BS.2127 pans stereo in 5.0 and folds that down. What is behind the listener is up to 3 dB lower. */
function stereoPanner(left: number): PointPanner {
  const pan = hullPanner([30, -30, 0, 110, -110].map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 0 })));
  const five = new Float64Array(5);
  return (direction, gains) => {
    pan(direction, five);
    gains[left] = five[0] + five[2] / Math.sqrt(3) + five[3] * Math.SQRT1_2;
    gains[1 - left] = five[1] + five[2] / Math.sqrt(3) + five[4] * Math.SQRT1_2;
    normalise(gains);
    const back = Math.max(five[3], five[4]);
    const level = Math.SQRT1_2 ** (back / (back + Math.max(five[0], five[1], five[2])));
    gains[0] *= level;
    gains[1] *= level;
  };
}

/** `speakers` leave out any LFE. */
export function pointPanner(speakers: readonly Direction[]): PointPanner {
  if (speakers.length === 1) return (_, gains) => void gains.fill(1);
  const isStereo =
    speakers.length === 2 &&
    speakers[0].azimuthDeg === -speakers[1].azimuthDeg &&
    speakers.every(({ azimuthDeg, elevationDeg }) => Math.abs(azimuthDeg) === 30 && elevationDeg === 0);
  return isStereo ? stereoPanner(speakers[0].azimuthDeg > 0 ? 0 : 1) : hullPanner(speakers);
}
