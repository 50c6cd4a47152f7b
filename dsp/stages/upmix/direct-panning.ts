/** Where a pair's direct sound goes, tabulated against its position between the two inputs. */
import { panGains } from '../../blocks/panning.ts';
import { isElevated, type Layout, type Speaker, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import { RADIANS_PER_DEGREE } from '../../core/units.ts';
import type { UpmixValues } from './params.ts';

export const PAN_STEPS = 64;
/** Where full width puts the edges of the stage. */
const WRAPPED_EDGE_DEG = 90;

/** A pair's own part of the output. Indices count its members. */
export interface PairRoom {
  readonly speakers: readonly Speaker[];
  /** Two rows. */
  readonly fold: Matrix;
  readonly homes: readonly [readonly number[], readonly number[]];
}

export function azimuthOfGains(speakers: readonly Speaker[], gains: readonly number[]): number {
  const along = (wave: (angle: number) => number): number =>
    gains.reduce((sum, gain, index) => sum + gain * wave(speakers[index].azimuthDeg * RADIANS_PER_DEGREE), 0);
  return Math.atan2(along(Math.sin), along(Math.cos)) / RADIANS_PER_DEGREE;
}

const homeOf = (room: PairRoom, side: number): Speaker => room.speakers[room.homes[side][0]];
const isFrontPair = (room: PairRoom): boolean => !isElevated(homeOf(room, 0)) && homeOf(room, 0).azimuthDeg < 60;

/** The speakers that can play what both inputs share: a centre for the front pair, backs for the sides. */
function middleSpeakers(room: PairRoom): number[] {
  const candidates = [...room.speakers.keys()].filter(
    (index) => !room.homes.flat().includes(index) && !isElevated(room.speakers[index]),
  );
  const offFrontDeg = (index: number): number => Math.abs(room.speakers[index].azimuthDeg);
  if (isFrontPair(room))
    return candidates.filter((index) => sideOf(room.speakers[index]) === 0 && offFrontDeg(index) < 90).slice(0, 1);
  return candidates.filter(
    (index) => offFrontDeg(index) > Math.max(90, homeOf(room, 0).azimuthDeg, -homeOf(room, 1).azimuthDeg),
  );
}

/** Gains that fold down to exactly `levels`, with as much as can be in the `middle` speakers. */
function unfold(room: PairRoom, levels: readonly number[], middle: readonly number[]): number[] {
  const gains = room.speakers.map(() => 0);
  const folded = room.fold.map((row) => middle.reduce((sum, index) => sum + row[index], 0));
  const shared = folded[0] > 0 && folded[1] > 0 ? Math.min(levels[0] / folded[0], levels[1] / folded[1]) : 0;
  for (const index of middle) gains[index] = shared;
  for (const [side, homes] of room.homes.entries()) {
    const homesGain = homes.reduce((sum, index) => sum + room.fold[side][index], 0);
    for (const index of homes) gains[index] += (levels[side] - shared * folded[side]) / homesGain;
  }
  return gains;
}

/** Moves a source outwards in proportion to its angle, at the same power, leaving `unused` speakers out. */
function widen(room: PairRoom, gains: readonly number[], width: number, unused: readonly number[]): number[] {
  if (width === 0 || !isFrontPair(room)) return [...gains];
  const used = room.speakers.filter((_, index) => !unused.includes(index));
  const ring: Layout = { name: 'ring', speakers: used };
  const azimuthDeg = azimuthOfGains(room.speakers, gains);
  const edgeDeg = Math.abs(homeOf(room, azimuthDeg >= 0 ? 0 : 1).azimuthDeg);
  const outermostDeg = Math.max(
    ...used.filter((speaker) => !isElevated(speaker)).map((speaker) => Math.abs(speaker.azimuthDeg)),
  );
  const stretch = 1 + width * Math.max(0, Math.min(WRAPPED_EDGE_DEG, outermostDeg) / edgeDeg - 1);
  const panned = panGains(ring, azimuthDeg * stretch);
  const size = Math.hypot(...gains);
  return room.speakers.map((speaker) => size * (panned[used.indexOf(speaker)] ?? 0));
}

/** A row of member gains for each step from hard left to hard right, for inputs whose gains sum to 1. */
export function panTable(room: PairRoom, { centre, width, surround, foldDown }: UpmixValues): number[][] {
  const middle = middleSpeakers(room);
  const amount = isFrontPair(room) ? centre : Math.min(1, surround);
  return Array.from({ length: PAN_STEPS + 1 }, (_, step) => {
    const levels = [1 - step / PAN_STEPS, step / PAN_STEPS];
    const discrete = widen(room, unfold(room, levels, middle), width, []);
    const phantom = widen(room, unfold(room, levels, []), width, middle);
    const gains = discrete.map((gain, index) => amount * gain + (1 - amount) * phantom[index]);
    const scale = foldDown === 'free' ? Math.hypot(...levels) / Math.hypot(...gains) : 1;
    return gains.map((gain) => gain * scale);
  });
}
