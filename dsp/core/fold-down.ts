/** Fold-down coefficients between any two layouts. They define both `downmix` and the upmix's exact fold-down. */
import { parseLayout } from './layout-text.ts';
import { isElevated, isLfe, type Layout, type Speaker, sideOf } from './layouts.ts';
import type { Params, Values } from './params.ts';
import { dbToGain, RADIANS_PER_DEGREE, wrapDeg } from './units.ts';

const LEVEL = { type: 'number', min: -30, max: 6, unit: 'dB', step: 0.5, default: -3.01, nullMeans: 'off' } as const;

export const FOLD_DOWN_PARAMS = {
  centreDb: {
    ...LEVEL,
    label: 'Centre level',
    help: 'The centre (dialogue) in each of left and right, when the fold-down has no centre.',
  },
  surroundDb: {
    ...LEVEL,
    label: 'Surround level',
    help: 'A surround or wide speaker that the fold-down moves to the front.',
  },
  heightDb: { ...LEVEL, label: 'Height level', help: 'A height speaker that the fold-down moves to ear level.' },
  lfeDb: {
    ...LEVEL,
    max: 10,
    default: null,
    label: 'LFE level',
    help: 'The LFE in each of left and right, when the fold-down has no LFE.',
  },
} as const satisfies Params;

export type FoldDownLevels = Values<typeof FOLD_DOWN_PARAMS>;

/** ITU-R BS.775. */
export const DEFAULT_FOLD_DOWN: FoldDownLevels = { centreDb: -3.01, surroundDb: -3.01, heightDb: -3.01, lfeDb: null };

const azimuthGapDeg = (a: number, b: number): number => Math.abs(wrapDeg(a - b));
const isAhead = (speaker: Speaker): boolean => Math.abs(speaker.azimuthDeg) < 90;
const isCentre = (speaker: Speaker): boolean =>
  !isLfe(speaker) && !isElevated(speaker) && sideOf(speaker) === 0 && isAhead(speaker);

/** The candidate nearest in azimuth; of two as near, the one further forward. */
function nearest(candidates: readonly Speaker[], azimuthDeg: number): Speaker | undefined {
  const cost = (speaker: Speaker): number =>
    azimuthGapDeg(speaker.azimuthDeg, azimuthDeg) + Math.abs(speaker.azimuthDeg) / 1000;
  return [...candidates].sort((a, b) => cost(a) - cost(b))[0];
}

/** The speaker that plays the part of L (side 1) or R (side −1). */
function mainSpeaker(layout: Layout, side: 1 | -1): Speaker | undefined {
  const candidates = layout.speakers.filter((speaker) => sideOf(speaker) === side && !isElevated(speaker));
  return candidates.find((speaker) => speaker.name === (side > 0 ? 'L' : 'R')) ?? nearest(candidates, 30 * side);
}

const isMain = (speaker: Speaker, layout: Layout): boolean =>
  speaker === mainSpeaker(layout, 1) || speaker === mainSpeaker(layout, -1);

/** The speaker of `to` that does the same job as this one of `from`, if there is one. */
export function counterpartOf(speaker: Speaker, from: Layout, to: Layout): Speaker | undefined {
  if (isLfe(speaker)) return to.speakers.find((other) => other.name === speaker.name) ?? to.speakers.find(isLfe);
  if (isMain(speaker, from)) return mainSpeaker(to, sideOf(speaker) as 1 | -1);
  const alike = to.speakers.filter(
    (other) =>
      !isLfe(other) &&
      !isMain(other, to) &&
      sideOf(other) === sideOf(speaker) &&
      isElevated(other) === isElevated(speaker),
  );
  return (
    alike.find((other) => other.name === speaker.name && azimuthGapDeg(other.azimuthDeg, speaker.azimuthDeg) < 90) ??
    alike.find((other) => azimuthGapDeg(other.azimuthDeg, speaker.azimuthDeg) < 5)
  );
}

