/** Which of a file's measurements make up the HRTF. */
import type { MeasuredHrtf } from '../../core/measured-hrtf.ts';
import type { Vector } from '../directions.ts';
import { USUAL_DISTANCE_M } from '../directions.ts';

export interface Measurement extends Vector {
  readonly distanceM: number;
  /** The index of the left ear's response in the file. The right ear's differs in the lowest bit. */
  readonly leftResponse: number;
}

/** Distances closer together than this belong to one sphere of measurements. */
const SHELL_RATIO = 1.08;
/** A sphere is never the main one if it has less than this share of the directions that the largest has. */
const MIN_SHELL_SHARE = 0.25;
/** Fewer directions than this at one distance are speakers in a room, whichever directions they repeat. */
const MIN_SPHERE_DIRECTIONS = 24;
/** Two distances with this many directions each are two spheres, even on different grids. */
const DENSE_SPHERE_DIRECTIONS = 200;
/** A direction with |y| above this is clearly to one side. */
const LATERAL_Y = 0.1;
/** Relative to the median. A direction outside this range is missing or faulty, and could be dangerously loud. */
const PLAUSIBLE_ENERGIES = [1e-5, 50];

export interface Selection {
  /** In rising order of y. */
  readonly points: readonly Measurement[];
  /** Brings a typical response's energy to 1. */
  readonly gain: number;
}

/** The same for directions within about 0.03°. */
function directionKey({ x, y, z }: Vector): number {
  const cell = (value: number): number => Math.round(value * 2000) + 2048;
  return (cell(x) * 4096 + cell(y)) * 4096 + cell(z);
}

/** Measurements by distance: first the sphere to use, then the others, nearest to `wantedM` first. */
function shellsOf(points: Measurement[], wantedM: number): Measurement[][] {
  const shells: Measurement[][] = [];
  let previousM = 0;
  for (const point of points.sort((a, b) => a.distanceM - b.distanceM)) {
    if (point.distanceM > previousM * SHELL_RATIO) shells.push([]);
    shells[shells.length - 1].push(point);
    previousM = point.distanceM;
  }
  const largestCount = shells.reduce((maximum, shell) => Math.max(maximum, shell.length), 0);
  const miss = (shell: Measurement[]): number => Math.abs(Math.log(shell[0].distanceM / wantedM));
  shells.sort((a, b) => miss(a) - miss(b));
  const main = shells.findIndex((shell) => shell.length >= MIN_SHELL_SHARE * largestCount);
  return [...shells.splice(main, 1), ...shells];
}

/**
 * A free-field set may measure its directions again at other distances, and those spheres are left out. In a room each
 * speaker has a distance of its own, so every direction that the main sphere lacks is kept.
 */
function joinShells([main, ...others]: Measurement[][]): Measurement[] {
  const known = new Set(main.map(directionKey));
  const added = others.flatMap((shell) => {
    const fresh = shell.filter((point) => !known.has(directionKey(point)));
    const smallerCount = Math.min(shell.length, main.length);
    const repeats = shell.length >= MIN_SPHERE_DIRECTIONS && 2 * (shell.length - fresh.length) >= smallerCount;
    return repeats || smallerCount >= DENSE_SPHERE_DIRECTIONS ? [] : fresh;
  });
  return [...main, ...added];
}

/** Of a direction that was measured twice, as the poles often are, the measurement nearest the wanted distance. */
function withoutRepeats(points: Measurement[], wantedM: number): Measurement[] {
  const kept = new Map<number, Measurement>();
  for (const point of points) {
    const key = directionKey(point);
    const rivalM = kept.get(key)?.distanceM ?? Number.POSITIVE_INFINITY;
    if (Math.abs(point.distanceM - wantedM) < Math.abs(rivalM - wantedM) - 1e-6) kept.set(key, point);
  }
  return [...kept.values()];
}

/** An HRTF measured on one side only gets its mirror image on the other. */
function withBothSides(points: Measurement[]): Measurement[] {
  const lateral = points.filter(({ y }) => Math.abs(y) > LATERAL_Y);
  if (lateral.some(({ y }) => y > 0) === lateral.some(({ y }) => y < 0)) return points;
  return [...points, ...points.map((point) => ({ ...point, y: -point.y, leftResponse: point.leftResponse ^ 1 }))];
}

/** The usable measurements: for each direction, the one at the distance nearest to `wantedM`. */
export function selectMeasurements(
  { positionsM }: MeasuredHrtf,
  energies: Float64Array,
  wantedM = USUAL_DISTANCE_M,
): Selection {
  const usable = Array.from(energies.keys()).filter((index) => energies[index] > 0);
  const points = usable.map((index) => {
    const x = positionsM[3 * index];
    const y = positionsM[3 * index + 1];
    const z = positionsM[3 * index + 2];
    const distanceM = Math.sqrt(x * x + y * y + z * z);
    return { x: x / distanceM, y: y / distanceM, z: z / distanceM, distanceM, leftResponse: 2 * index };
  });
  const shell = joinShells(shellsOf(points, wantedM));
  const energyOf = ({ leftResponse }: Measurement): number => energies[leftResponse >> 1];
  const median = Float64Array.from(shell.map(energyOf)).sort()[(shell.length - 1) >> 1];
  const [minimum, maximum] = PLAUSIBLE_ENERGIES.map((ratio) => ratio * median);
  const sound = shell.filter((point) => energyOf(point) > minimum && energyOf(point) < maximum);
  return {
    points: withoutRepeats(withBothSides(sound), wantedM).sort((a, b) => a.y - b.y),
    gain: Math.sqrt(2 / median),
  };
}
