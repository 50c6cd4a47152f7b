/** The stored rooms, and the parameters that `room` and `binaural` share to choose and edit them. */
import { isLfe, type Layout } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';

export interface Room {
  /** The side of a cube with the room's volume. */
  readonly sizeM: number;
  readonly rt60LowS: number;
  readonly rt60HighS: number;
  readonly directToRoomDb: number;
}

const ROOMS = {
  studio: { sizeM: 4.5, rt60LowS: 0.3, rt60HighS: 0.2, directToRoomDb: 8 },
  living: { sizeM: 4, rt60LowS: 0.5, rt60HighS: 0.3, directToRoomDb: 5 },
  cinema: { sizeM: 13, rt60LowS: 0.8, rt60HighS: 0.45, directToRoomDb: 5 },
  hall: { sizeM: 24, rt60LowS: 1.9, rt60HighS: 1, directToRoomDb: 2 },
} as const satisfies Record<string, Room>;

/** An edit to the stored room, which `auto` leaves as it is. */
const EDIT = {
  type: 'number',
  default: null,
  nullMeans: 'auto',
  live: true,
  shownWhen: { room: ['studio', 'living', 'cinema', 'hall'] },
} as const;

export const ROOM_PARAMS = {
  room: {
    type: 'choice',
    default: 'studio',
    choices: { none: 'None', studio: 'Studio', living: 'Living room', cinema: 'Cinema', hall: 'Hall' },
    main: true,
    label: 'Room',
    help: 'The room around the speakers. Its size, decay times and balance can be edited; the loudness stays the same.',
  },
  sizeM: {
    ...EDIT,
    min: 2,
    max: 40,
    unit: 'm',
    step: 0.5,
    logScale: true,
    label: 'Size',
    help: 'The side of a cube as large as the room. It sets the time before and between the echoes.',
  },
  rt60LowS: {
    ...EDIT,
    min: 0.1,
    max: 5,
    unit: 's',
    step: 0.05,
    logScale: true,
    label: 'RT60 low',
    help: 'The time that sound below 1 kHz takes to fall by 60 dB.',
  },
  rt60HighS: {
    ...EDIT,
    min: 0.05,
    max: 5,
    unit: 's',
    step: 0.05,
    logScale: true,
    label: 'RT60 high',
    help: "The time that sound above 8 kHz takes to fall by 60 dB. On auto it keeps the room's ratio to the low decay.",
  },
  directToRoomDb: {
    ...EDIT,
    min: -12,
    max: 30,
    unit: 'dB',
    step: 0.5,
    main: true,
    label: 'Direct to room',
    help: 'How much louder the direct sound is than the room. Lower values put the speakers further away.',
  },
} as const satisfies Params;

export type RoomValues = Values<typeof ROOM_PARAMS>;

export function unusedRoomParams(input: Layout): Record<string, string> {
  if (!input.speakers.every(isLfe)) return {};
  return Object.fromEntries(Object.keys(ROOM_PARAMS).map((key) => [key, 'the input has only LFE']));
}

/** The chosen room with its edits, or `null` for none. */
export function roomOf(values: RoomValues): Room | null {
  if (values.room === 'none') return null;
  const stored = ROOMS[values.room];
  const rt60LowS = values.rt60LowS ?? stored.rt60LowS;
  return {
    sizeM: values.sizeM ?? stored.sizeM,
    rt60LowS,
    rt60HighS: values.rt60HighS ?? stored.rt60HighS * (rt60LowS / stored.rt60LowS),
    directToRoomDb: values.directToRoomDb ?? stored.directToRoomDb,
  };
}

export function isSameRoom(a: Room | null, b: Room | null): boolean {
  return (
    a?.sizeM === b?.sizeM &&
    a?.rt60LowS === b?.rt60LowS &&
    a?.rt60HighS === b?.rt60HighS &&
    a?.directToRoomDb === b?.directToRoomDb
  );
}

/** The room's power beside a direct sound of power 1. */
export function roomPower(room: Room | null): number {
  return room ? 10 ** (-room.directToRoomDb / 10) : 0;
}
