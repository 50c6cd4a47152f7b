import { messageOf } from '../../../dsp/core/errors.ts';
import type { Device, DeviceList } from '../../api/schemas/engine.ts';
import { type Addon, loadAddon } from './addon.ts';
import { PREFERRED_HOST_API } from './choose.ts';
import { NULL_DEVICE } from './null-device.ts';
import { askSoundServer, isSoundServer } from './sound-server.ts';

export interface DeviceScan extends DeviceList {
  /** PortAudio's number for each id. It holds until the next scan. */
  readonly numbers: ReadonlyMap<string, number>;
  /** The ids of the devices whose inputs and outputs are on one clock. */
  readonly duplexIds: ReadonlySet<string>;
}

export const NO_DEVICES: DeviceScan = {
  devices: [NULL_DEVICE],
  numbers: new Map(),
  duplexIds: new Set(),
  problem: null,
};

let hostApis: (ReturnType<Addon['getHostAPIs']> & { readonly names: string }) | undefined;

async function scanPortAudio(): Promise<DeviceScan> {
  const addon = loadAddon();
  // Asked first, so that it answers while PortAudio probes.
  const serverAnswer = process.platform === 'linux' ? askSoundServer() : null;
  const found = addon.getDevices();
  const names = found.map(({ name }) => name).join('\n');
  // Each question starts PortAudio afresh, which is slow. On Linux the default is whichever device has that name.
  if (process.platform !== 'linux' || hostApis?.names !== names) hostApis = { names, ...addon.getHostAPIs() };
  const { defaultHostAPI, HostAPIs } = hostApis;
  const defaultOf = (role: 'defaultInput' | 'defaultOutput'): number | undefined =>
    [HostAPIs.find(({ name }) => name === PREFERRED_HOST_API), HostAPIs[defaultHostAPI]]
      .map((hostApi) => hostApi?.[role])
      .find((number) => found.some(({ id }) => id === number));
  const isServer = (device: (typeof found)[number]): boolean =>
    isSoundServer({ hostApi: device.hostAPIName, name: device.name }) && device.maxOutputChannels > 0;
  const server = found.some(isServer) ? await serverAnswer : null;
  const seen = new Map<string, number>();
  const numbers = new Map<string, number>();
  const duplexIds = new Set<string>();
  const devices = found.map((device): Device => {
    // ALSA's card numbers change with the order of plugging in.
    const sharedId = `${device.hostAPIName}/${device.name.replace(/ \(hw:\d+,(\d+)\)$/, ' ($1)')}`;
    const count = (seen.get(sharedId) ?? 0) + 1;
    const id = count > 1 ? `${sharedId} #${count}` : sharedId;
    seen.set(sharedId, count);
    numbers.set(id, device.id);
    if (!isServer(device) || server?.hasOneClock) duplexIds.add(id);
    return {
      id,
      name: device.name,
      hostApi: device.hostAPIName,
      inputs: device.maxInputChannels,
      outputs: device.maxOutputChannels,
      sampleRate: device.defaultSampleRate,
      isDefaultInput: device.id === defaultOf('defaultInput'),
      isDefaultOutput: device.id === defaultOf('defaultOutput'),
      ...(isServer(device) ? server?.output : null),
    };
  });
  const problem = found.length > 0 ? null : 'No sound card was found; plug one in, or start the sound server.';
  return { devices: [...devices, NULL_DEVICE], numbers, duplexIds, problem };
}

/** The devices now present, provided that this process has no stream open. It may block for a long time. */
export async function scanDevices(): Promise<DeviceScan> {
  try {
    return await scanPortAudio();
  } catch (error) {
    return { ...NO_DEVICES, problem: messageOf(error) };
  }
}
