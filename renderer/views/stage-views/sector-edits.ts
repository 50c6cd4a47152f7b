/** Drawing and reshaping the suppressor's sectors with a pointer. */
import { clamp, wrapDeg } from '../../../dsp/core/units.ts';
import { MIN_SECTOR_WIDTH_DEG, type Sector } from '../../../dsp/stages/mic-downmix/sectors.ts';

const EDGE_GRIP_DEG = 5;

/** What a press takes hold of: a sector's left (1) or right (−1) edge, or its body (0). */
export interface Grip {
  readonly index: number;
  readonly edge: -1 | 0 | 1;
}

/** Edges come before bodies, and later sectors before earlier ones, as they are drawn. */
export function gripAt(sectors: readonly Sector[], azimuthDeg: number): Grip | null {
  for (const edge of [1, -1, 0] as const) {
    const index = sectors.findLastIndex(({ centreDeg, widthDeg }) => {
      const offsetDeg = Math.abs(wrapDeg(azimuthDeg - centreDeg - (edge * widthDeg) / 2));
      return offsetDeg <= (edge === 0 ? widthDeg / 2 : Math.min(EDGE_GRIP_DEG, widthDeg / 3));
    });
    if (index >= 0) return { index, edge };
  }
  return null;
}

/** The sector after its grip has turned by so much. The other edge stays, and an edge may cross it. */
export function turned(sector: Sector, edge: Grip['edge'], turnDeg: number): Sector {
  if (edge === 0) return { ...sector, centreDeg: wrapDeg(sector.centreDeg + Math.round(turnDeg)) };
  const fixedDeg = sector.centreDeg - (edge * sector.widthDeg) / 2;
  const spanDeg = edge * sector.widthDeg + Math.round(turnDeg);
  const widthDeg = clamp(Math.abs(spanDeg), MIN_SECTOR_WIDTH_DEG, 360);
  return { ...sector, centreDeg: wrapDeg(fixedDeg + ((Math.sign(spanDeg) || edge) * widthDeg) / 2), widthDeg };
}

export function freeSectorName(sectors: readonly Sector[]): string {
  let number = sectors.length + 1;
  while (sectors.some(({ name }) => name === `S${number}`)) number++;
  return `S${number}`;
}
