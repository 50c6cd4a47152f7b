/** Between planar floats and the interleaved bytes of files and sound cards, a block at a time. */
import { MAX_BLOCK_FRAMES } from '../core/limits.ts';
import type { Arena } from './arena.ts';
import { kernels } from './runtime.ts';

export interface PcmFormat {
  readonly encoding: 'signed' | 'unsigned' | 'float' | 'alaw' | 'mulaw';
  readonly bytesPerSample: number;
  readonly bigEndian: boolean;
}

export const FLOAT32_PCM: PcmFormat = { encoding: 'float', bytesPerSample: 4, bigEndian: false };

/** Bytes and rows both come from an `Arena`. */
export class PcmCodec {
  readonly frameBytes: number;
  private readonly format: PcmFormat;
  private readonly channelCount: number;
  private readonly interleaved: number;
  private encodedSamples: number;

  /** Codecs with different `ditherStream`s (0 to 31) make unrelated noise. */
  constructor(arena: Arena, format: PcmFormat, channelCount: number, ditherStream = 0) {
    this.encodedSamples = ditherStream << 27;
    this.format = format;
    this.channelCount = channelCount;
    this.frameBytes = format.bytesPerSample * channelCount;
    this.interleaved = arena.floats(MAX_BLOCK_FRAMES * channelCount).byteOffset;
  }

  decode(bytesPointer: number, rows: readonly Float32Array[], frames: number, rowOffset = 0): void {
    const { channelCount, interleaved } = this;
    const { encoding, bytesPerSample, bigEndian } = this.format;
    const count = frames * channelCount;
    // The usual WAV file needs no pass through interleaved floats.
    if (encoding === 'signed' && !bigEndian && bytesPerSample > 1 && channelCount % 2 === 0 && frames % 4 === 0) {
      for (let channel = 0; channel < channelCount; channel += 2) {
        const rowA = rows[channel].byteOffset + 4 * rowOffset;
        const rowB = rows[channel + 1].byteOffset + 4 * rowOffset;
        kernels.decodeIntegerPair(
          bytesPointer + channel * bytesPerSample,
          this.frameBytes,
          bytesPerSample,
          rowA,
          rowB,
          frames,
        );
      }
      return;
    }
    if (encoding === 'float') kernels.decodeFloats(bytesPointer, interleaved, count, bytesPerSample, +bigEndian);
    else if (encoding === 'alaw' || encoding === 'mulaw')
      kernels.decodeCompanded(bytesPointer, interleaved, count, +(encoding === 'alaw'));
    else
      kernels.decodeIntegers(bytesPointer, interleaved, count, bytesPerSample, +bigEndian, +(encoding === 'unsigned'));
    for (let channel = 0; channel < channelCount; channel++) {
      kernels.gatherChannel(interleaved + 4 * channel, channelCount, rows[channel].byteOffset + 4 * rowOffset, frames);
    }
  }

  /** Writes signed 16 or 24-bit integers or 32-bit floats, and may overwrite the 16 bytes after them. */
  encode(
    rows: readonly Float32Array[],
    bytesPointer: number,
    frames: number,
    rowOffset = 0,
    gain = 1,
    dither = false,
  ): void {
    const { channelCount, interleaved } = this;
    const { encoding, bytesPerSample, bigEndian } = this.format;
    const count = frames * channelCount;
    for (let channel = 0; channel < channelCount; channel += 2) {
      const row = rows[channel].byteOffset + 4 * rowOffset;
      if (channel + 1 === channelCount) kernels.scatterChannel(row, interleaved + 4 * channel, channelCount, frames);
      else
        kernels.scatterChannelPair(
          row,
          rows[channel + 1].byteOffset + 4 * rowOffset,
          interleaved + 4 * channel,
          channelCount,
          frames,
        );
    }
    if (encoding === 'float') {
      kernels.scale(interleaved, bytesPointer, count, gain);
      if (bigEndian) kernels.decodeFloats(bytesPointer, bytesPointer, count, 4, 1);
    } else {
      kernels.encodeIntegers(
        interleaved,
        bytesPointer,
        count,
        bytesPerSample,
        +bigEndian,
        gain,
        +dither,
        this.encodedSamples,
      );
    }
    this.encodedSamples = (this.encodedSamples + count) | 0;
  }
}

/** Encodes a whole programme, and dithers from the first block that loses precision: until then it is bit-exact. */
export class Quantizer {
  private readonly codec: PcmCodec;
  private readonly stepsPerUnit: number;
  private dithers: boolean;

  constructor(arena: Arena, format: PcmFormat, channelCount: number, ditherStream: number) {
    this.codec = new PcmCodec(arena, format, channelCount, ditherStream);
    this.stepsPerUnit = 2 ** (8 * format.bytesPerSample - 1);
    // Float output is never dithered, so its samples need no check.
    this.dithers = format.encoding === 'float';
  }

  encode(rows: readonly Float32Array[], bytesPointer: number, frames: number): void {
    for (let row = 0; row < rows.length && !this.dithers; row++) {
      this.dithers = kernels.hasFractions(rows[row].byteOffset, frames, this.stepsPerUnit) !== 0;
    }
    this.codec.encode(rows, bytesPointer, frames, 0, 1, this.dithers);
  }
}
