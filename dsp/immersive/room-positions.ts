/** Where speakers stand in the room that Cartesian objects move in: a cube from −1 to 1, with ear level at Z = 0. */
import { type Direction, interpolate, type Vector } from './geometry.ts';

/** Where Atmos tools are reported to put the wide speakers. */
const WIDE_Y = 0.677419;

/** The azimuths of a layer's front and rear corners. */
export interface Corners {
  readonly frontDeg: number;
  readonly rearDeg: number;
}

export function layerOf({ elevationDeg }: Direction): number {
  return Math.abs(elevationDeg) > 10 ? Math.sign(elevationDeg) : 0;
}

/** A layer's outermost front speaker stands in the front corner, and the one nearest 135° in the rear corner. */
export function cornersOf(speakers: readonly Direction[], layer: number): Corners {
  const azimuths = speakers.filter((it) => layerOf(it) === layer).map(({ azimuthDeg }) => Math.abs(azimuthDeg));
  const nearest = (usualDeg: number, lowDeg: number, highDeg: number): number =>
    azimuths
      .filter((deg) => deg >= lowDeg && deg <= highDeg)
      .sort((a, b) => Math.abs(a - usualDeg) - Math.abs(b - usualDeg))[0] ?? usualDeg;
  return { frontDeg: nearest(layer === 0 ? 30 : 45, 20, 50), rearDeg: nearest(135, 100, 160) };
}

export function roomPositions(speakers: readonly Direction[]): Vector[] {
  return speakers.map((speaker) => {
    const z = layerOf(speaker);
    if (Math.abs(speaker.elevationDeg) > 70) return [0, 0, z];
    const { frontDeg, rearDeg } = cornersOf(speakers, z);
    const azimuths = [0, frontDeg, 60, 90, rearDeg, 180];
    const deg = Math.abs(speaker.azimuthDeg);
    const x = interpolate(deg, azimuths, [0, 1, 1, 1, 1, 0]);
    return [speaker.azimuthDeg > 0 ? -x : x, interpolate(deg, azimuths, [1, 1, WIDE_Y, 0, -1, -1]), z];
  });
}

/** The direction that a place in the room has among these speakers: the inverse of `roomPositions`. */
export function directionInRoom([x, y, z]: Vector, speakers: readonly Direction[]): Direction & { distance: number } {
  const reach = Math.max(Math.abs(x), Math.abs(y));
  const distance = Math.max(reach, Math.abs(z));
  const azimuthIn = (layer: number): number => {
    const { frontDeg, rearDeg } = cornersOf(speakers, layer);
    if (reach === 0) return 0;
    if (Math.abs(x) >= Math.abs(y)) return interpolate(y / reach, [-1, 0, WIDE_Y, 1], [rearDeg, 90, 60, frontDeg]);
    return y > 0 ? (frontDeg * Math.abs(x)) / reach : 180 - ((180 - rearDeg) * Math.abs(x)) / reach;
  };
  const height = distance === 0 ? 0 : Math.abs(z) / distance;
  const azimuthDeg = azimuthIn(0) * (1 - height) + azimuthIn(Math.sign(z)) * height;
  const elevationDeg = Math.abs(z) <= reach ? 30 * height : 90 - (60 * reach) / distance;
  return { azimuthDeg: x > 0 ? -azimuthDeg : azimuthDeg, elevationDeg: Math.sign(z) * elevationDeg, distance };
}

/** Whether every row of speakers across the room reaches both sides, or has only a middle. Panning by rows needs that. */
export function hasWholeRows(positions: readonly Vector[]): boolean {
  return positions.every(
    ([x, y, z]) => x === 0 || positions.some((other) => other[1] === y && other[2] === z && other[0] * x < 0),
  );
}
