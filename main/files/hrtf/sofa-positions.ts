/** Where a SOFA file's sources stand, as its listener sees them. */
import { USUAL_DISTANCE_M, type Vector, vectorOf } from '../../../dsp/blocks/directions.ts';
import { RADIANS_PER_DEGREE } from '../../../dsp/core/units.ts';
import type { SofaFile } from './sofa-file.ts';

interface Point extends Vector {
  /** Its file gives a direction and a distance of zero. The vector then has length 1. */
  readonly isDirection?: boolean;
}

/** The unit vectors ahead, to the left and up. */
type Axes = readonly [Vector, Vector, Vector];

export interface Placement {
  /** Its place among the file's measurements, and among its emitters. */
  readonly measurement: number;
  readonly emitter: number;
  /** Ahead, to the left and up. */
  readonly positionM: readonly number[];
}

const MAX_COORDINATE = 1e9;
const ORIGIN: Point = { x: 0, y: 0, z: 0 };

const dot = (a: Vector, b: Vector): number => a.x * b.x + a.y * b.y + a.z * b.z;
const scaled = ({ x, y, z }: Vector, factor: number): Vector => ({ x: x * factor, y: y * factor, z: z * factor });
const cross = (a: Vector, b: Vector): Vector => ({
  x: a.y * b.z - a.z * b.y,
  y: a.z * b.x - a.x * b.z,
  z: a.x * b.y - a.y * b.x,
});
const unit = (vector: Vector | undefined): Vector | null =>
  vector && dot(vector, vector) > 1e-12 ? scaled(vector, dot(vector, vector) ** -0.5) : null;

const sum = (...vectors: Vector[]): Vector => vectors.reduce((a, b) => ({ x: a.x + b.x, y: a.y + b.y, z: a.z + b.z }));
const isUnitX = ({ x, y, z }: Vector): boolean => x === 1 && y === 0 && z === 0;
const isSpherical = (file: SofaFile, variable: string): boolean =>
  file.text(variable, 'Type').toLowerCase() === 'spherical';
const asPlace = (point: Point | undefined): Vector => (!point || point.isDirection ? ORIGIN : point);

/** Returns what turns a variable's three numbers into a point. */
function pointParser(file: SofaFile, variable: string, typeFrom: string): (a: number, b: number, c: number) => Point {
  const type = (file.text(variable, 'Type') || file.text(typeFrom, 'Type')).toLowerCase();
  const units = (file.text(variable, 'Units') || file.text(typeFrom, 'Units')).toLowerCase();
  const hasAngles =
    type === '' ? /deg|rad/.test(units) || (units === '' && variable === 'SourcePosition') : type === 'spherical';
  if (!hasAngles && type !== '' && type !== 'cartesian') throw file.fault(`${variable} has the unknown type "${type}"`);
  const toDegrees = units.startsWith('rad') ? 1 / RADIANS_PER_DEGREE : 1;
  return (a, b, c) => {
    if (!(Math.hypot(a, b, c) < MAX_COORDINATE))
      throw file.fault(`${variable} has values that are not numbers, or far too large`);
    if (!hasAngles) return { x: a, y: b, z: c };
    const direction = vectorOf({ azimuthDeg: a * toDegrees, elevationDeg: b * toDegrees });
    return c > 0 ? scaled(direction, c) : { ...direction, isDirection: true };
  };
}

/** A variable with a position for each measurement, or one for all. It is empty where the file lacks it. */
function readPoints(file: SofaFile, variable: string, count: number, typeFrom = variable): Point[] {
  const values = file.values(variable, Float64Array);
  if (values.length === 0) return [];
  if (values.length !== 3 && values.length !== 3 * count) {
    throw file.fault(`${variable} has ${values.length / 3} positions for ${count} measurements`);
  }
  const parse = pointParser(file, variable, typeFrom);
  return Array.from({ length: count }, (_, index) => {
    const [a, b, c] = values.subarray((3 * index) % values.length);
    return parse(a, b, c);
  });
}

