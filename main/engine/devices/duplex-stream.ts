/**
 * Input and output in one PortAudio stream. Each callback hands over one block and takes one, so the delay is fixed
 * by how many blocks are queued before the start.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { clamp } from '../../../dsp/core/units.ts';
import type { Device } from '../../api/schemas/engine.ts';
import { createStream, type NativeStream } from './addon.ts';
import { captureLatencyS, playbackLatencyS } from './latency.ts';
import { isSoundServer } from './sound-server.ts';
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
/** An idle sound server works in periods of up to 50 ms, and adopts a new stream's only when the present one ends. */
const SERVER_WAKE_MS = 70;
const STARTING_BLOCKS = 8;
const MAX_FALSE_STARTS = 3;
/** With longer blocks, a sound server's two directions can start out of step, and then click without reporting it. */
const LONGEST_SERVER_BLOCK_S = 0.012;

interface DuplexTiming {
  readonly blockFrames: number;
  readonly queueBlocks: number;
  readonly inputLatencyS: number;
  readonly outputLatencyS: number;
}

/** On a sound server, a large buffer is made up of more blocks, and not of longer ones. */
export function duplexTiming(device: Device, bufferFrames: number, sampleRate: number): DuplexTiming {
  let parts = 1;
  while (isSoundServer(device) && parts < 8 && bufferFrames / parts > LONGEST_SERVER_BLOCK_S * sampleRate) parts *= 2;
  const blockFrames = Math.ceil(bufferFrames / parts);
  const blockS = blockFrames / sampleRate;
  const queueBlocks = parts * clamp(Math.ceil(SAFETY_S / (parts * blockS)), 2, 4);
  return {
    blockFrames,
    queueBlocks,
    inputLatencyS: captureLatencyS(device.hostApi, blockS),
    outputLatencyS: queueBlocks * blockS + playbackLatencyS(device.hostApi, blockS),
  };
}

function fadeIn(bytes: Buffer): void {
  for (let at = 0; at < bytes.length; at += 4) bytes.writeFloatLE((bytes.readFloatLE(at) * at) / bytes.length, at);
}

export class DuplexStream implements PlaybackStream {
  readonly device: Device;
  readonly format: StreamFormat;
  readonly bufferFrames: number;
  readonly queueBlocks: number;
  readonly blockMs: number;
  readonly latencyS: number;
  readonly capture: CaptureStream;
  private readonly open: () => NativeStream;
  private readonly stalls: StallWatch;
  private readonly silentInput: Buffer;
  private native: NativeStream;
  private onInput: (bytes: Buffer) => void = () => {};
  /** Since `native` was opened. */
  private writtenBlocks = 0;
  private falseStarts = 0;
  private wasReopened = false;

  /** Throws if the device refuses this format. */
  constructor(request: StreamRequest, format: StreamFormat, inputCount: number, onStall: (error: Error) => void) {
    const { device } = request;
    const timing = duplexTiming(device, request.bufferFrames, format.sampleRate);
    const bufferFrames = timing.blockFrames;
    const blockS = bufferFrames / format.sampleRate;
    const outOptions = { ...nativeOptions({ ...request, bufferFrames }, format), maxQueue: MAX_QUEUE_BLOCKS };
    this.open = (): NativeStream =>
      createStream({ inOptions: { ...outOptions, channelCount: inputCount }, outOptions });
    this.native = this.open();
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
    if (this.wasReopened) fadeIn(bytes);
    this.wasReopened = false;
    const writeFlags = await this.stalls.watch(this.native.write(bytes));
    if (++this.writtenBlocks < this.queueBlocks) return false;
    const isFirst = this.writtenBlocks === this.queueBlocks;
    const isOnTime = await (isFirst ? this.startAndRead() : this.read());
    if (isOnTime && !writeFlags) return false;
    if (isSoundServer(this.device)) await this.shedBacklog(bytes.length);
    return true;
  }

  async close(): Promise<void> {
    await this.stalls.watch(this.native.quit('WAIT'), this.queueBlocks * this.blockMs);
    this.stalls.stop();
  }

  /** False if the device reported a dropout, in place of the block. */
  private async read(): Promise<boolean> {
    const { buf, err } = await this.stalls.watch(this.native.read(this.silentInput.length));
    this.onInput(buf?.length ? buf : this.silentInput);
    return !err;
  }

  /** False too if one side of a sound server started late, which leaves the other's audio waiting. */
  private async startAndRead(): Promise<boolean> {
    if (isSoundServer(this.device)) await sleep(SERVER_WAKE_MS);
    startNative(this.native, this.device);
    const dueMs = performance.now() + 1000 * (this.capture.latencyS + SAFETY_S) + this.blockMs;
    return (await this.read()) && performance.now() < dueMs;
  }

  /**
   * A card restarts both directions after a dropout. A sound server keeps recording, and that backlog would stay as
   * delay, out of our reach. Only a new stream is free of it.
   */
  private async shedBacklog(blockBytes: number): Promise<void> {
    if (this.writtenBlocks > this.queueBlocks + STARTING_BLOCKS) this.falseStarts = 0;
    // A server that never starts cleanly is better late than silent.
    while (this.falseStarts++ < MAX_FALSE_STARTS) {
      await this.stalls.watch(this.native.quit('ABORT'), this.queueBlocks * this.blockMs);
      try {
        this.native = this.open();
      } catch {
        throw stallError('output', this.device.name);
      }
      const silence = Buffer.alloc(blockBytes);
      for (let block = 0; block < this.queueBlocks; block++) await this.stalls.watch(this.native.write(silence));
      this.writtenBlocks = this.queueBlocks;
      this.wasReopened = true;
      if (await this.startAndRead()) return;
    }
  }
}
