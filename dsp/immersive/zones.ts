/** Zone exclusion (ITU-R BS.2127): which speakers an object avoids, and where their signal goes. */
import { type Direction, lengthOf, minus, type Vector, vectorOf } from './geometry.ts';
import { layerOf } from './room-positions.ts';
import type { Zone } from './scene.ts';

const MARGIN = 1e-6;

export function isInZone(speaker: Direction, { isCartesian, low, high }: Zone): boolean {
  const isWithin = (value: number, axis: number): boolean => value > low[axis] - MARGIN && value < high[axis] + MARGIN;
  if (isCartesian) return vectorOf(speaker).every(isWithin);
  const turnDeg = (deg: number): number => ((deg % 360) + 360) % 360;
  const spanDeg = high[0] - low[0] >= 360 ? 360 : turnDeg(high[0] - low[0]);
  const isInArc = turnDeg(speaker.azimuthDeg - low[0] + MARGIN) <= spanDeg + 2 * MARGIN;
  return isWithin(speaker.elevationDeg, 1) && (isInArc || Math.abs(speaker.elevationDeg) > 90 - MARGIN);
}

/** A row that loses a speaker on a side wall goes altogether, or it would pull objects to the other wall. */
export function withWholeRows(isExcluded: readonly boolean[], positions: readonly Vector[]): boolean[] {
  const lost = positions.filter(([x, y], speaker) => isExcluded[speaker] && Math.abs(x) === 1 && Math.abs(y) !== 1);
  return positions.map(([, y, z], speaker) => isExcluded[speaker] || lost.some((it) => it[1] === y && it[2] === z));
}

/**
 * For each speaker, those that take its power. The choice goes by layer (its own, then upwards), then by staying in
 * front or behind, then by distance. At least one speaker must be left.
 */
export function substitutes(speakers: readonly Direction[], isExcluded: readonly boolean[]): number[][] {
  const tier = (speaker: Direction): number => (speaker.elevationDeg > 70 ? 2 : layerOf(speaker));
  const half = (y: number): number => (Math.abs(y) < MARGIN ? 0 : Math.sign(y));
  return speakers.map((from) => {
    const origin = vectorOf(from);
    const costs = [
      (to: Direction): number => (tier(to) < 0 && tier(from) >= 0 ? 4 : Math.abs(tier(to) - tier(from) - 0.25)),
      (to: Direction): number => Math.abs(half(vectorOf(to)[1]) - half(origin[1])),
      (to: Direction): number => lengthOf(minus(vectorOf(to), origin)),
      (to: Direction): number => Math.abs(vectorOf(to)[1] - origin[1]),
    ];
    return costs.reduce(
      (left, cost) => {
        const least = Math.min(...left.map((index) => cost(speakers[index])));
        return left.filter((index) => cost(speakers[index]) < least + MARGIN);
      },
      [...speakers.keys()].filter((index) => !isExcluded[index]),
    );
  });
}
