import { type FdnTuning, tuneFdn } from '../../blocks/fdn-tuning.ts';
import { isSameRoom, type Room, type RoomValues, roomOf } from './rooms.ts';

/** A room with its network's delays and damping: the `designUpdate` of `room` and `binaural`. */
export interface TunedRoom {
  readonly room: Room;
  readonly tuning: FdnTuning;
}

/** Most updates change only the pose, so the last result is kept. */
let last: TunedRoom | null = null;

/** `null` for no room, or for no paths to carry one. */
export function tuneRoom(values: RoomValues, pathCount: number, sampleRate: number): TunedRoom | null {
  const room = roomOf(values);
  if (!room || pathCount === 0) return null;
  if (
    !last ||
    !isSameRoom(last.room, room) ||
    last.tuning.pathCount !== pathCount ||
    last.tuning.sampleRate !== sampleRate
  ) {
    last = { room, tuning: tuneFdn(room, pathCount, sampleRate) };
  }
  return last;
}
