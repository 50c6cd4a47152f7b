import type { Room } from './rooms.ts';

export interface RoomView {
  /** With every `auto` filled in; `null` for none. */
  readonly room: Room | null;
}
