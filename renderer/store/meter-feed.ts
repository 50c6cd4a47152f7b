/** Meter frames, for canvases. They never pass through React. */
import type { MeterFrame } from '../../main/api/schemas/meters.ts';
import { listen } from '../client/client.ts';

let latest: MeterFrame | null = null;

listen('meters', (frame) => {
  latest = frame;
});

export function latestMeterFrame(): MeterFrame | null {
  return latest;
}

/** Returns the function that unsubscribes. */
export function subscribeToMeters(listener: (frame: MeterFrame) => void): () => void {
  return listen('meters', listener);
}
