/** The output speakers that one pair of inputs fills, and the part that each of them plays. */
import { isElevated, type Layout, type Speaker, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import { wrapDeg } from '../../core/units.ts';
import type { Pair } from './routing.ts';

/** Speakers this close to the inputs keep their ambience during an attack. */
const NEAR_DEG = 15;

export interface PairSpeakers {
  readonly speakers: readonly Speaker[];
  /** For the left and the right input, the indices of the speakers that stand for it. */
  readonly homes: readonly [readonly number[], readonly number[]];
}

export interface PairFoldDown extends PairSpeakers {
  /** A row for each of the two inputs, a column for each speaker. */
  readonly fold: Matrix;
}

export function pairSpeakersOf({ members, homes }: Pair, output: Layout): PairSpeakers {
  const indicesOf = (side: number): number[] => homes[side].map((speaker) => members.indexOf(speaker));
  return { speakers: members.map((speaker) => output.speakers[speaker]), homes: [indicesOf(0), indicesOf(1)] };
}

export const homeOf = (pair: PairSpeakers, side: number): Speaker => pair.speakers[pair.homes[side][0]];

export const isFrontPair = (pair: PairSpeakers): boolean =>
  !isElevated(homeOf(pair, 0)) && homeOf(pair, 0).azimuthDeg < 60;

/** How far from the front the pair's ear-level speakers reach. */
export const outermostDeg = ({ speakers }: PairSpeakers): number =>
  Math.max(...speakers.filter((speaker) => !isElevated(speaker)).map((speaker) => Math.abs(speaker.azimuthDeg)));

/** The speakers that can play what both inputs share: a centre for the front pair, backs for the sides. */
export function middleSpeakers(pair: PairSpeakers): number[] {
  const { speakers, homes } = pair;
  const candidates = [...speakers.keys()].filter(
    (index) => !homes.flat().includes(index) && !isElevated(speakers[index]),
  );
  const offFrontDeg = (index: number): number => Math.abs(speakers[index].azimuthDeg);
  if (isFrontPair(pair))
    return candidates.filter((index) => sideOf(speakers[index]) === 0 && offFrontDeg(index) < 90).slice(0, 1);
  return candidates.filter(
    (index) => offFrontDeg(index) > Math.max(90, homeOf(pair, 0).azimuthDeg, -homeOf(pair, 1).azimuthDeg),
  );
}

export function isNearInputs({ speakers, homes }: PairSpeakers, index: number): boolean {
  const speaker = speakers[index];
  return homes.flat().some((home) => {
    const own = speakers[home];
    const isBetweenFronts = Math.abs(own.azimuthDeg) < 60 && Math.abs(speaker.azimuthDeg) < Math.abs(own.azimuthDeg);
    return (
      isElevated(own) === isElevated(speaker) &&
      (isBetweenFronts || Math.abs(wrapDeg(own.azimuthDeg - speaker.azimuthDeg)) <= NEAR_DEG)
    );
  });
}
