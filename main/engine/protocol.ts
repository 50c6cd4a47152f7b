/** The messages between the supervisor and the engine's process. */
import type { Device, DeviceList, EngineStatus, Playback } from '../api/schemas/engine.ts';
import type { MeterFrame, Watch } from '../api/schemas/meters.ts';
import type { HeadPose } from '../api/schemas/tracker.ts';

export type Command =
  | { readonly kind: 'playback'; readonly playback: Playback }
  | { readonly kind: 'play'; readonly limitS: number | null }
  | { readonly kind: 'refreshFiles' }
  | { readonly kind: 'pause' }
  | { readonly kind: 'seek'; readonly positionS: number }
  | { readonly kind: 'pose'; readonly pose: HeadPose }
  | { readonly kind: 'checkSpeakers'; readonly running: boolean }
  | { readonly kind: 'watch'; readonly watch: Watch }
  | { readonly kind: 'resetMeters' };

/** These are answered, once done. */
export type Request =
  { readonly kind: 'record'; readonly path: string | null } | { readonly kind: 'settle' } | { readonly kind: 'close' };

/** About the audio since playing last began. */
export interface Statistics {
  /** Frames of the source, at its own rate. */
  readonly frames: number;
  readonly playedS: number;
  readonly dropouts: number;
  /** The longest that one block took to make, and how long a block plays for. */
  readonly slowestBlockMs: number;
  readonly blockMs: number;
  readonly meanLoad: number;
  readonly memoryBytes: number;
}

export const NO_STATISTICS: Statistics = {
  frames: 0,
  playedS: 0,
  dropouts: 0,
  slowestBlockMs: 0,
  blockMs: 0,
  meanLoad: 0,
  memoryBytes: 0,
};

export interface StatusReport {
  readonly kind: 'status';
  readonly status: EngineStatus;
  readonly statistics: Statistics;
  /** Audio is flowing, so the next report is due within HEARTBEAT_MS. */
  readonly isStreaming: boolean;
  /** Set once the process can no longer see devices come and go: those that it is left with. */
  readonly frozenDevices: readonly Device[] | null;
}

export type Report =
  | StatusReport
  | { readonly kind: 'meters'; readonly frame: MeterFrame }
  | { readonly kind: 'answer'; readonly id: number; readonly error: string | null }
  | { readonly kind: 'devices'; readonly list: DeviceList }
  /** The process may now be stuck inside PortAudio, and waits to be killed. */
  | { readonly kind: 'fault'; readonly message: string };

export type Message = Command | (Request & { readonly id: number });

export const HEARTBEAT_MS = 250;
