/** Where a pair's direct sound goes, tabulated against its position between the two inputs. */
import { panGains } from '../../blocks/panning.ts';
import type { Layout, Speaker } from '../../core/layouts.ts';
import { RADIANS_PER_DEGREE } from '../../core/units.ts';
import { homeOf, isFrontPair, middleSpeakers, outermostDeg, type PairFoldDown } from './pair-speakers.ts';
import type { UpmixValues } from './params.ts';

export const PAN_STEPS = 64;
/** Where full width puts the edges of the stage. */
const WRAPPED_EDGE_DEG = 90;

export function azimuthOfGains(speakers: readonly Speaker[], gains: readonly number[]): number {
  const along = (wave: (angle: number) => number): number =>
    gains.reduce((sum, gain, index) => sum + gain * wave(speakers[index].azimuthDeg * RADIANS_PER_DEGREE), 0);
  return Math.atan2(along(Math.sin), along(Math.cos)) / RADIANS_PER_DEGREE;
}

/** Gains that fold down to exactly `levels`, with as much as can be in the `middle` speakers. */
function unfold(pair: PairFoldDown, levels: readonly number[], middle: readonly number[]): number[] {
  const gains = pair.speakers.map(() => 0);
  const folded = pair.fold.map((row) => middle.reduce((sum, index) => sum + row[index], 0));
  const shared = folded[0] > 0 && folded[1] > 0 ? Math.min(levels[0] / folded[0], levels[1] / folded[1]) : 0;
  for (const index of middle) gains[index] = shared;
  for (const [side, homes] of pair.homes.entries()) {
    const homesGain = homes.reduce((sum, index) => sum + pair.fold[side][index], 0);
    for (const index of homes) gains[index] += (levels[side] - shared * folded[side]) / homesGain;
  }
  return gains;
}

/** Moves a source outwards in proportion to its angle, at the same power, leaving `unused` speakers out. */
function widen(pair: PairFoldDown, gains: readonly number[], width: number, unused: readonly number[]): number[] {
  if (width === 0 || !isFrontPair(pair)) return [...gains];
  const used = pair.speakers.filter((_, index) => !unused.includes(index));
  const ring: Layout = { name: 'ring', speakers: used };
  const azimuthDeg = azimuthOfGains(pair.speakers, gains);
  const edgeDeg = Math.abs(homeOf(pair, azimuthDeg >= 0 ? 0 : 1).azimuthDeg);
  const stretch = 1 + width * Math.max(0, Math.min(WRAPPED_EDGE_DEG, outermostDeg(pair)) / edgeDeg - 1);
  if (stretch === 1) return [...gains];
  const panned = panGains(ring, azimuthDeg * stretch);
  const size = Math.hypot(...gains);
  return pair.speakers.map((speaker) => size * (panned[used.indexOf(speaker)] ?? 0));
}

/** A row of member gains for each step from hard left to hard right, for inputs whose gains sum to 1. */
export function panTable(pair: PairFoldDown, { centre, width, surround, foldDown }: UpmixValues): number[][] {
  const middle = middleSpeakers(pair);
  const amount = isFrontPair(pair) ? centre : Math.min(1, surround);
  return Array.from({ length: PAN_STEPS + 1 }, (_, step) => {
    const levels = [1 - step / PAN_STEPS, step / PAN_STEPS];
    const discrete = widen(pair, unfold(pair, levels, middle), width, []);
    const phantom = widen(pair, unfold(pair, levels, []), width, middle);
    const gains = discrete.map((gain, index) => amount * gain + (1 - amount) * phantom[index]);
    const scale = foldDown === 'free' ? Math.hypot(...levels) / Math.hypot(...gains) : 1;
    return gains.map((gain) => gain * scale);
  });
}
