/** Speaker layouts, with ITU-R BS.2051's angles and in WAV order. Azimuth is positive to the left. */

export interface Speaker {
  readonly name: string;
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  /** Set only where the user has placed the speaker. */
  readonly distanceM?: number;
}

export interface Layout {
  /** A name from the table, or for a custom layout the text that `parseLayout` reads back. */
  readonly name: string;
  readonly speakers: readonly Speaker[];
  /** Set where the channels are not speaker feeds, and their angles mean nothing. See `channel-sets.ts`. */
  readonly kind?: 'ambisonic' | 'tracks';
}

export type SpeakerGroup = 'front' | 'surround' | 'height' | 'lfe';

/** The left or central speaker of each name: azimuth, elevation. */
const USUAL_ANGLES_DEG: Readonly<Record<string, readonly [number, number]>> = {
  L: [30, 0],
  C: [0, 0],
  LFE: [0, 0],
  Lc: [15, 0],
  Lw: [60, 0],
  Ls: [110, 0],
  Lb: [135, 0],
  Cs: [180, 0],
  Ltf: [45, 30],
  Ltm: [90, 30],
  Ltb: [135, 30],
  Ctf: [0, 30],
  Ctb: [180, 30],
  Top: [0, 90],
};

const SEVEN_ONE = 'L R C LFE Lb Rb Ls:90 Rs:-90';
/** A number after a name replaces its usual azimuth. */
const TABLE: Readonly<Record<string, string>> = {
  '1.0': 'C',
  '2.0': 'L R',
  '2.1': 'L R LFE',
  '3.0': 'L R C',
  '3.1': 'L R C LFE',
  quad: 'L:45 R:-45 Ls:135 Rs:-135',
  lcrs: 'L R C Cs',
  '5.0': 'L R C Ls Rs',
  '5.1': 'L R C LFE Ls Rs',
  '6.1': 'L R C LFE Cs Ls Rs',
  '7.0': 'L R C Lb Rb Ls:90 Rs:-90',
  '7.1': SEVEN_ONE,
  '5.1.2': 'L R C LFE Ls Rs Ltf:30 Rtf:-30',
  '5.1.4': 'L R C LFE Ls Rs Ltf:30 Rtf:-30 Ltb:110 Rtb:-110',
  '7.1.2': `${SEVEN_ONE} Ltm Rtm`,
  '7.1.4': `${SEVEN_ONE} Ltf Rtf Ltb Rtb`,
  '9.1.4': `${SEVEN_ONE} Ltf Rtf Ltb Rtb Lw Rw`,
  '9.1.6': `${SEVEN_ONE} Ltf Rtf Ltb Rtb Lw Rw Ltm Rtm`,
};

/** A speaker with a well-known name, at its usual place. */
export function usualSpeaker(name: string): Speaker | undefined {
  const mirrored = name.startsWith('R') && name !== 'RFE';
  const key = mirrored ? `L${name.slice(1)}` : name.replace(/^LFE\d$/, 'LFE');
  if (!Object.hasOwn(USUAL_ANGLES_DEG, key)) return undefined;
  const [azimuthDeg, elevationDeg] = USUAL_ANGLES_DEG[key];
  return { name, azimuthDeg: mirrored ? -azimuthDeg : azimuthDeg, elevationDeg };
}

function tableSpeaker(entry: string): Speaker {
  const [name, azimuth] = entry.split(':');
  const usual = usualSpeaker(name) as Speaker;
  return azimuth === undefined ? usual : { ...usual, azimuthDeg: Number(azimuth) };
}

export const STANDARD_LAYOUTS: readonly Layout[] = Object.entries(TABLE).map(([name, entries]) => ({
  name,
  speakers: entries.split(' ').map(tableSpeaker),
}));

export function isLfe(speaker: Pick<Speaker, 'name'>): boolean {
  return /^LFE\d?$/.test(speaker.name);
}

/** Above or below the ring at ear level. */
export function isElevated(speaker: Speaker): boolean {
  return !isLfe(speaker) && Math.abs(speaker.elevationDeg) > 20;
}

export function groupOf(speaker: Speaker): SpeakerGroup {
  if (isLfe(speaker)) return 'lfe';
  if (isElevated(speaker)) return 'height';
  return Math.abs(speaker.azimuthDeg) <= 60 ? 'front' : 'surround';
}

/** 1 on the left, −1 on the right, and 0 within 5° of the median plane. */
export function sideOf(speaker: Speaker): -1 | 0 | 1 {
  const offAxisDeg = Math.min(Math.abs(speaker.azimuthDeg), 180 - Math.abs(speaker.azimuthDeg));
  if (isLfe(speaker) || offAxisDeg < 5 || Math.abs(speaker.elevationDeg) > 85) return 0;
  return speaker.azimuthDeg > 0 ? 1 : -1;
}

export function channelNames(layout: Layout): string[] {
  return layout.speakers.map((speaker) => speaker.name);
}

/** A short name for people. */
export function layoutLabel(layout: Layout): string {
  if (layout.kind === 'tracks') return `${layout.speakers.length} track${layout.speakers.length === 1 ? '' : 's'}`;
  if (layout.kind === 'ambisonic') return `AmbiX, order ${Math.sqrt(layout.speakers.length) - 1}`;
  return Object.hasOwn(TABLE, layout.name) ? layout.name : `custom (${layout.speakers.length} ch)`;
}
