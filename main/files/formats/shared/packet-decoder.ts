/** Turns a format that decodes in runs of its own length into one that reads and seeks to the frame. */
import type { Decoder, StreamHeader } from '../../audio/decoder.ts';

/** Decoded audio. The rows last until the next is asked for. */
export interface DecodedPacket {
  /** Negative within an encoder's delay. A jump forwards is a damaged stretch, and is read as silence. */
  readonly firstFrame: number;
  readonly frames: number;
  readonly rows: readonly Float32Array[];
}

export interface PacketReader {
  /** `null` at the end. */
  next(): Promise<DecodedPacket | null>;
  /** Makes the next run start at or before this frame, and far enough before it for the decoder to settle. */
  rewindTo(frame: number): Promise<void>;
  close(): Promise<void>;
}

export function decodePackets(header: StreamHeader, warnings: Set<string>, reader: PacketReader): Decoder {
  let run: DecodedPacket | null = null;
  let position = 0;
  let ended = false;
  return {
    header,
    warnings,
    async read(rows, frames): Promise<number> {
      const wanted = Math.min(frames, (header.frames ?? Number.POSITIVE_INFINITY) - position);
      let filled = 0;
      while (filled < wanted && !ended) {
        if (run === null || position >= run.firstFrame + run.frames) {
          run = await reader.next();
          ended = run === null;
          continue;
        }
        const offset = position - run.firstFrame;
        const count = Math.min(wanted - filled, offset < 0 ? -offset : run.frames - offset);
        for (let channel = 0; channel < header.channels; channel++) {
          if (offset < 0) rows[channel].fill(0, filled, filled + count);
          else rows[channel].set(run.rows[channel].subarray(offset, offset + count), filled);
        }
        filled += count;
        position += count;
      }
      return filled;
    },
    async seek(frame): Promise<void> {
      await reader.rewindTo(frame);
      run = null;
      position = frame;
      ended = false;
    },
    close: () => reader.close(),
  };
}
