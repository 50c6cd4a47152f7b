import type { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';

export type Rows = readonly Float32Array[];

/** Room for a pre-roll, the longest chain's latency, and the audio that the device has yet to play. */
export const historyFrames = (sampleRate: number): number => sampleRate + 2 ** 17;

/** The recent past of a stream, read by frame number. What it does not hold reads as silence. */
export class Ring {
  /** The number of the next frame to be written. */
  end: number;
  private readonly first: number;
  private readonly rows: Rows;
  private readonly capacity: number;

  constructor(arena: Arena, channelCount: number, capacity: number, firstFrame: number) {
    // Only what was written is ever read. Clearing megabytes of fresh memory can take longer than a live input's buffer.
    this.rows = Array.from({ length: channelCount }, () => {
      const { buffer, byteOffset } = arena.uninitialisedBytes(4 * capacity);
      return new Float32Array(buffer, byteOffset, capacity);
    });
    this.capacity = capacity;
    this.first = firstFrame;
    this.end = firstFrame;
  }

  write(rows: Rows, frames: number): void {
    const at = (this.end - this.first) % this.capacity;
    const head = Math.min(frames, this.capacity - at);
    for (let row = 0; row < this.rows.length; row++) {
      kernels.copySamples(rows[row].byteOffset, this.rows[row].byteOffset + 4 * at, head);
      kernels.copySamples(rows[row].byteOffset + 4 * head, this.rows[row].byteOffset, frames - head);
    }
    this.end += frames;
  }

  read(frame: number, rows: Rows, frames: number, firstChannel = 0): void {
    const from = Math.max(frame, this.first, this.end - this.capacity);
    const held = Math.min(frame + frames, this.end) - from;
    const at = (from - this.first) % this.capacity;
    const head = Math.min(held, this.capacity - at);
    for (let row = 0; row < rows.length; row++) {
      if (held < frames) kernels.clearSamples(rows[row].byteOffset, frames);
      if (held <= 0) continue;
      const source = this.rows[firstChannel + row].byteOffset;
      const target = rows[row].byteOffset + 4 * (from - frame);
      kernels.copySamples(source + 4 * at, target, head);
      kernels.copySamples(source, target + 4 * head, held - head);
    }
  }
}
