/** Opens a device in a format that it accepts, and notices when it stops. */
import { messageOf, PeriphonError } from '../../../dsp/core/errors.ts';
import type { Device } from '../../api/schemas/engine.ts';
import { createStream, type NativeOptions, type NativeStream } from './addon.ts';
import type { Direction } from './choose.ts';
import { captureLatencyS, outputLatencyS } from './latency.ts';
import { createNullStream, NULL_DEVICE } from './null-device.ts';
import { StallWatch, stallError } from './stall-watch.ts';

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
  /** No other rate is tried. */
  readonly isRateFixed?: boolean;
  readonly bufferFrames: number;
  readonly queueBlocks: number;
}

/** The first format that `open` takes. Channels matter more than the rate, which can be converted. */
export function negotiate<Stream>(
  request: StreamRequest,
  open: (format: StreamFormat) => Stream,
): { format: StreamFormat; stream: Stream } {
  const { device, direction, channelCounts } = request;
  const otherRates = request.isRateFixed ? [] : [device.sampleRate, 48_000, 44_100];
  let reason = '';
  for (const channelCount of new Set(channelCounts)) {
    for (const sampleRate of new Set([request.sampleRate, ...otherRates])) {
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

export interface CaptureStream {
  readonly device: Device;
  readonly format: StreamFormat;
  readonly bufferFrames: number;
  /** From the input to the arrival of its block. */
  readonly latencyS: number;
  /** One block arrives for each that the output plays, so no drift buffer is needed. */
  readonly isOnOutputClock: boolean;
  /** Starts to hand over buffers of interleaved floats. */
  listen(onBlock: (bytes: Buffer) => void): void;
  close(): Promise<void>;
}

export interface PlaybackStream {
  readonly device: Device;
  readonly format: StreamFormat;
  readonly bufferFrames: number;
  /** How many blocks are written before it starts. */
  readonly queueBlocks: number;
  readonly blockMs: number;
  /** From making a block to hearing it. */
  readonly latencyS: number;
  /** An input that runs in step with it. */
  readonly capture: CaptureStream | null;
  start(): void;
  /** Settles when the next block is due: with true if the device has reported a dropout since the last. */
  write(bytes: Buffer): Promise<boolean>;
  /** Plays what is queued first. */
  close(): Promise<void>;
}

export function nativeOptions(request: StreamRequest, format: StreamFormat): NativeOptions {
  const { number: deviceId, bufferFrames: framesPerBuffer, queueBlocks: maxQueue } = request;
  return { ...format, deviceId, framesPerBuffer, maxQueue, sampleFormat: 1, closeOnError: true };
}

export function startNative(native: Pick<NativeStream, 'start'>, device: Device): void {
  try {
    native.start();
  } catch (error) {
    throw new PeriphonError(
      `"${device.name}" does not start (${messageOf(error)}); close other programs that use it, or choose another device.`,
    );
  }
}

export function openPlayback(request: StreamRequest, onStall: (error: Error) => void): PlaybackStream {
  const { device, bufferFrames, queueBlocks } = request;
  const { format, stream } = negotiate(request, (tried) =>
    device.id === NULL_DEVICE.id
      ? createNullStream((1000 * bufferFrames) / tried.sampleRate, queueBlocks)
      : createStream({ outOptions: nativeOptions(request, tried) }),
  );
  const blockMs = (1000 * bufferFrames) / format.sampleRate;
  const stalls = new StallWatch(blockMs, queueBlocks, () => onStall(stallError('output', device.name)));
  return {
    device,
    format,
    bufferFrames,
    queueBlocks,
    blockMs,
    latencyS: outputLatencyS(device.hostApi, queueBlocks, blockMs / 1000),
    capture: null,
    start: (): void => startNative(stream, device),
    write: async (bytes): Promise<boolean> => (await stalls.watch(stream.write(bytes)))?.includes('underflow') ?? false,
    async close(): Promise<void> {
      await stalls.watch(stream.quit('WAIT'), queueBlocks * blockMs);
      stalls.stop();
    },
  };
}

/** An input in a stream of its own. */
export function openCapture(request: StreamRequest, onStall: (error: Error) => void): CaptureStream {
  const { device, bufferFrames, queueBlocks } = request;
  // A read that reports an overrun loses its block, so they are not asked for: whoever waits for the input notices the gap.
  const { format, stream } = negotiate(request, (tried) =>
    createStream({ inOptions: { ...nativeOptions(request, tried), closeOnError: false } }),
  );
  const blockMs = (1000 * bufferFrames) / format.sampleRate;
  const stalls = new StallWatch(blockMs, queueBlocks, () => onStall(stallError('input', device.name)));
  let isClosing = false;
  let reading: Promise<void> | undefined;
  const readAll = async (onBlock: (bytes: Buffer) => void): Promise<void> => {
    while (!isClosing) {
      const { buf } = await stalls.watch(stream.read(4 * bufferFrames * format.channelCount));
      if (buf) onBlock(buf);
    }
  };
  return {
    device,
    format,
    bufferFrames,
    latencyS: captureLatencyS(device.hostApi, blockMs / 1000),
    isOnOutputClock: false,
    listen(onBlock): void {
      startNative(stream, device);
      reading = readAll(onBlock);
    },
    async close(): Promise<void> {
      isClosing = true;
      await reading;
      await stalls.watch(stream.quit('WAIT'));
      stalls.stop();
    },
  };
}