/** Where a speaker without a counterpart goes: to one speaker, or from the median plane to a pair. */
function destinationsOf(speaker: Speaker, to: Layout): Speaker[] {
  const mains = to.speakers.filter((other) => !isLfe(other));
  const sameLayer = mains.filter((other) => isElevated(other) === isElevated(speaker));
  for (const layer of [sameLayer, mains.filter((other) => !isElevated(other)), mains]) {
    const side = sideOf(speaker);
    const median = layer.filter((other) => sideOf(other) === 0 && isAhead(other) === isAhead(speaker));
    const onSide = (wanted: number): Speaker[] => layer.filter((other) => sideOf(other) === wanted);
    if (side === 0 && median.length > 0 && !isLfe(speaker)) return [median[0]];
    const choices = side === 0 ? [onSide(1), onSide(-1)] : [[...onSide(side), ...(isAhead(speaker) ? [] : median)]];
    const found = choices.flatMap((candidates) => nearest(candidates, speaker.azimuthDeg) ?? []);
    if (found.length === choices.length) return found;
  }
  const any = nearest(mains, speaker.azimuthDeg);
  return any ? [any] : [];
}

function foldedGain(
  speaker: Speaker,
  destination: Speaker,
  isSplit: boolean,
  to: Layout,
  levels: FoldDownLevels,
): number {
  if (isLfe(speaker)) return dbToGain(levels.lfeDb);
  if (isCentre(speaker)) return isSplit ? dbToGain(levels.centreDb) : 1;
  // Two sides into one speaker, or one speaker into two sides, keep their power.
  const share = isSplit || (sideOf(destination) === 0 && sideOf(speaker) !== 0) ? Math.SQRT1_2 : 1;
  if (isElevated(speaker)) return share * (isElevated(destination) ? 1 : dbToGain(levels.heightDb));
  return share * (isMain(destination, to) ? dbToGain(levels.surroundDb) : 1);
}

/** A first-order cardioid aimed at each speaker. */
function cardioidMatrix(from: Layout, to: Layout): number[][] {
  const mains = to.speakers.filter((speaker) => !isLfe(speaker));
  return to.speakers.map((speaker) => {
    const [azimuth, elevation] = [speaker.azimuthDeg * RADIANS_PER_DEGREE, speaker.elevationDeg * RADIANS_PER_DEGREE];
    const aim = [
      1,
      Math.sin(azimuth) * Math.cos(elevation),
      Math.sin(elevation),
      Math.cos(azimuth) * Math.cos(elevation),
    ];
    if (mains.length === 1) return from.speakers.map((_, acn) => Number(acn === 0 && !isLfe(speaker)));
    return from.speakers.map((_, acn) => (isLfe(speaker) ? 0 : (aim[acn] ?? 0) / Math.sqrt(2 * mains.length)));
  });
}

/** A row for each speaker of `to`, a column for each speaker of `from`. */
export function foldDownMatrix(from: Layout, to: Layout, levels: FoldDownLevels = DEFAULT_FOLD_DOWN): number[][] {
  if (from.kind === 'ambisonic' && !to.kind) return cardioidMatrix(from, to);
  const matrix = to.speakers.map(() => from.speakers.map(() => 0));
  const mains = to.speakers.filter((speaker) => !isLfe(speaker));
  // Mono is the stereo fold-down summed at −3 dB, as in BS.775.
  const stereo = mains.length === 1 ? foldDownMatrix(from, parseLayout('2.0'), levels) : null;
  for (const [column, speaker] of from.speakers.entries()) {
    const counterpart = counterpartOf(speaker, from, to);
    if (stereo && from.speakers.length > 1 && !(isLfe(speaker) && counterpart)) {
      matrix[to.speakers.indexOf(mains[0])][column] = Math.SQRT1_2 * (stereo[0][column] + stereo[1][column]);
    } else if (counterpart) {
      matrix[to.speakers.indexOf(counterpart)][column] = 1;
    } else {
      const destinations = destinationsOf(speaker, to);
      for (const destination of destinations) {
        matrix[to.speakers.indexOf(destination)][column] = foldedGain(
          speaker,
          destination,
          destinations.length > 1,
          to,
          levels,
        );
      }
    }
  }
  return matrix;
}
