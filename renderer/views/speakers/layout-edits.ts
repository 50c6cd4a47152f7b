/** Moving, adding and removing speakers. */
import { isLfe, type Speaker, STANDARD_LAYOUTS, sideOf, usualSpeaker } from '../../../dsp/core/layouts.ts';
import { clamp, wrapDeg } from '../../../dsp/core/units.ts';

export type Placement = Partial<Omit<Speaker, 'name'>>;

export const DISTANCE_RANGE_M = [0.3, 20] as const;
/** Where a speaker is drawn until the user gives it a distance. */
const USUAL_DISTANCE_M = 2;
const KNOWN_NAMES = 'C L R Lc Rc Lw Rw Ls Rs Lb Rb Cs Ltf Rtf Ltm Rtm Ltb Rtb Ctf Ctb Top LFE LFE2'.split(' ');

export function distanceOf(speaker: Speaker): number {
  return speaker.distanceM ?? USUAL_DISTANCE_M;
}

/** Where the standard layout with these names has the speaker, or else where its name usually stands. */
export function usualPlaceOf(speakers: readonly Speaker[], speaker: Speaker): Speaker {
  const namesOf = (list: readonly Speaker[]): string => list.map(({ name }) => name).join();
  const standard = STANDARD_LAYOUTS.find((layout) => namesOf(layout.speakers) === namesOf(speakers));
  const { name, azimuthDeg } = speaker;
  return standard?.speakers[speakers.indexOf(speaker)] ?? usualSpeaker(name) ?? { name, azimuthDeg, elevationDeg: 0 };
}

/** The same speaker on the other side: by name, or else by place. */
function partnerOf(speakers: readonly Speaker[], speaker: Speaker): Speaker | undefined {
  const others = speakers.filter((other) => other !== speaker && !isLfe(other));
  const mirroredName = speaker.name.replace(/^[LR]/, (side) => (side === 'L' ? 'R' : 'L'));
  const isOpposite = (other: Speaker): boolean =>
    sideOf(speaker) !== 0 && other.azimuthDeg === -speaker.azimuthDeg && other.elevationDeg === speaker.elevationDeg;
  return others.find((other) => other.name === mirroredName) ?? others.find(isOpposite);
}

function placed(speaker: Speaker, { azimuthDeg, elevationDeg, distanceM }: Placement): Speaker {
  const tenths = (value: number): number => Math.round(10 * value) / 10 + 0;
  return {
    ...speaker,
    azimuthDeg: tenths(wrapDeg(azimuthDeg ?? speaker.azimuthDeg)),
    elevationDeg: tenths(clamp(elevationDeg ?? speaker.elevationDeg, -90, 90)),
    ...(distanceM === undefined ? {} : { distanceM: Math.round(100 * clamp(distanceM, ...DISTANCE_RANGE_M)) / 100 }),
  };
}

/** One distance means something only beside the others', so the first that is set gives every speaker its own. */
export function moveSpeaker(
  speakers: readonly Speaker[],
  name: string,
  placement: Placement,
  isMirrored: boolean,
): Speaker[] {
  const moved = speakers.find((speaker) => speaker.name === name);
  const partner = moved && isMirrored ? partnerOf(speakers, moved) : undefined;
  const mirrored = placement.azimuthDeg === undefined ? placement : { ...placement, azimuthDeg: -placement.azimuthDeg };
  const result = speakers.map((speaker) => {
    if (speaker === moved) return placed(speaker, placement);
    if (speaker === partner) return placed(speaker, mirrored);
    return placement.distanceM === undefined ? speaker : { ...speaker, distanceM: distanceOf(speaker) };
  });
  const isUsual = result.every((speaker) => speaker.distanceM === USUAL_DISTANCE_M);
  return isUsual ? result.map(({ distanceM: _usual, ...direction }) => direction) : result;
}

/** The well-known speakers that the layout lacks, and one more in the widest gap at ear level. */
export function addableSpeakers(speakers: readonly Speaker[]): Speaker[] {
  const isFree = (name: string): boolean => speakers.every((speaker) => speaker.name !== name);
  const azimuths = speakers
    .filter((speaker) => !isLfe(speaker) && speaker.elevationDeg === 0)
    .map((speaker) => speaker.azimuthDeg)
    .sort((a, b) => a - b);
  const gaps = azimuths.map((fromDeg, index) => ({
    fromDeg,
    widthDeg: (azimuths[index + 1] ?? azimuths[0] + 360) - fromDeg,
  }));
  const [widest = { fromDeg: 0, widthDeg: 0 }] = gaps.sort((a, b) => b.widthDeg - a.widthDeg);
  let number = speakers.length + 1;
  while (!isFree(`S${number}`)) number++;
  return [
    { name: `S${number}`, azimuthDeg: wrapDeg(Math.round(widest.fromDeg + widest.widthDeg / 2)), elevationDeg: 0 },
    ...KNOWN_NAMES.filter(isFree).flatMap((name) => usualSpeaker(name) ?? []),
  ];
}

/** In words: `110° left, 30° up, 2.4 m`. */
export function describePlace(speaker: Speaker): string {
  const { azimuthDeg, elevationDeg, distanceM } = speaker;
  const aside = `${Math.abs(azimuthDeg)}° ${azimuthDeg > 0 ? 'left' : 'right'}`;
  const parts = [
    isLfe(speaker) ? 'no direction' : ({ 0: 'ahead', 180: 'behind' }[azimuthDeg] ?? aside),
    elevationDeg !== 0 && `${Math.abs(elevationDeg)}° ${elevationDeg > 0 ? 'up' : 'down'}`,
    distanceM !== undefined && `${distanceM} m`,
  ];
  return parts.filter(Boolean).join(', ');
}
