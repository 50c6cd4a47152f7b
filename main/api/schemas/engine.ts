/** What the engine is told to play, and what it reports. */
import { z } from 'zod';
import { chainSchema } from './chain.ts';
import { regionSchema } from './common.ts';
import { monitorSchema, outputSchema, type Route } from './monitor.ts';
import { fileSourceSchema, sourceSchema } from './sources.ts';

/** The whole of what should be heard. The engine works out what changed, and moves there without a click. */
export const playbackSchema = z.strictObject({
  source: sourceSchema.nullable(),
  /** A mix, which plays in place of `source`. That is then the stem whose stages come first in the frames' views. */
  stems: z.array(fileSourceSchema).max(10_000).optional(),
  chain: chainSchema,
  monitor: monitorSchema,
  output: outputSchema,
  loop: z.boolean(),
  /** What `loop` repeats; `null` is the whole source. */
  region: regionSchema.nullable(),
});
export type Playback = z.infer<typeof playbackSchema>;

export interface Device {
  /** The same after a restart, as long as the device keeps its name. */
  readonly id: string;
  readonly name: string;
  readonly hostApi: string;
  readonly inputs: number;
  readonly outputs: number;
  readonly sampleRate: number;
  readonly isDefaultInput: boolean;
  readonly isDefaultOutput: boolean;
}

export interface DeviceList {
  /** The silent `null` device is always among them. */
  readonly devices: readonly Device[];
  /** Why no sound card is listed, if none is. */
  readonly problem: string | null;
}

export interface EngineStatus {
  readonly state: 'stopped' | 'playing' | 'fault';
  readonly positionS: number;
  /** The output in use, or the one that would be. */
  readonly device: Device | null;
  readonly sampleRate: number;
  readonly bufferFrames: number;
  readonly latencyMs: number;
  /** Processing time over real time, 0 to 1. */
  readonly load: number;
  readonly dropouts: number;
  /** The layout that reaches the route, as text for `parseLayout`, and the route in use. */
  readonly monitorLayout: string | null;
  readonly route: Route;
  /** The speaker that the speaker check is playing. */
  readonly checkingSpeaker: string | null;
  readonly recording: { readonly path: string; readonly seconds: number } | null;
  /** Things to know: the monitor folds down, the rate is converted, there is no sound card. */
  readonly notices: readonly string[];
  /** Why nothing can be heard, if solo, mute or the route leave nothing. */
  readonly silence: string | null;
  /** Settings that could not be taken, while the old ones play on. `stageIndex` is a place in the chain. */
  readonly problems: readonly {
    readonly part: 'source' | 'chain' | 'monitor';
    readonly stageIndex: number | null;
    readonly message: string;
  }[];
  /** Why the state is `fault`. */
  readonly fault: string | null;
}

/** Until the engine has reported. */
export const FIRST_STATUS: EngineStatus = {
  state: 'stopped',
  positionS: 0,
  device: null,
  sampleRate: 48_000,
  bufferFrames: 512,
  latencyMs: 0,
  load: 0,
  dropouts: 0,
  monitorLayout: null,
  route: [],
  checkingSpeaker: null,
  recording: null,
  notices: [],
  silence: null,
  problems: [],
  fault: null,
};
