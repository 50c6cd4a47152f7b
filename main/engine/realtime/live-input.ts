import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { FLOAT32_PCM, PcmCodec } from '../../../dsp/kernels/pcm.ts';
import type { SignalFormat } from '../../plan/processing.ts';
import type { DeviceStream } from '../devices/streams.ts';
import { DriftBuffer } from './drift-buffer.ts';
import type { Feed } from './feed.ts';
import { historyFrames, Ring, type Rows } from './ring.ts';

/** Either device may hand over two blocks at once, and the system may be this late besides. */
const SAFETY_BLOCKS = 4;
const JITTER_S = 0.015;

const nowS = (): number => performance.now() / 1000;

/** An input device, on the output's clock. */
export class LiveInput {
  readonly drift: DriftBuffer;
  private readonly arena = new Arena();
  private readonly stream: DeviceStream;
  private readonly block: Rows;
  private readonly ring: Ring;
  private readonly reading: Promise<void>;
  private isClosing = false;

  /** `channels` are the device's inputs, from 1. */
  constructor(stream: DeviceStream, channels: readonly number[], format: SignalFormat, outputBlockS: number) {
    this.stream = stream;
    this.block = this.arena.planes(channels.length).rows;
    this.ring = new Ring(this.arena, channels.length, historyFrames(format.sampleRate), 0);
    this.drift = new DriftBuffer(this.arena, {
      channelCount: channels.length,
      inputRate: stream.format.sampleRate,
      outputRate: format.sampleRate,
      safetyS: SAFETY_BLOCKS * Math.max(stream.blockMs / 1000, outputBlockS) + JITTER_S,
    });
    stream.start();
    this.reading = this.readAll(channels);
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
          this.drift.pull(block, frames, nowS());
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
    this.isClosing = true;
    await this.reading;
    await this.stream.close();
    this.arena.dispose();
  }

  private async readAll(channels: readonly number[]): Promise<void> {
    const { arena, stream } = this;
    const codec = new PcmCodec(arena, FLOAT32_PCM, stream.format.channelCount);
    const bytes = arena.bytes(stream.bufferFrames * codec.frameBytes);
    const { rows } = arena.planes(stream.format.channelCount);
    const chosen = channels.map((channel) => rows[channel - 1]);
    while (!this.isClosing) {
      const arrived = await stream.read();
      if (!arrived) continue;
      bytes.set(arrived);
      const arrivedFrames = arrived.length / codec.frameBytes;
      const arrivedAtS = nowS();
      for (let done = 0; done < arrivedFrames; done += MAX_BLOCK_FRAMES) {
        const frames = Math.min(MAX_BLOCK_FRAMES, arrivedFrames - done);
        codec.decode(bytes.byteOffset + done * codec.frameBytes, rows, frames);
        this.drift.push(chosen, frames, arrivedAtS);
      }
    }
  }
}
