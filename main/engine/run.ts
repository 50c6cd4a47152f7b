/** One stretch of sound on one device stream. Another device, rate, buffer or source needs a new one. */
import type { Device, Playback } from '../api/schemas/engine.ts';
import type { Route } from '../api/schemas/monitor.ts';
import { carriedOutputs, type OutputRequest, openOutput } from './devices/open-output.ts';
import { usedOutputs } from './devices/route.ts';
import { Player, type PlayerSetup } from './player.ts';
import { OutputStage } from './signal/output-stage.ts';
import { SpeakerCheck } from './speaker-check.ts';
import type { Mode } from './transport.ts';

export interface Run {
  readonly mode: Mode;
  readonly player: Player;
  /** With the outputs that it really gave. */
  readonly device: Device;
  readonly streamKey: string;
  readonly check: SpeakerCheck | null;
  /** Set once it plays; settles when the stream has closed. */
  ended: Promise<void> | null;
}

const streamKeyOf = ({ output }: Playback): string =>
  JSON.stringify([output.deviceId, output.sampleRate, output.bufferFrames]);

export async function openRun(
  mode: Mode,
  playback: Playback,
  request: OutputRequest,
  hooks: Pick<PlayerSetup, 'onAudio' | 'stopAfterFrames'>,
): Promise<Run> {
  const { device, route, sourceRate } = request;
  const stream = openOutput(request);
  const { channelCount } = stream.format;
  const outputs = carriedOutputs(channelCount, route);
  const setup = { ...stream.format, sourceRate, bufferFrames: stream.bufferFrames, outputs };
  const output = await OutputStage.create(setup, playback.monitor);
  const wasRefused = usedOutputs(route).some((used) => used >= channelCount);
  return {
    mode,
    player: new Player({ ...hooks, stream, output, outputs, sourceRate }),
    device: wasRefused ? { ...device, outputs: channelCount } : device,
    streamKey: streamKeyOf(playback),
    check: mode === 'checking' ? new SpeakerCheck() : null,
    ended: null,
  };
}

export function canCarryOn(run: Run, mode: Mode, playback: Playback): boolean {
  return run.player.ending === null && run.mode === mode && run.streamKey === streamKeyOf(playback);
}

export function canCarry({ player }: Run, route: Route): boolean {
  return usedOutputs(route).every((output) => player.outputs.includes(output));
}
