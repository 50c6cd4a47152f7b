import { PeriphonError, suggest, UsageError } from '../../../dsp/core/errors.ts';
import type { Device, DeviceList } from '../../api/schemas/engine.ts';

export type Direction = 'inputs' | 'outputs';

/** Windows lists each device under several host APIs. PortAudio's default is MME, which adds 90 ms. */
export const PREFERRED_HOST_API = 'Windows WASAPI';

/** The end of a message for macOS. */
export const ALLOW_MICROPHONE =
  'allow Periphon, or the terminal that started it, under System Settings > Privacy & Security > Microphone, then start Periphon again';

const withChannels = (list: DeviceList, direction: Direction): Device[] =>
  list.devices.filter((device) => device[direction] > 0);

/** A `null` id is the system's default, or else the first that serves: for outputs that may be the silent device. */
export function findDevice(list: DeviceList, id: string | null, direction: Direction): Device | undefined {
  const devices = withChannels(list, direction);
  if (id !== null) return devices.find((device) => device.id === id);
  return (
    devices.find((device) => (direction === 'inputs' ? device.isDefaultInput : device.isDefaultOutput)) ?? devices[0]
  );
}

export function missingDevice(list: DeviceList, id: string | null, direction: Direction): PeriphonError {
  const kind = direction === 'inputs' ? 'input' : 'output';
  return new PeriphonError(
    id === null
      ? `There is no ${kind} device. ${list.problem ?? 'Plug one in.'}`
      : `The ${kind} device "${id}" is not connected, or another program holds it; plug it in, or choose another.`,
  );
}

/** The device that a user means: by id, by name, or by a part of either that no other device shares. */
export function deviceNamed(list: DeviceList, typed: string, direction: Direction): Device {
  const devices = withChannels(list, direction);
  const lower = typed.toLowerCase();
  const preferred = (fitting: Device[]): Device[] =>
    fitting.some(({ hostApi }) => hostApi === PREFERRED_HOST_API)
      ? fitting.filter(({ hostApi }) => hostApi === PREFERRED_HOST_API)
      : fitting;
  const [exact] = preferred(
    devices.filter(({ id, name }) => id.toLowerCase() === lower || name.toLowerCase() === lower),
  );
  const partial = preferred(devices.filter(({ hostApi, name }) => `${hostApi}/${name}`.toLowerCase().includes(lower)));
  if (exact || partial.length === 1) return exact ?? partial[0];
  if (partial.length > 1) {
    throw new UsageError(`"${typed}" fits several devices; choose from ${partial.map(({ id }) => id).join(', ')}.`);
  }
  if (devices.length === 0) throw missingDevice(list, null, direction);
  const names = [...new Set(devices.map(({ name }) => name))];
  const kind = direction === 'inputs' ? 'input' : 'output';
  throw new UsageError(`There is no ${kind} device "${typed}". ${suggest(typed, names)}`);
}
