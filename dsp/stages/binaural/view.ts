import type { RoomView } from '../room/view.ts';

export interface BinauralView extends RoomView {
  readonly head: {
    readonly name: string;
    readonly directionCount: number;
    readonly sampleRate: number;
  };
  /** The pose being heard, which follows the parameters within a few hundredths of a second. */
  readonly yawDeg: number;
  readonly pitchDeg: number;
  readonly rollDeg: number;
  /** Where the room's echoes come from. They stay put when the head turns. */
  readonly roomDirections: readonly { readonly azimuthDeg: number; readonly elevationDeg: number }[];
  /** Halved while a symmetric HRTF faces a symmetric layout. */
  readonly filterCount: number;
}
