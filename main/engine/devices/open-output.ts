import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { Device } from '../../api/schemas/engine.ts';
import type { OutputSettings, Route } from '../../api/schemas/monitor.ts';
import { usedOutputs } from '../../plan/studio/route.ts';
import { DuplexStream, duplexTiming } from './duplex-stream.ts';
import { outputLatencyS } from './latency.ts';
import { linkedTiming, openLinkedStreams } from './linked-streams.ts';
import type { DeviceScan } from './scan.ts';
import { isSoundServer } from './sound-server.ts';
import { openPlayback, type PlaybackStream, type StreamRequest } from './streams.ts';

/** A file can be made further ahead than a live input, whose delay the user hears. */
const QUEUE_BLOCKS = { file: 6, live: 4 } as const;

/** What a live source wants of its device. */
export type InputRequest = Pick<StreamRequest, 'device' | 'channelCounts'>;

export interface OutputRequest {
  readonly device: Device;
  readonly scan: DeviceScan;
  readonly settings: OutputSettings;
  readonly sourceRate: number;
  readonly input: InputRequest | null;
  readonly route: Route;
  onStall(error: Error): void;
}

type Connection = Omit<OutputRequest, 'route' | 'onStall'>;

/** The input, if it can run in step with the output: they share a device, a clock and a rate. */
function duplexInput({ device, scan, settings, sourceRate, input }: Connection): InputRequest | null {
  const sharesClock = input?.device.id === device.id && scan.duplexIds.has(device.id);
  return sharesClock && (settings.sampleRate ?? sourceRate) === sourceRate ? input : null;
}

/** What the streams will add, before they are open. A drift buffer's share is known only once it runs. */
export function expectedLatencyS(connection: Connection): number {
  const { device, settings, sourceRate, input } = connection;
  const sampleRate = settings.sampleRate ?? sourceRate;
  if (!duplexInput(connection))
    return outputLatencyS(device.hostApi, QUEUE_BLOCKS[input ? 'live' : 'file'], settings.bufferFrames / sampleRate);
  const duplex = (isSoundServer(device) ? linkedTiming : duplexTiming)(device, settings.bufferFrames, sampleRate);
  return duplex.inputLatencyS + duplex.outputLatencyS;
}

/** `null` if the device refuses, which leaves two streams to try. */
function openDuplex(
  request: StreamRequest,
  inputCounts: readonly number[],
  onStall: (error: Error) => void,
): DuplexStream | null {
  const { sampleRate, channelCounts } = request;
  // Losing outputs that the route needs would be worse than the delay of two streams.
  for (const channelCount of new Set(channelCounts.slice(0, 2))) {
    for (const inputCount of new Set(inputCounts)) {
      try {
        return new DuplexStream(request, { sampleRate, channelCount }, inputCount, onStall);
      } catch {
        // The next format is tried.
      }
    }
  }
  return null;
}

/**
 * Opens every output, so that a change of layout needs no new stream. A device that claims very many is mostly a
 * software mixer, which would spread a stream of that width thinly: it gets only as many as the route needs.
 */
export function openOutput(wanted: OutputRequest): PlaybackStream {
  const { device, scan, settings, sourceRate, route, onStall } = wanted;
  const needed = Math.max(2, ...usedOutputs(route).map((output) => output + 1));
  const neededPairs = Math.min(device.outputs, needed + (needed % 2));
  const smaller = [8, 6, 2].filter((count) => count < neededPairs);
  const first = device.outputs < MAX_CHANNELS ? [device.outputs, neededPairs] : [neededPairs, device.outputs];
  const request = {
    device,
    number: scan.numbers.get(device.id) ?? -1,
    direction: 'outputs',
    channelCounts: [...first, ...smaller],
    sampleRate: settings.sampleRate ?? sourceRate,
    bufferFrames: settings.bufferFrames,
    queueBlocks: QUEUE_BLOCKS[wanted.input ? 'live' : 'file'],
  } as const;
  const input = duplexInput(wanted);
  const openInStep = isSoundServer(device) ? openLinkedStreams : openDuplex;
  return (input && openInStep(request, input.channelCounts, onStall)) ?? openPlayback(request, onStall);
}

/** The outputs that get processed: all of them, or on a very wide stream those that the route feeds. */
export function carriedOutputs(channelCount: number, route: Route): number[] {
  if (channelCount <= MAX_CHANNELS) return Array.from({ length: channelCount }, (_, output) => output);
  return [...new Set([...usedOutputs(route), 0])].slice(0, MAX_CHANNELS);
}
