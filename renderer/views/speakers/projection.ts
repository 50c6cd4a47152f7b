/** Between the room and its picture from above, with the front at the top. */
import { isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, RADIANS_PER_DEGREE } from '../../../dsp/core/units.ts';
import { type Dial, pointOnDial } from '../../drawing/dial.ts';
import type { Point } from '../../drawing/pen.ts';
import { distanceOf, type Placement } from './layout-edits.ts';

/** What the way from the middle to the rim stands for. A reach is 0 at the listener and 1 at the rim. */
export interface Projection {
  readonly rings: readonly { readonly reach: number; readonly label: string }[];
  reachOf(speaker: Speaker): number;
  /** The speaker, dragged to a reach. */
  placementAt(speaker: Speaker, reach: number, isFine: boolean): Placement;
}

const elevationReach = (elevationDeg: number): number => 1 - Math.abs(elevationDeg) / 90;
/** A drag round the ring wobbles. Within this much, the height stays as it was. */
const HEIGHT_DETENT_DEG = 9;

/** Ear level on the rim, and overhead in the middle. A speaker below ear level stays below. */
export const DOME: Projection = {
  rings: [
    { reach: elevationReach(30), label: '30° up' },
    { reach: elevationReach(60), label: '60° up' },
  ],
  reachOf: (speaker) => elevationReach(speaker.elevationDeg),
  placementAt: ({ elevationDeg }, reach, isFine) => {
    const wantedDeg = (elevationDeg < 0 ? -90 : 90) * (1 - clamp(reach, 0, 1));
    if (!isFine && Math.abs(wantedDeg - elevationDeg) < HEIGHT_DETENT_DEG) return {};
    return { elevationDeg: isFine ? Math.round(wantedDeg) : 5 * Math.round(wantedDeg / 5) };
  },
};

/** A plan of the floor, to scale, with room to drag the furthest speaker outwards. */
export function floorPlan(speakers: readonly Speaker[]): Projection {
  const furthestM = Math.max(...speakers.map(distanceOf));
  const stepM = [0.25, 0.5, 1, 2, 5].find((step) => furthestM < 5 * step) ?? 10;
  const ringCount = Math.ceil(furthestM / stepM + 0.5);
  const rimM = stepM * ringCount;
  const floorShare = (speaker: Speaker): number => Math.cos(speaker.elevationDeg * RADIANS_PER_DEGREE);
  return {
    rings: Array.from({ length: ringCount }, (_, index) => ({
      reach: (index + 1) / ringCount,
      label: `${(index + 1) * stepM} m`,
    })),
    reachOf: (speaker) => Math.min(1, (distanceOf(speaker) * floorShare(speaker)) / rimM),
    placementAt: (speaker, reach, isFine): Placement => {
      if (floorShare(speaker) < 0.1) return {};
      const wantedM = (Math.min(1, reach) * rimM) / floorShare(speaker);
      if (isFine) return { distanceM: wantedM };
      return Math.abs(wantedM - distanceOf(speaker)) < rimM / 16 ? {} : { distanceM: Math.round(20 * wantedM) / 20 };
    },
  };
}

/** An LFE has no direction, so it stands outside the ring, in a front corner. */
export function speakerPoints(speakers: readonly Speaker[], projection: Projection, dial: Dial): Point[] {
  const subwoofers = speakers.filter(isLfe);
  return speakers.map((speaker) => {
    if (!isLfe(speaker)) return pointOnDial(dial, speaker.azimuthDeg, projection.reachOf(speaker));
    const index = subwoofers.indexOf(speaker);
    return pointOnDial(dial, (index % 2 === 0 ? 1 : -1) * (45 + 9 * Math.floor(index / 2)), 1 + 62 / dial.radius);
  });
}
