/** One device stream and its audio loop. Another device, rate, buffer size or source needs a new one. */
import type { Device } from '../../api/schemas/engine.ts';
import type { MonitorSettings } from '../../api/schemas/monitor.ts';
import { usedOutputs } from '../../plan/studio/route.ts';
import { carriedOutputs, type OutputRequest, openOutput } from '../devices/open-output.ts';
import { AudioLoop, type LoopSetup } from '../realtime/audio-loop.ts';
import { OutputStage } from '../realtime/output-stage.ts';
import { SpeakerCheck } from './speaker-check.ts';
import type { Transport } from './transport.ts';

export interface OutputStream {
  readonly loop: AudioLoop;
  /** With the outputs that it really gave. */
  readonly device: Device;
  /** Set when it plays the speaker check, and not the source. */
  readonly check: SpeakerCheck | null;
  /** The transport's, when it was opened. */
  readonly playCount: number;
  /** Set once the loop runs; settles when the stream has closed. */
  ended: Promise<void> | null;
}

export async function openOutputStream(
  { mode, playCount, remainingS }: Transport,
  request: OutputRequest,
  settings: MonitorSettings,
  afterBlock: LoopSetup['afterBlock'],
): Promise<OutputStream> {
  const { device, route, sourceRate } = request;
  const stream = openOutput(request);
  const { channelCount } = stream.format;
  const outputs = carriedOutputs(channelCount, route);
  const output = await OutputStage.create(
    { ...stream.format, sourceRate, bufferFrames: stream.bufferFrames, outputs },
    settings,
  );
  const wasRefused = usedOutputs(route).some((used) => used >= channelCount);
  const stopAfterFrames = mode === 'playing' ? Math.round(remainingS * sourceRate) : Number.POSITIVE_INFINITY;
  return {
    loop: new AudioLoop({ stream, output, outputs, sourceRate, stopAfterFrames, afterBlock }),
    device: wasRefused ? { ...device, outputs: channelCount } : device,
    check: mode === 'checking' ? new SpeakerCheck() : null,
    playCount,
    ended: null,
  };
}
