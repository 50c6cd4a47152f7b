import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { Device } from '../../api/schemas/engine.ts';
import type { NativeStream } from './addon.ts';

export const NULL_DEVICE: Device = {
  id: 'null',
  name: 'null',
  hostApi: 'none',
  inputs: 0,
  outputs: MAX_CHANNELS,
  sampleRate: 48_000,
  isDefaultInput: false,
  isDefaultOutput: false,
};

/** Plays nothing, at the pace of a card with the same queue, and runs dry as one would. */
export function createNullStream(blockMs: number, queueBlocks: number): Omit<NativeStream, 'read'> {
  let emptyAtMs: number | null = null;
  const waitUntil = (timeMs: number): Promise<void> =>
    new Promise((resolve) => {
      const delayMs = timeMs - performance.now();
      if (delayMs > 0) setTimeout(resolve, delayMs);
      else setImmediate(resolve);
    });
  return {
    start: (): void => {},
    async write(): Promise<string | undefined> {
      const nowMs = performance.now();
      const ranDry = emptyAtMs !== null && nowMs > emptyAtMs;
      emptyAtMs = Math.max(emptyAtMs ?? 0, nowMs) + blockMs;
      await waitUntil(emptyAtMs - queueBlocks * blockMs);
      return ranDry ? 'output underflow' : undefined;
    },
    quit: (): Promise<void> => waitUntil(emptyAtMs ?? 0),
  };
}
