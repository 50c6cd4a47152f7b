/**
 * A card's input and output in one PortAudio stream. Each callback hands over one block and takes one, so the delay is
 * fixed by how many blocks are queued before the start.
 */
import { clamp } from '../../../dsp/core/units.ts';
import type { Device } from '../../api/schemas/engine.ts';
import { createStream, type NativeStream } from './addon.ts';
import { captureLatencyS, playbackLatencyS } from './latency.ts';
import { StallWatch, stallError } from './stall-watch.ts';
import {
  type CaptureStream,
  nativeOptions,
  type PlaybackStream,
  type StreamFormat,
  type StreamRequest,
  startNative,
} from './streams.ts';

/** The safety buffer: how long a block may take to make. */
const SAFETY_S = 0.015;
/** naudiodon's queues only need room: the callback must never wait to hand its input over. */
const MAX_QUEUE_BLOCKS = 32;

export interface DuplexTiming {
  readonly queueBlocks: number;
  readonly inputLatencyS: number;
  readonly outputLatencyS: number;
}

export function duplexTiming(device: Device, bufferFrames: number, sampleRate: number): DuplexTiming {
  const blockS = bufferFrames / sampleRate;
  const queueBlocks = clamp(Math.ceil(SAFETY_S / blockS), 2, 4);
  return {
    queueBlocks,
    inputLatencyS: captureLatencyS(device.hostApi, blockS),
    outputLatencyS: queueBlocks * blockS + playbackLatencyS(device.hostApi, blockS),
  };
}

export class DuplexStream implements PlaybackStream {
  readonly device: Device;
  readonly format: StreamFormat;
  readonly bufferFrames: number;
  readonly queueBlocks: number;
  readonly blockMs: number;
  readonly latencyS: number;
  readonly capture: CaptureStream;
  private readonly stalls: StallWatch;
  private readonly silentInput: Buffer;
  private readonly native: NativeStream;
  private onInput: (bytes: Buffer) => void = () => {};
  private writtenBlocks = 0;

  /** Throws if the device refuses this format. */
  constructor(request: StreamRequest, format: StreamFormat, inputCount: number, onStall: (error: Error) => void) {
    const { device, bufferFrames } = request;
    const timing = duplexTiming(device, bufferFrames, format.sampleRate);
    const blockS = bufferFrames / format.sampleRate;
    const outOptions = { ...nativeOptions(request, format), maxQueue: MAX_QUEUE_BLOCKS };
    this.native = createStream({ inOptions: { ...outOptions, channelCount: inputCount }, outOptions });
    this.device = device;
    this.format = format;
    this.bufferFrames = bufferFrames;
    this.blockMs = 1000 * blockS;
    this.queueBlocks = timing.queueBlocks;
    this.latencyS = timing.outputLatencyS;
    this.silentInput = Buffer.alloc(4 * bufferFrames * inputCount);
    this.stalls = new StallWatch(this.blockMs, 2 * this.queueBlocks, () => onStall(stallError('output', device.name)));
    this.capture = {
      device,
      format: { ...format, channelCount: inputCount },
      bufferFrames,
      latencyS: timing.inputLatencyS,
      isOnOutputClock: true,
      listen: (onBlock): void => {
        this.onInput = onBlock;
      },
      close: (): Promise<void> => Promise.resolve(),
    };
  }

  /** It has started already: the block after the queued ones cannot be made until the first input has come. */
  start(): void {}

  /** Settles once the next block's input has been handed over. */
  async write(bytes: Buffer): Promise<boolean> {
    const writeFlags = await this.stalls.watch(this.native.write(bytes));
    if (++this.writtenBlocks < this.queueBlocks) return false;
    if (this.writtenBlocks === this.queueBlocks) startNative(this.native, this.device);
    // A dropout is reported in place of the block.
    const { buf, err } = await this.stalls.watch(this.native.read(this.silentInput.length));
    this.onInput(buf?.length ? buf : this.silentInput);
    return Boolean(err || writeFlags);
  }

  async close(): Promise<void> {
    await this.stalls.watch(this.native.quit('WAIT'), this.queueBlocks * this.blockMs);
    this.stalls.stop();
  }
}
