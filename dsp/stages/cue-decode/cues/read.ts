import { usualStftShape } from '../../../blocks/stft.ts';
import { PeriphonError } from '../../../core/errors.ts';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../../core/limits.ts';
import { clamp } from '../../../core/units.ts';
import {
  BLOCK_FRAMES,
  CHUNK_OVERHEAD_BYTES,
  CUE_FILE_VERSION,
  crc32,
  HEADER_FIXED_BYTES,
  joinBytes,
  PREAMBLE_BYTES,
  SIGNATURE,
  viewOf,
} from './chunks.ts';
import { type CueFormat, type CueTrack, cuePeriodFrames, cuesPerFrame } from './cues.ts';
import { MARK_BYTES } from './fingerprint.ts';
import { unpackCueBlock } from './rice.ts';

/** −12 dB, less a little for rounding. Decoding divides by the gain. */
const LOWEST_SURROUND_GAIN = 0.25;

/** A checked cue file. Its blocks stay packed until they are played. */
export interface CueFile {
  readonly format: CueFormat;
  readonly audioFrames: number;
  readonly blocks: readonly Uint8Array[];
  readonly marks: Int8Array;
}

const textOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

function damaged(path: string, how: string): PeriphonError {
  return new PeriphonError(`"${path}" ${how}; copy it again, or render the downmix again with --cues-out.`);
}

function readChunks(path: string, bytes: Uint8Array): Map<string, Uint8Array[]> {
  const view = viewOf(bytes);
  const chunks = new Map<string, Uint8Array[]>();
  for (let at = PREAMBLE_BYTES; !chunks.has('DONE'); ) {
    const end = at + CHUNK_OVERHEAD_BYTES + (at + 8 <= bytes.length ? view.getUint32(at + 4, true) : 0);
    if (end > bytes.length) throw damaged(path, 'is cut off');
    if (crc32(bytes.subarray(at, end - 4)) !== view.getUint32(end - 4, true)) {
      throw damaged(path, `is damaged near byte ${at}`);
    }
    const tag = textOf(bytes.subarray(at, at + 4));
    if (!chunks.has(tag)) chunks.set(tag, []);
    chunks.get(tag)?.push(bytes.subarray(at + 8, end - 4));
    at = end;
  }
  return chunks;
}

function readFormat(header: Uint8Array | undefined): CueFormat | null {
  if (!header || header.length < HEADER_FIXED_BYTES + 4) return null;
  const view = viewOf(header);
  const [sampleRate, fftSize, surroundGain] = [
    view.getUint32(0, true),
    view.getUint32(4, true),
    view.getFloat32(8, true),
  ];
  const bandEdges = Array.from({ length: (header.length - HEADER_FIXED_BYTES) >> 1 }, (_, band) =>
    view.getUint16(HEADER_FIXED_BYTES + 2 * band, true),
  );
  const isSound =
    sampleRate >= MIN_SAMPLE_RATE_HZ &&
    sampleRate <= MAX_SAMPLE_RATE_HZ &&
    fftSize === usualStftShape(sampleRate).size &&
    surroundGain >= LOWEST_SURROUND_GAIN &&
    surroundGain <= 1 &&
    bandEdges.every((edge, band) => edge % 4 === 0 && (band === 0 ? edge === 0 : edge > bandEdges[band - 1])) &&
    bandEdges.at(-1) === fftSize / 2 + 4;
  return isSound ? { sampleRate, fftSize, surroundGain, bandEdges } : null;
}

export function readCueFile(path: string, bytes: Uint8Array): CueFile {
  if (bytes.length < PREAMBLE_BYTES || textOf(bytes.subarray(0, SIGNATURE.length)) !== SIGNATURE) {
    throw new PeriphonError(`"${path}" is not a cue file; name the file that --cues-out wrote.`);
  }
  const version = viewOf(bytes).getUint32(SIGNATURE.length, true);
  if (version !== CUE_FILE_VERSION) {
    throw new PeriphonError(
      `"${path}" is a cue file of version ${version}, and this Periphon reads version ${CUE_FILE_VERSION}; update Periphon.`,
    );
  }
  const chunks = readChunks(path, bytes);
  const format = readFormat(chunks.get('HEAD')?.[0]);
  const [length] = chunks.get('DONE') ?? [];
  if (!format || length.length !== 8) throw damaged(path, 'has an impossible header');
  const audioFrames = Number(viewOf(length).getBigUint64(0, true));
  const blocks = chunks.get('CUES') ?? [];
  if (
    blocks.length === 0 ||
    !blocks.every((block, at) => (at + 1 < blocks.length ? block[0] === BLOCK_FRAMES : block[0] > 0))
  ) {
    throw damaged(path, 'lacks some of its cues');
  }
  // The audio stops within its last period, so that one was marked with sound that the file does not hold.
  const markBytes = MARK_BYTES * Math.floor(audioFrames / cuePeriodFrames(format));
  const marks = new Int8Array(joinBytes(chunks.get('MARK') ?? []).subarray(0, markBytes));
  return { format, audioFrames, blocks, marks };
}

/** Plays a file's cues from any position. Beyond either end, the nearest frame holds. */
export class FileCueTrack implements CueTrack {
  readonly format: CueFormat;
  private readonly blocks: readonly Uint8Array[];
  private readonly frames: readonly Int8Array[];
  private block = -1;
  private frameCount = 0;

  constructor({ format, blocks }: CueFile) {
    this.format = format;
    this.blocks = blocks;
    this.frames = Array.from({ length: BLOCK_FRAMES }, () => new Int8Array(cuesPerFrame(format)));
  }

  frame(index: number): Int8Array {
    const block = clamp(Math.floor(index / BLOCK_FRAMES), 0, this.blocks.length - 1);
    if (block !== this.block) this.frameCount = unpackCueBlock(this.blocks[block], this.frames);
    this.block = block;
    return this.frames[clamp(index - block * BLOCK_FRAMES, 0, this.frameCount - 1)];
  }
}