function readAxes(file: SofaFile, owner: 'Listener' | 'Source', count: number): Axes[] {
  const views = readPoints(file, `${owner}View`, count);
  const ups = readPoints(file, `${owner}Up`, count, `${owner}View`);
  // Files with a spherical view often keep the cartesian 0, 0, 1 for up, which then reads as straight ahead.
  const hasDefaultUp = ups.every(isUnitX) && isSpherical(file, `${owner}View`);
  return Array.from({ length: count }, (_, index) => {
    const ahead = unit(views[index]) ?? { x: 1, y: 0, z: 0 };
    const isUpright = !ups[index] || hasDefaultUp;
    const left = unit(isUpright ? undefined : cross(ups[index], ahead)) ?? unit(cross({ x: 0, y: 0, z: 1 }, ahead));
    if (!left) throw file.fault(`${owner}View and ${owner}Up point the same way`);
    return [ahead, left, cross(ahead, left)];
  });
}

/** Each measurement's speakers in the room. The file places them relative to its source, as emitters × 3 × measurements. */
function readEmitters(file: SofaFile, sources: readonly Point[], emitterCount: number): Point[][] {
  const values = file.values('EmitterPosition', Float64Array);
  const stride = values.length / (3 * emitterCount);
  if (stride !== 1 && stride !== sources.length)
    throw file.fault(`EmitterPosition does not place the ${emitterCount} speakers of Data.IR`);
  const parse = pointParser(file, 'EmitterPosition', 'EmitterPosition');
  const axes = readAxes(file, 'Source', sources.length);
  const hasSphericalSource = isSpherical(file, 'SourcePosition');
  return sources.map((source, measurement) =>
    Array.from({ length: emitterCount }, (_, emitter) => {
      const [a, b, c] = [0, 1, 2].map((axis) => values[(3 * emitter + axis) * stride + (measurement % stride)]);
      const { x, y, z, isDirection } = parse(a, b, c);
      if (emitterCount === 1 && (isDirection || !unit({ x, y, z }))) return source;
      const [ahead, left, up] = axes[measurement];
      // One metre ahead is the convention's default, which files keep when they place their speakers round the listener.
      const isUnset = isUnitX(source) && hasSphericalSource;
      const centre = isUnset || isDirection ? ORIGIN : asPlace(source);
      return { ...sum(centre, scaled(ahead, x), scaled(left, y), scaled(up, z)), isDirection };
    }),
  );
}

/**
 * `emitterCount` is `null` where each measurement has one source. Where a turned head finds a speaker in the direction
 * that another has, the measurement with the head turned least is kept.
 */
export function readPlacements(file: SofaFile, count: number, emitterCount: number | null): Placement[] {
  const sources = readPoints(file, 'SourcePosition', count);
  if (sources.length === 0) throw file.fault('it has no SourcePosition');
  // Free-field sets with a spherical listener position give their sources relative to it already.
  const isMoved = !isSpherical(file, 'ListenerPosition') || /Room/.test(file.text('', 'SOFAConventions'));
  const listeners = isMoved ? readPoints(file, 'ListenerPosition', count) : [];
  const axes = readAxes(file, 'Listener', count);
  const speakers =
    emitterCount === null ? sources.map((source) => [source]) : readEmitters(file, sources, emitterCount);
  const offsets = speakers.map((points, measurement) =>
    points.map((point): Point => (point.isDirection ? point : sum(point, scaled(asPlace(listeners[measurement]), -1)))),
  );
  const distancesM = Float64Array.from(
    offsets.flat().filter((point) => !point.isDirection),
    (point) => dot(point, point) ** 0.5,
  ).sort();
  const usualM = distancesM[distancesM.length >> 1] ?? USUAL_DISTANCE_M;
  const placements = offsets.flatMap((points, measurement) =>
    points.map((point, emitter) => {
      if (!unit(point))
        throw file.fault(`source ${(emitterCount === null ? measurement : emitter) + 1} is in the middle of the head`);
      const offset = point.isDirection ? scaled(point, usualM) : point;
      return { measurement, emitter, positionM: axes[measurement].map((axis) => dot(offset, axis)) };
    }),
  );
  return emitterCount === null || count === 1 ? placements : withoutTurnedRepeats(placements, axes);
}

function withoutTurnedRepeats(placements: Placement[], axes: readonly Axes[]): Placement[] {
  const forwardness = ({ measurement }: Placement): number => axes[measurement][0].x;
  const leastTurns = new Map<string, number>();
  return placements
    .sort((a, b) => forwardness(b) - forwardness(a))
    .filter((placement) => {
      const distanceM = Math.hypot(...placement.positionM);
      const key = placement.positionM.map((value) => Math.round((2000 * value) / distanceM)).join();
      if (!leastTurns.has(key)) leastTurns.set(key, forwardness(placement));
      return leastTurns.get(key) === forwardness(placement);
    });
}
