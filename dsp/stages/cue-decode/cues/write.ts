import {
  BLOCK_FRAMES,
  CHUNK_OVERHEAD_BYTES,
  type ChunkTag,
  CUE_FILE_VERSION,
  crc32,
  HEADER_FIXED_BYTES,
  joinBytes,
  PREAMBLE_BYTES,
  SIGNATURE,
  viewOf,
} from './chunks.ts';
import type { CueFormat } from './cues.ts';
import { packCueBlock } from './rice.ts';

/** Writes a cue file piece by piece, so that a recording of any length needs little memory. */
export class CueWriter {
  private readonly pending: Uint8Array[] = [];
  private readonly frames: Int8Array[] = [];
  private readonly marks: Uint8Array[] = [];

  constructor({ sampleRate, fftSize, surroundGain, bandEdges }: CueFormat) {
    const preamble = new Uint8Array(PREAMBLE_BYTES);
    preamble.set(new TextEncoder().encode(SIGNATURE));
    viewOf(preamble).setUint32(SIGNATURE.length, CUE_FILE_VERSION, true);
    this.pending.push(preamble);
    const header = new Uint8Array(HEADER_FIXED_BYTES + 2 * bandEdges.length);
    const view = viewOf(header);
    view.setUint32(0, sampleRate, true);
    view.setUint32(4, fftSize, true);
    view.setFloat32(8, surroundGain, true);
    for (const [band, edge] of bandEdges.entries()) view.setUint16(HEADER_FIXED_BYTES + 2 * band, edge, true);
    this.addChunk('HEAD', header);
  }

  addFrame(cues: Int8Array): void {
    if (this.frames.push(cues.slice()) === BLOCK_FRAMES) this.flushFrames();
  }

  addMark(mark: Int8Array): void {
    if (this.marks.push(Uint8Array.from(mark)) === BLOCK_FRAMES) this.flushMarks();
  }

  take(): Uint8Array {
    return joinBytes(this.pending.splice(0));
  }

  end(audioFrames: number): Uint8Array {
    this.flushFrames();
    this.flushMarks();
    const length = new Uint8Array(8);
    viewOf(length).setBigUint64(0, BigInt(audioFrames), true);
    this.addChunk('DONE', length);
    return this.take();
  }

  private flushFrames(): void {
    if (this.frames.length > 0) this.addChunk('CUES', packCueBlock(this.frames.splice(0)));
  }

  private flushMarks(): void {
    if (this.marks.length > 0) this.addChunk('MARK', joinBytes(this.marks.splice(0)));
  }

  private addChunk(tag: ChunkTag, payload: Uint8Array): void {
    const chunk = new Uint8Array(CHUNK_OVERHEAD_BYTES + payload.length);
    chunk.set(new TextEncoder().encode(tag));
    viewOf(chunk).setUint32(4, payload.length, true);
    chunk.set(payload, 8);
    viewOf(chunk).setUint32(chunk.length - 4, crc32(chunk.subarray(0, -4)), true);
    this.pending.push(chunk);
  }
}
