/** What the engine reports. Select single fields: the position changes while playing. */
import { create } from 'zustand';
import { type DeviceList, type EngineStatus, FIRST_STATUS } from '../../main/api/schemas/engine.ts';
import type { TrackerStatus } from '../../main/api/schemas/tracker.ts';
import { call, listen } from '../client/client.ts';
import { reportError } from './notices.ts';

export const useEngine = create<EngineStatus>(() => FIRST_STATUS);

export const useDevices = create<DeviceList>(() => ({ devices: [], problem: null }));
export const useTrackerStatus = create<TrackerStatus>(() => ({ port: null, received: 0, ignored: 0, problem: null }));

/** Takes only the fields that changed, so that an equal list does not render its readers again. */
export function takeStatus(status: EngineStatus): void {
  const before = useEngine.getState();
  const changed = Object.entries(status).filter(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(before[key as keyof EngineStatus]),
  );
  if (changed.length > 0) useEngine.setState(Object.fromEntries(changed));
}

export function refreshDevices(): void {
  call('devices.list', {}).then((list) => useDevices.setState(list), reportError);
}

listen('status', takeStatus);
listen('tracker', (status) => useTrackerStatus.setState(status));
