/** Meter frames, for canvases. They never pass through React. */
import type { Levels, MeterFrame } from '../../main/api/schemas/meters.ts';
import { listen } from '../client/client.ts';

const listeners = new Set<(frame: MeterFrame) => void>();
let latest: MeterFrame | null = null;

function publish(frame: MeterFrame): void {
  latest = frame;
  for (const listener of listeners) listener(frame);
}

const silent = (levels: Levels): Levels => ({
  ...levels,
  peaks: levels.peaks.map(() => 0),
  rms: levels.rms.map(() => 0),
});

listen('meters', publish);
// An engine that has failed sends no last frame, and the meters must not go on showing sound.
listen('status', ({ state }) => {
  if (state !== 'fault' || !latest?.playing) return;
  const loudness = { ...latest.loudness, momentaryLufs: null, shortTermLufs: null };
  const stopped = { playing: false, loudness, correlation: null, foldDownNullDb: null, goniometer: [] };
  publish({ ...latest, ...stopped, input: silent(latest.input), output: silent(latest.output) });
});

export function latestMeterFrame(): MeterFrame | null {
  return latest;
}

/** Returns the function that unsubscribes. */
export function subscribeToMeters(listener: (frame: MeterFrame) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
