import { isElevated, isLfe, type Layout } from '../core/layouts.ts';
import { RADIANS_PER_DEGREE } from '../core/units.ts';

/** The tangent law does not hold for wider pairs, which are cross-faded by angle instead. */
const WIDEST_TANGENT_PAIR_DEG = 150;

/** Before normalising: the gain of a speaker `ownDeg` from the source, whose partner is `otherDeg` to the other side. */
export function pairGain(ownDeg: number, otherDeg: number): number {
  const spanDeg = ownDeg + otherDeg;
  return Math.sin(otherDeg * (spanDeg <= WIDEST_TANGENT_PAIR_DEG ? RADIANS_PER_DEGREE : Math.PI / 2 / spanDeg));
}

/**
 * Pairwise amplitude panning on the ring at ear level, at unit power: a gain for each speaker.
 * A layout with no speaker at ear level uses its others.
 */
export function panGains(layout: Layout, azimuthDeg: number): number[] {
  const mains = layout.speakers.filter((speaker) => !isLfe(speaker));
  const ring = mains.some((speaker) => !isElevated(speaker)) ? mains.filter((speaker) => !isElevated(speaker)) : mains;
  const gains = layout.speakers.map(() => 0);
  const toLeft = ring
    .map((speaker) => ({
      index: layout.speakers.indexOf(speaker),
      deg: (((speaker.azimuthDeg - azimuthDeg) % 360) + 360) % 360,
    }))
    .sort((a, b) => a.deg - b.deg);
  if (toLeft.length === 0) return gains;
  const left = toLeft[0];
  const right = toLeft[toLeft.length - 1];
  const rightDeg = 360 - right.deg;
  gains[left.index] += pairGain(left.deg, rightDeg);
  gains[right.index] += pairGain(rightDeg, left.deg);
  const norm = Math.hypot(...gains);
  return gains.map((gain) => gain / norm);
}
