/**
 * Input and output on a sound server, as two streams that run in step. The server has two streams in any case, and
 * hands over input unevenly. In a duplex stream, each wait for input drains the output's buffer and can click without
 * being reported. Here the safety buffer covers the wait.
 */
import { clamp } from '../../../dsp/core/units.ts';
import type { Device } from '../../api/schemas/engine.ts';
import { type DuplexTiming, duplexTiming } from './duplex-stream.ts';
import { InputBacklog } from './input-backlog.ts';
import {
  type CaptureStream,
  openCapture,
  openPlayback,
  type PlaybackStream,
  type StreamFormat,
  type StreamRequest,
} from './streams.ts';

/** The input's queue only needs room. */
const INPUT_QUEUE_BLOCKS = 64;
/** The input starts with more in hand than it needs, since a surplus can be skipped and a shortage cannot be made up. */
const HEAD_START_MS = 40;

/** Short pieces arrive more evenly. Still shorter ones would make the whole server work in them. */
const pieceFramesOf = (bufferFrames: number): number => clamp(bufferFrames >> 1, 64, 256);

export function linkedTiming(device: Device, bufferFrames: number, sampleRate: number): DuplexTiming {
  const timing = duplexTiming(device, bufferFrames, sampleRate);
  return { ...timing, inputLatencyS: timing.inputLatencyS + pieceFramesOf(bufferFrames) / sampleRate };
}

class LinkedStreams implements PlaybackStream {
  readonly device: Device;
  readonly format: StreamFormat;
  readonly bufferFrames: number;
  readonly queueBlocks: number;
  readonly blockMs: number;
  readonly latencyS: number;
  readonly capture: CaptureStream;
  private readonly output: PlaybackStream;
  private readonly input: CaptureStream;
  private readonly backlog: InputBacklog;
  private state: 'open' | 'starting' | 'running' = 'open';
  private onInput: (bytes: Buffer) => void = () => {};
  private onArrival: () => void = () => {};

  constructor(output: PlaybackStream, input: CaptureStream) {
    this.output = output;
    this.input = input;
    this.device = output.device;
    this.format = output.format;
    this.bufferFrames = output.bufferFrames;
    this.queueBlocks = output.queueBlocks;
    this.blockMs = output.blockMs;
    this.latencyS = output.latencyS;
    this.backlog = new InputBacklog(input.format, output.bufferFrames, input.bufferFrames);
    this.capture = {
      device: input.device,
      format: input.format,
      bufferFrames: output.bufferFrames,
      latencyS: linkedTiming(output.device, output.bufferFrames, output.format.sampleRate).inputLatencyS,
      isOnOutputClock: true,
      listen: (onBlock): void => {
        this.onInput = onBlock;
      },
      close: (): Promise<void> => Promise.resolve(),
    };
  }

  start(): void {
    this.input.listen((bytes) => {
      this.backlog.push(bytes);
      this.onArrival();
    });
    this.output.start();
    this.state = 'starting';
  }

  /** Settles once the next block's input has been handed over. */
  async write(bytes: Buffer): Promise<boolean> {
    const ranDry = await this.output.write(bytes);
    if (this.state === 'open') return false;
    if (this.state === 'starting') await this.settle(bytes.length);
    else this.backlog.watch(ranDry);
    this.onInput(await this.nextInput());
    return ranDry;
  }

  async close(): Promise<void> {
    await this.output.close();
    await this.input.close();
  }

  private async nextInput(): Promise<Buffer> {
    while (this.backlog.blockCount < 1) {
      await new Promise<void>((resolve) => {
        this.onArrival = resolve;
      });
    }
    return this.backlog.take();
  }

  /** Plays silence until both streams have found their pace. Returns when a block is due. */
  private async settle(blockBytes: number): Promise<void> {
    const { output, backlog } = this;
    const silence = Buffer.alloc(blockBytes);
    while (backlog.blockCount < Math.max(2, HEAD_START_MS / this.blockMs)) await output.write(silence);
    for (backlog.watch(false); backlog.isSettling; backlog.watch(false)) {
      await this.nextInput();
      await output.write(silence);
    }
    this.state = 'running';
  }
}

/** `null` if the input is refused, which leaves the source to open it again and say what is wrong. */
export function openLinkedStreams(
  request: StreamRequest,
  inputCounts: readonly number[],
  onStall: (error: Error) => void,
): PlaybackStream | null {
  const { device, bufferFrames, sampleRate } = request;
  const inputRequest: StreamRequest = {
    ...request,
    direction: 'inputs',
    channelCounts: inputCounts,
    isRateFixed: true,
    bufferFrames: pieceFramesOf(bufferFrames),
    queueBlocks: INPUT_QUEUE_BLOCKS,
  };
  let input: CaptureStream;
  try {
    input = openCapture(inputRequest, onStall);
  } catch {
    return null;
  }
  // One block of the safety buffer waits in `write`.
  const queueBlocks = linkedTiming(device, bufferFrames, sampleRate).queueBlocks - 1;
  try {
    return new LinkedStreams(openPlayback({ ...request, queueBlocks, isRateFixed: true }, onStall), input);
  } catch (error) {
    void input.close();
    throw error;
  }
}
