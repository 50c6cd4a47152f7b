/** The patent's form with fewer directions than inputs (claim 13). Pure, so that the declaration can use it. */
import { isElevated, isLfe, type Layout, type Speaker, sideOf } from '../../core/layouts.ts';

/** The patent's gain from the centre into each neighbour. */
export const PHANTOM_GAIN = 0.5;

export interface PhantomCentre {
  readonly centre: Speaker;
  /** The nearest speaker on its left, and on its right. */
  readonly neighbours: readonly Speaker[];
}

/** `null` if the layout has no centre speaker between two others in front. */
export function findPhantomCentre({ speakers }: Layout): PhantomCentre | null {
  const front = speakers
    .filter((speaker) => !isLfe(speaker) && !isElevated(speaker) && Math.abs(speaker.azimuthDeg) < 90)
    .sort((a, b) => Math.abs(a.azimuthDeg) - Math.abs(b.azimuthDeg));
  const [centre, left, right] = [0, 1, -1].map((side) => front.find((speaker) => sideOf(speaker) === side));
  return centre && left && right ? { centre, neighbours: [left, right] } : null;
}
