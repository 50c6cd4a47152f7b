/** Checks the flags of `play`, and turns them into what the engine takes. */
import { UsageError } from '../../dsp/core/errors.ts';
import { parseLayout } from '../../dsp/core/layout-text.ts';
import { channelNames, layoutLabel } from '../../dsp/core/layouts.ts';
import { MAX_CHANNELS, MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../dsp/core/limits.ts';
import { parseDecimal } from '../../dsp/core/units.ts';
import { type Device, type Playback, playbackSchema } from '../api/schemas/engine.ts';
import type { OutputSettings } from '../api/schemas/monitor.ts';
import { MAX_DEVICE_OUTPUTS } from '../api/schemas/studio.ts';
import { deviceNamed } from '../engine/devices/choose.ts';
import { NULL_DEVICE } from '../engine/devices/null-device.ts';
import { listDevices } from '../engine/supervisor/list-devices.ts';
import type { ChannelOrder } from '../files/audio/channel-order.ts';
import { SettingsFile } from '../files/documents/settings.ts';
import { outputsInOrder, routeOf } from '../plan/studio/route.ts';
import { readChain } from './chain-options.ts';
import { printWarning } from './output.ts';
import type { PlayOptions } from './play.ts';
import { type PlayStudio, readPlayStudio } from './play-studio.ts';

export interface PlayRequest {
  /** Its source is set for a live input only. */
  readonly playback: Playback;
  readonly studio: PlayStudio;
  readonly startS: number;
  readonly seconds: number;
  /** Device outputs from 1, or 0 for none. */
  readonly route: readonly number[] | ChannelOrder | undefined;
}

const ORDERS: readonly ChannelOrder[] = ['wav', 'film', 'atmos'];

function numberIn(
  flag: string,
  text: string | undefined,
  min: number,
  max: number,
  kind = 'number',
): number | undefined {
  if (text === undefined) return undefined;
  const value = parseDecimal(text);
  if (value >= min && value <= max && (kind === 'number' || Number.isInteger(value))) return value;
  const range = Number.isFinite(max) ? `from ${min} to ${max}` : `of ${min} or more`;
  throw new UsageError(`${flag} cannot be "${text}"; give a ${kind} ${range}.`);
}

function channelList(flag: string, text: string | undefined, min: number): number[] | undefined {
  const list = text?.split(',').map((item) => numberIn(flag, item, min, MAX_DEVICE_OUTPUTS, 'whole number') as number);
  if (list && list.length > MAX_CHANNELS)
    throw new UsageError(`${flag} lists over ${MAX_CHANNELS} channels; remove some.`);
  return list;
}

function checkSource(input: string | undefined, options: PlayOptions): void {
  if ((input === undefined) !== Boolean(options.live)) {
    throw new UsageError('Name one thing to play: a file, a folder, "demo", or --live for an input device.');
  }
  if (!options.live && (options.inputDevice ?? options.inputChannels) !== undefined) {
    throw new UsageError('--input-device and --input-channels choose a live input; add --live, or leave them out.');
  }
  if ((options.live || input === '-') && (options.loop || options.start !== undefined)) {
    throw new UsageError(
      '--loop and --start need a file, since a live input or a pipe cannot be rewound; leave them out.',
    );
  }
  if (options.record !== undefined && !/\.wav$/i.test(options.record)) {
    throw new UsageError(`A recording is a WAV file; end "${options.record}" in .wav.`);
  }
}

async function chosenDevices({ device, inputDevice }: PlayOptions): Promise<[string | null, string | null]> {
  if (inputDevice === undefined && (device === undefined || device === NULL_DEVICE.id)) return [device ?? null, null];
  const list = await listDevices();
  return [
    device === undefined ? null : deviceNamed(list, device, 'outputs').id,
    inputDevice === undefined ? null : deviceNamed(list, inputDevice, 'inputs').id,
  ];
}

/** A live source lists the device's inputs in WAV order, so an order in `--input-layout` rearranges the list. */
async function readLiveInput(options: PlayOptions): Promise<{ channels?: number[]; inputLayout?: string }> {
  const listed = channelList('--input-channels', options.inputChannels, 1);
  if (typeof options.inputLayout !== 'string') return { channels: listed };
  const { liveLayout } = await import('../files/audio/input-layout.ts');
  const { layout, order } = liveLayout(options.inputLayout, listed?.length);
  const channels = order.map((_, place) => listed?.[order.indexOf(place)] ?? order.indexOf(place) + 1);
  return { channels, inputLayout: layout.name };
}

export async function readPlayRequest(input: string | undefined, options: PlayOptions): Promise<PlayRequest> {
  checkSource(input, options);
  const liveInput = options.live ? await readLiveInput(options) : null;
  const bufferFrames = numberIn('--buffer', options.buffer, 64, 8192, 'whole number');
  const sampleRate = numberIn('--rate', options.rate, MIN_SAMPLE_RATE_HZ, MAX_SAMPLE_RATE_HZ, 'whole number');
  const volumeDb = numberIn('--volume', options.volume, -80, 12) ?? 0;
  const startS = numberIn('--start', options.start, 0, Number.POSITIVE_INFINITY) ?? 0;
  const seconds = numberIn('--seconds', options.seconds, 0.001, Number.POSITIVE_INFINITY) ?? Number.POSITIVE_INFINITY;
  const route = ORDERS.find((order) => order === options.route) ?? channelList('--route', options.route, 0);
  if (Array.isArray(route) && route.every((output) => output === 0))
    throw new UsageError('--route leaves every channel out; give one an output.');
  const chain = await readChain(options);
  const [deviceId, inputId] = await chosenDevices(options);
  const settings = await SettingsFile.load();
  if (settings.problem) printWarning(settings.problem);
  const studio = await readPlayStudio(options, settings.current);
  const live = { id: 'live', kind: 'live', deviceId: inputId, ...liveInput, sampleRate };
  const playback = playbackSchema.parse({
    source: options.live ? live : null,
    chain,
    monitor: {
      volumeDb,
      ceilingDbtp: settings.current.studio.ceilingDbtp,
      output: options.headphones ? 'headphones' : 'speakers',
    },
    output: { deviceId: deviceId ?? studio.deviceId, sampleRate, bufferFrames, routes: settings.current.output.routes },
    loop: Boolean(options.loop),
    region: null,
  });
  return { playback, studio, startS, seconds, route };
}

/** `--route` as the user's route for this device and layout. */
export function routesFor(
  route: readonly number[] | ChannelOrder,
  device: Device,
  layoutText: string,
): OutputSettings['routes'] {
  const layout = parseLayout(layoutText);
  const outputs = typeof route === 'string' ? outputsInOrder(route, layout).map((output) => output + 1) : route;
  if (outputs.length !== layout.speakers.length) {
    throw new UsageError(
      `--route lists ${outputs.length} outputs, but ${layoutLabel(layout)} has ${layout.speakers.length} channels; give one each for ${channelNames(layout).join(', ')}.`,
    );
  }
  if (Math.max(...outputs) > device.outputs) {
    throw new UsageError(`"${device.name}" has no output ${Math.max(...outputs)}; route to 1 to ${device.outputs}.`);
  }
  return { [device.id]: { [layout.name]: routeOf(outputs.map((output) => output - 1)) } };
}
