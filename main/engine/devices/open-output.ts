import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { Device } from '../../api/schemas/engine.ts';
import type { OutputSettings, Route } from '../../api/schemas/monitor.ts';
import { usedOutputs } from '../../plan/studio/route.ts';
import type { DeviceScan } from './scan.ts';
import { DeviceStream } from './streams.ts';

/** A file can be made further ahead than a live input, whose delay the user hears. */
const QUEUE_BLOCKS = { file: 6, live: 4 } as const;

export interface OutputRequest {
  readonly device: Device;
  readonly scan: DeviceScan;
  readonly settings: OutputSettings;
  readonly sourceRate: number;
  readonly isLive: boolean;
  readonly route: Route;
  onStall(error: Error): void;
}

export function queueBlocksFor(isLive: boolean): number {
  return QUEUE_BLOCKS[isLive ? 'live' : 'file'];
}

/**
 * Opens every output, so that a change of layout needs no new stream. A device that claims very many is mostly a
 * software mixer, which would spread a stream of that width thinly: it gets only as many as the route needs.
 */
export function openOutput({
  device,
  scan,
  settings,
  sourceRate,
  isLive,
  route,
  onStall,
}: OutputRequest): DeviceStream {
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
    queueBlocks: queueBlocksFor(isLive),
  } as const;
  return new DeviceStream(request, onStall);
}

/** The outputs that get processed: all of them, or on a very wide stream those that the route feeds. */
export function carriedOutputs(channelCount: number, route: Route): number[] {
  if (channelCount <= MAX_CHANNELS) return Array.from({ length: channelCount }, (_, output) => output);
  return [...new Set([...usedOutputs(route), 0])].slice(0, MAX_CHANNELS);
}
