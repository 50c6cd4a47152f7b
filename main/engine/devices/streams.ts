/** Opens a device in a format that it accepts, and notices when it stops. */
import { messageOf, PeriphonError } from '../../../dsp/core/errors.ts';
import type { Device } from '../../api/schemas/engine.ts';
import { loadAddon, type NativeStream } from './addon.ts';
import type { Direction } from './choose.ts';
import { createNullStream, NULL_DEVICE } from './null-device.ts';

export interface StreamFormat {
  readonly sampleRate: number;
  readonly channelCount: number;
}

export interface StreamRequest {
  readonly device: Device;
  /** PortAudio's number for it. */
  readonly number: number;
  readonly direction: Direction;
  /** In order of preference. */
  readonly channelCounts: readonly number[];
  readonly sampleRate: number;
  readonly bufferFrames: number;
  readonly queueBlocks: number;
}

/** The first format that `open` takes. Channels matter more than the rate, which can be converted. */
export function negotiate<Stream>(
  request: StreamRequest,
  open: (format: StreamFormat) => Stream,
): { format: StreamFormat; stream: Stream } {
  const { device, direction, channelCounts } = request;
  let reason = '';
  for (const channelCount of new Set(channelCounts)) {
    for (const sampleRate of new Set([request.sampleRate, device.sampleRate, 48_000, 44_100])) {
      try {
        return { format: { sampleRate, channelCount }, stream: open({ sampleRate, channelCount }) };
      } catch (error) {
        reason ||= messageOf(error).replace(/^.*: /, '');
      }
    }
  }
  throw new PeriphonError(
    `"${device.name}" refuses ${channelCounts[0]} ${direction} at ${request.sampleRate} Hz, and every fallback (${reason}); close other programs that use it, or choose another device.`,
  );
}

/** What PortAudio and the driver hold besides our queue. naudiodon does not say, so this is from measurement. */
export const DEVICE_BLOCKS = 2;

/** From making a block to hearing it: it waits for room in the queue, then goes through it and the device. */
export function outputLatencyS(queueBlocks: number, blockS: number): number {
  return (1 + queueBlocks + DEVICE_BLOCKS) * blockS;
}

/** A device that takes this long over one block has gone. Starting may take longer. */
const STALL_MS = 1000;
const FIRST_BLOCK_MS = 3000;
const CHECK_MS = 100;

export class DeviceStream {
  readonly device: Device;
  readonly format: StreamFormat;
  readonly bufferFrames: number;
  readonly queueBlocks: number;
  readonly blockMs: number;
  private readonly native: Omit<NativeStream, 'read'> & Partial<NativeStream>;
  private readonly watchdog: NodeJS.Timeout;
  /** Counted in checks, not in time, so that a machine waking from sleep is no stall. */
  private waitedMs: number | null = null;
  private blockCount = 0;

  constructor(request: StreamRequest, onStall: (error: PeriphonError) => void) {
    const { device, direction, bufferFrames, queueBlocks } = request;
    const { format, stream } = negotiate(request, (tried) => {
      if (device.id === NULL_DEVICE.id) return createNullStream((1000 * bufferFrames) / tried.sampleRate, queueBlocks);
      const options = {
        ...tried,
        deviceId: request.number,
        framesPerBuffer: bufferFrames,
        maxQueue: queueBlocks,
        sampleFormat: 1,
        closeOnError: direction === 'outputs',
      } as const;
      return loadAddon().create(direction === 'outputs' ? { outOptions: options } : { inOptions: options });
    });
    this.device = device;
    this.format = format;
    this.native = stream;
    this.bufferFrames = bufferFrames;
    this.queueBlocks = queueBlocks;
    this.blockMs = (1000 * bufferFrames) / format.sampleRate;
    this.watchdog = setInterval(() => {
      if (this.waitedMs === null) return;
      this.waitedMs += CHECK_MS;
      if (this.waitedMs <= (this.blockCount > 2 * queueBlocks ? STALL_MS : FIRST_BLOCK_MS) + 2 * this.blockMs) return;
      clearInterval(this.watchdog);
      onStall(
        new PeriphonError(
          `The ${direction === 'inputs' ? 'input' : 'output'} device "${device.name}" stopped answering, and may be unplugged; reconnect it or choose another, then play again.`,
        ),
      );
    }, CHECK_MS);
  }

  start(): void {
    try {
      this.native.start();
    } catch (error) {
      throw new PeriphonError(
        `"${this.device.name}" does not start (${messageOf(error)}); close other programs that use it, or choose another device.`,
      );
    }
  }

  /** Settles when the queue has taken the block: with true if the device has run dry since the last. */
  async write(bytes: Buffer): Promise<boolean> {
    return (await this.watched(this.native.write(bytes)))?.includes('underflow') ?? false;
  }

  /** One buffer of interleaved floats. */
  async read(): Promise<Buffer | undefined> {
    return (await this.watched(this.native.read?.(4 * this.bufferFrames * this.format.channelCount)))?.buf;
  }

  /** Plays what is queued first. */
  async close(): Promise<void> {
    const closing = this.watched(this.native.quit('WAIT'));
    this.waitedMs = -this.queueBlocks * this.blockMs;
    await closing;
    clearInterval(this.watchdog);
  }

  private async watched<Result>(call: Promise<Result> | undefined): Promise<Result | undefined> {
    this.waitedMs = 0;
    const result = await call;
    this.waitedMs = null;
    this.blockCount++;
    return result;
  }
}
