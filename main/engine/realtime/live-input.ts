import { peakOf } from '../../../dsp/blocks/peak.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { FLOAT32_PCM, PcmCodec } from '../../../dsp/kernels/pcm.ts';
import type { SignalFormat } from '../../plan/processing.ts';
import type { CaptureStream } from '../devices/streams.ts';
import { DriftBuffer } from './drift-buffer.ts';
import { DuplexBuffer } from './duplex-buffer.ts';
import type { Feed } from './feed.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** Either device may hand over two blocks at once, and the system may be this late besides. */
const SAFETY_BLOCKS = 4;
const JITTER_S = 0.015;

const nowS = (): number => performance.now() / 1000;

/** An input device, on the output's clock. */
export class LiveInput {
  readonly stream: CaptureStream;
  /** How long it has given nothing but zeros, or `null` once it has given sound. */
  silentS: number | null = 0;
  private readonly arena = new Arena();
  private readonly buffer: DriftBuffer | DuplexBuffer;
  private readonly block: Rows;
  private readonly ring: Ring;

  /** `channels` are the device's inputs, from 1. */
  constructor(stream: CaptureStream, channels: readonly number[], format: SignalFormat, outputBlockS: number) {
    const { arena } = this;
    const inputRate = stream.format.sampleRate;
    this.stream = stream;
    this.block = arena.planes(channels.length).rows;
    this.ring = new Ring(arena, channels.length, historyFrames(format.sampleRate), 0);
    this.buffer = stream.isOnOutputClock
      ? new DuplexBuffer(arena, channels.length, inputRate, stream.bufferFrames)
      : new DriftBuffer(arena, {
          channelCount: channels.length,
          inputRate,
          outputRate: format.sampleRate,
          safetyS: SAFETY_BLOCKS * Math.max(stream.bufferFrames / inputRate, outputBlockS) + JITTER_S,
        });
    stream.listen(this.receiver(channels));
  }

  get dropouts(): number {
    return this.buffer.dropouts;
  }

  get latencyS(): number {
    const { stream, buffer } = this;
    // A drift buffer's delay includes the block that is being recorded.
    const countedTwiceS = stream.isOnOutputClock ? 0 : stream.bufferFrames / stream.format.sampleRate;
    return stream.latencyS + buffer.delayS - countedTwiceS;
  }

  /** The input from `firstFrame` on. A chain's latency cannot be read ahead of, so the feed runs that far behind. */
  feed(firstFrame: number, leadFrames = 0): Feed {
    const { ring, block } = this;
    return {
      firstFrame,
      endFrame: null,
      leadFrames,
      withLead: (wanted): Feed => this.feed(firstFrame, Math.max(wanted, leadFrames)),
      prepare: (frame): boolean => {
        while (ring.end < frame - firstFrame) {
          const frames = Math.min(MAX_BLOCK_FRAMES, frame - firstFrame - ring.end);
          this.buffer.pull(block, frames, nowS());
          ring.write(block, frames);
        }
        return true;
      },
      read: (frame, rows, frames): void => ring.read(frame - firstFrame - leadFrames, rows, frames),
      sourceFrameAt: (frame): number => Math.max(0, frame - firstFrame),
      dispose: (): void => {},
    };
  }

  /** Its feeds must not be read afterwards. */
  async close(): Promise<void> {
    await this.stream.close();
    this.arena.dispose();
  }

  private receiver(channels: readonly number[]): (arrived: Buffer) => void {
    const { arena, stream } = this;
    const codec = new PcmCodec(arena, FLOAT32_PCM, stream.format.channelCount);
    const bytes = arena.bytes(stream.bufferFrames * codec.frameBytes);
    const { rows } = arena.planes(stream.format.channelCount);
    const chosen = channels.map((channel) => rows[channel - 1]);
    return (arrived): void => {
      bytes.set(arrived);
      const arrivedFrames = arrived.length / codec.frameBytes;
      const arrivedAtS = nowS();
      for (let done = 0; done < arrivedFrames; done += MAX_BLOCK_FRAMES) {
        const frames = Math.min(MAX_BLOCK_FRAMES, arrivedFrames - done);
        codec.decode(bytes.byteOffset + done * codec.frameBytes, rows, frames);
        this.buffer.push(chosen, frames, arrivedAtS);
        if (this.silentS !== null)
          this.silentS = peakOf(rows, frames) > 0 ? null : this.silentS + frames / stream.format.sampleRate;
      }
    };
  }
}
