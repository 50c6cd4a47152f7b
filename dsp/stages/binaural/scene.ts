/** The virtual sources: the speakers, and the directions of the room's echoes. */
import {
  angleBetweenDeg,
  GOLDEN_ANGLE,
  Neighbours,
  USUAL_DISTANCE_M,
  type Vector,
  vectorOf,
} from '../../blocks/directions.ts';
import { type Hrtf, hasItd, USUAL_MAX_ITD_S } from '../../blocks/hrtf/hrtf.ts';
import type { Source } from '../../blocks/hrtf/interpolator.ts';
import { isLfe, type Layout, type Speaker } from '../../core/layouts.ts';
import { clamp, SPEED_OF_SOUND_M_PER_S } from '../../core/units.ts';
import type { BinauralValues } from './declaration.ts';
import { findPhantomCentre, PHANTOM_GAIN } from './phantom-centre.ts';

/** A speaker this near to one that the HRTF was measured with is moved onto it. */
const SNAP_DEG = 25;
/** How far distance may change a speaker's level, so that a near one cannot drown the others. */
const DISTANCE_GAINS = [1 / 4, 6];
/** Few HRTFs are measured much further down. */
const LOWEST_ECHO_Z = -0.6;

export interface VirtualSpeaker extends Source {
  readonly channel: number;
  readonly gain: number;
  /** After the nearest speaker. */
  readonly delayS: number;
}

export interface Scene {
  /** The speakers that have an HRTF pair: all but LFE and a phantom centre. */
  readonly speakers: readonly VirtualSpeaker[];
  /** The centre, when it plays through its neighbours. */
  readonly phantom: VirtualSpeaker | null;
  /** A row for each of `speakers`, with the gain of each input channel in it. */
  readonly feeds: readonly (readonly number[])[];
  /** The room's own directions. There are none when its paths share those of the speakers. */
  readonly echoes: readonly Source[];
}

/** The input's speakers that have a direction of their own. */
export function directedSpeakers({ centre }: BinauralValues, layout: Layout): Speaker[] {
  const phantom = centre === 'phantom' ? findPhantomCentre(layout) : null;
  return layout.speakers.filter((speaker) => !isLfe(speaker) && speaker !== phantom?.centre);
}

export function buildScene(values: BinauralValues, layout: Layout, hrtf: Hrtf): Scene {
  const placed = placeSpeakers(layout, hrtf, values.eq === 'none');
  const directed = directedSpeakers(values, layout);
  const speakers = placed.filter(({ channel }) => directed.includes(layout.speakers[channel]));
  const phantom = placed.find((speaker) => !speakers.includes(speaker)) ?? null;
  const neighbours = findPhantomCentre(layout)?.neighbours ?? [];
  const feeds = directed.map((own) =>
    layout.speakers.map((speaker, channel) =>
      channel === phantom?.channel && neighbours.includes(own) ? PHANTOM_GAIN : Number(speaker === own),
    ),
  );
  const hasEchoes = values.room !== 'none' && values.roomPaths === 'dense';
  return { speakers, phantom, feeds, echoes: placeEchoes(hasEchoes ? values.roomDirections : 0, hrtf) };
}

/** An average ITD, for an HRTF that has none. */
const missingItdS = (hrtf: Hrtf): number => (hasItd(hrtf) ? 0 : USUAL_MAX_ITD_S);

/** Without a time difference the speakers would add in phase at both ears, and a centred source would be too loud. */
function placeSpeakers(layout: Layout, hrtf: Hrtf, isAsMeasured: boolean): VirtualSpeaker[] {
  const neighbours = new Neighbours(hrtf.vectors);
  const mains = layout.speakers.filter((speaker) => !isLfe(speaker));
  const nearestM = Math.min(...mains.map(({ distanceM = USUAL_DISTANCE_M }) => distanceM));
  return mains.map((speaker) => {
    const wanted = vectorOf(speaker);
    const measured = neighbours.nearestTo(wanted);
    const { distanceM = USUAL_DISTANCE_M } = speaker;
    return {
      channel: layout.speakers.indexOf(speaker),
      vector: hrtf.isSpeakerSet && angleBetweenDeg(wanted, measured) <= SNAP_DEG ? measured : wanted,
      distanceM: speaker.distanceM,
      extraItdS: isAsMeasured ? 0 : missingItdS(hrtf),
      gain: clamp(USUAL_DISTANCE_M / distanceM, DISTANCE_GAINS[0], DISTANCE_GAINS[1]),
      delayS: (distanceM - nearestM) / SPEED_OF_SOUND_M_PER_S,
    };
  });
}

/**
 * Mirrored pairs, each on a cone of its own around the line through the ears: every direction then has its own time
 * difference, which keeps the reverberation's interaural correlation low. With an odd count, the last lies behind.
 */
export function placeEchoes(count: number, hrtf: Hrtf): Source[] {
  const pairCount = count >> 1;
  const vectors: Vector[] = Array.from({ length: pairCount }, (_, pair) => {
    const y = 1 - (pair + 0.3) / pairCount;
    const radius = Math.sqrt(1 - y * y);
    const x = radius * Math.cos(GOLDEN_ANGLE * pair);
    const below = radius * Math.sin(GOLDEN_ANGLE * pair);
    const z = below < LOWEST_ECHO_Z ? -below : below;
    return [y, -y].map((side) => ({ x, y: side, z }));
  }).flat();
  if (count % 2 === 1) vectors.push(vectorOf({ azimuthDeg: 180, elevationDeg: 20 }));
  return vectors.map((vector) => ({ vector, extraItdS: missingItdS(hrtf) }));
}

/** For each source, the index of its mirror image; its own if it has none. */
export function findMirrors(sources: readonly Source[]): number[] {
  const mirrors = sources.map((_, index) => index);
  for (const [index, { vector, distanceM }] of sources.entries()) {
    const isMirror = (other: Source, at: number): boolean =>
      at > index &&
      mirrors[at] === at &&
      other.distanceM === distanceM &&
      angleBetweenDeg(other.vector, { ...vector, y: -vector.y }) < 1e-3;
    const found = mirrors[index] === index ? sources.findIndex(isMirror) : -1;
    if (found < 0) continue;
    mirrors[index] = found;
    mirrors[found] = index;
  }
  return mirrors;
}
