import type { Chain } from '../../../dsp/core/chain.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { FLOAT32_PCM, PcmCodec } from '../../../dsp/kernels/pcm.ts';
import type { ChainPlayer } from './chain-player.ts';
import type { Rows } from './ring.ts';

/** How far the disk may fall behind. */
const CAPACITY_S = 20;
const MAX_BYTES = 128 * 2 ** 20;

/** A ring of interleaved floats between the chain's output and the disk. */
export class RecordBuffer {
  readonly frameBytes: number;
  /** Frames put in, and frames that have reached the disk. */
  takenFrames = 0;
  savedFrames = 0;
  private readonly arena = new Arena();
  private readonly rows: Rows;
  private readonly codec: PcmCodec;
  private readonly capacityFrames: number;
  private readonly bytes: Uint8Array;

  constructor({ sampleRate, outputLayout }: Chain) {
    this.rows = this.arena.planes(outputLayout.speakers.length).rows;
    this.codec = new PcmCodec(this.arena, FLOAT32_PCM, this.rows.length);
    this.frameBytes = this.codec.frameBytes;
    this.capacityFrames = Math.min(CAPACITY_S * sampleRate, Math.floor(MAX_BYTES / this.frameBytes));
    // Zeroing this much would hold up the audio.
    this.bytes = this.arena.uninitialisedBytes(this.capacityFrames * this.frameBytes);
  }

  /** Returns false, and takes nothing, when it is full. */
  take(player: ChainPlayer, frame: number, frames: number): boolean {
    // An encoder may write a little past the frames that it is given, so a block's room stays free.
    if (this.takenFrames + frames - this.savedFrames > this.capacityFrames - MAX_BLOCK_FRAMES) return false;
    for (let done = 0; done < frames; ) {
      const at = this.takenFrames % this.capacityFrames;
      const count = Math.min(frames - done, MAX_BLOCK_FRAMES, this.capacityFrames - at);
      player.read(frame + done, this.rows, count);
      this.codec.encode(this.rows, this.bytes.byteOffset + at * this.frameBytes, count);
      this.takenFrames += count;
      done += count;
    }
    return true;
  }

  /** The oldest unsaved audio, as far as it is contiguous. */
  unsaved(): Uint8Array {
    const at = this.savedFrames % this.capacityFrames;
    const end = Math.min(this.capacityFrames, at + this.takenFrames - this.savedFrames);
    return this.bytes.subarray(at * this.frameBytes, end * this.frameBytes);
  }

  dispose(): void {
    this.arena.dispose();
  }
}
