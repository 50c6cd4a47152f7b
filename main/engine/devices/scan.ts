import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf } from '../../../dsp/core/errors.ts';
import type { Device, DeviceList } from '../../api/schemas/engine.ts';
import { type Addon, loadAddon } from './addon.ts';
import { NULL_DEVICE } from './null-device.ts';

export interface DeviceScan extends DeviceList {
  /** PortAudio's number for each id. It holds until the next scan. */
  readonly numbers: ReadonlyMap<string, number>;
}

const SOUND_SERVER_NAMES = ['default', 'pulse', 'pipewire'];
const PACTL_TIMEOUT_MS = 3000;

let hostApis: (ReturnType<Addon['getHostAPIs']> & { readonly names: string }) | undefined;

/** What PulseAudio or PipeWire really plays on. Its ALSA plug-in accepts anything, and drops what does not fit. */
async function soundServerOutput(): Promise<Pick<Device, 'outputs' | 'sampleRate'> | null> {
  const pactl = async (...args: string[]): Promise<string> =>
    (await promisify(execFile)('pactl', args, { timeout: PACTL_TIMEOUT_MS, env: { ...process.env, LC_ALL: 'C' } }))
      .stdout;
  try {
    const [info, sinks] = await Promise.all([pactl('info'), pactl('list', 'short', 'sinks')]);
    const name = process.env.PULSE_SINK ?? /^Default Sink: (.*)$/m.exec(info)?.[1];
    const format = /(\d+)ch (\d+)Hz/.exec(sinks.split('\n').find((line) => line.split('\t')[1] === name) ?? '');
    return format && { outputs: Number(format[1]), sampleRate: Number(format[2]) };
  } catch {
    return null;
  }
}

async function scanPortAudio(): Promise<Map<number, Device>> {
  const addon = loadAddon();
  // Asked first, so that it answers while PortAudio probes.
  const serverAnswer = process.platform === 'linux' ? soundServerOutput() : null;
  const found = addon.getDevices();
  const names = found.map(({ name }) => name).join('\n');
  // Each question starts PortAudio afresh, which is slow. On Linux the default is whichever device has that name.
  if (process.platform !== 'linux' || hostApis?.names !== names) hostApis = { names, ...addon.getHostAPIs() };
  const { defaultHostAPI, HostAPIs } = hostApis;
  const isServer = (device: (typeof found)[number]): boolean =>
    device.hostAPIName === 'ALSA' && SOUND_SERVER_NAMES.includes(device.name) && device.maxOutputChannels > 0;
  const server = found.some(isServer) ? await serverAnswer : null;
  const seen = new Map<string, number>();
  return new Map(
    found.map((device) => {
      // ALSA's card numbers change with the order of plugging in.
      const id = `${device.hostAPIName}/${device.name.replace(/ \(hw:\d+,(\d+)\)$/, ' ($1)')}`;
      const count = (seen.get(id) ?? 0) + 1;
      seen.set(id, count);
      return [
        device.id,
        {
          id: count > 1 ? `${id} #${count}` : id,
          name: device.name,
          hostApi: device.hostAPIName,
          inputs: device.maxInputChannels,
          outputs: device.maxOutputChannels,
          sampleRate: device.defaultSampleRate,
          isDefaultInput: device.id === HostAPIs[defaultHostAPI]?.defaultInput,
          isDefaultOutput: device.id === HostAPIs[defaultHostAPI]?.defaultOutput,
          ...(isServer(device) ? server : null),
        },
      ];
    }),
  );
}

/** The devices now present, provided that this process has no stream open. It may block for a long time. */
export async function scanDevices(): Promise<DeviceScan> {
  try {
    const found = await scanPortAudio();
    return {
      devices: [...found.values(), NULL_DEVICE],
      numbers: new Map([...found].map(([number, device]) => [device.id, number])),
      problem: found.size > 0 ? null : 'No sound card was found; plug one in, or start the sound server.',
    };
  } catch (error) {
    return { devices: [NULL_DEVICE], numbers: new Map(), problem: messageOf(error) };
  }
}
