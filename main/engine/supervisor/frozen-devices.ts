import type { Device, DeviceList, Playback } from '../../api/schemas/engine.ts';
import { type Direction, findDevice } from '../devices/choose.ts';

/**
 * Whether an engine that is left with the `frozen` devices would miss one that `playback` uses. `latest` is a newer
 * list, if there is one, which shows when the system's default has moved.
 */
export function missesDevice(
  { output, source }: Playback,
  frozen: readonly Device[],
  latest: DeviceList | null,
): boolean {
  const misses = (id: string | null, direction: Direction): boolean => {
    const known = findDevice({ devices: frozen, problem: null }, id, direction);
    const present = latest && findDevice(latest, id, direction);
    return !known || (Boolean(present) && present?.id !== known.id);
  };
  return misses(output.deviceId, 'outputs') || (source?.kind === 'live' && misses(source.deviceId, 'inputs'));
}
