import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import { storedFromLabels } from '../../audio/channel-labels.ts';
import { storedFromMask } from '../../audio/channel-order.ts';
import type { ReaderContext } from '../../audio/decoder.ts';
import {
  cutOffWarning,
  type Decoder,
  damaged,
  gapWarning,
  type StreamHeader,
  staleSizeWarning,
} from '../../audio/decoder.ts';
import { parseStoredLayout } from '../../audio/metadata.ts';
import { type ByteInput, readAt, sliceInput } from '../../io/bytes.ts';
import { type DecodedPacket, decodePackets, type PacketReader } from '../shared/packet-decoder.ts';
import type { Section } from '../shared/sections.ts';
import { type FlacChange, findChanges } from './changes.ts';
import { type FlacFrame, FlacFrames, type FlacShape } from './frames.ts';

/** The format's own layout for each channel count. */
const DEFAULT_MASKS = [0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f];
const MAX_METADATA_BLOCKS = 1024;
const SEEK_PRECISION_BYTES = 2 ** 16;
/** A frame takes at least this much, which bounds how much audio a damaged stretch can have held. */
const MIN_FRAME_BYTES = 9;

interface FlacStream extends FlacShape {
  /** 0 where the encoder did not know. */
  readonly promisedFrames: number;
  readonly comments: ReadonlyMap<string, string>;
  readonly audioStart: number;
}

/** The writer's name comes before the comments. No comment can have this key, so it is kept among them. */
const VENDOR = 'vendor';

function parseComments(block: Buffer): Map<string, string> {
  const comments = new Map<string, string>();
  if (block.length >= 4) comments.set(VENDOR, block.toString('latin1', 4, 4 + Math.min(64, block.readUInt32LE(0))));
  for (let at = block.length < 4 ? 0 : 8 + block.readUInt32LE(0); at + 4 <= block.length; ) {
    const end = at + 4 + block.readUInt32LE(at);
    const [key, ...value] = block.toString('utf8', at + 4, Math.min(end, at + 4096)).split('=');
    comments.set(key.toUpperCase(), value.join('='));
    at = end;
  }
  return comments;
}

async function readStream(input: ByteInput, start: number): Promise<FlacStream> {
  const info = await readAt(input, start + 8, 34);
  if (info.length < 34) throw damaged(input, 'its header is cut off');
  let comments = new Map<string, string>();
  let position = start + 4;
  for (let count = 0, isLast = false; !isLast && count < MAX_METADATA_BLOCKS; count++) {
    const header = await readAt(input, position, 4);
    if (header.length < 4) throw damaged(input, 'its header is cut off');
    const length = header.readUIntBE(1, 3);
    if ((header[0] & 0x7f) === 4) comments = parseComments(await readAt(input, position + 4, length));
    isLast = header[0] >= 0x80;
    position += 4 + length;
  }
  return {
    maxBlockFrames: info.readUInt16BE(2),
    sampleRate: info.readUIntBE(10, 3) >> 4,
    channels: ((info[12] >> 1) & 7) + 1,
    bits: ((info.readUInt16BE(12) >> 4) & 31) + 1,
    promisedFrames: info.readUIntBE(13, 5) % 2 ** 36,
    comments,
    audioStart: position,
  };
}

/** The last sound frame, which tells the true length of a stream that is cut off or gives none. */
async function findLast(frames: FlacFrames, first: FlacFrame, size: number): Promise<FlacFrame> {
  for (let back = SEEK_PRECISION_BYTES; ; back *= 4) {
    let last: FlacFrame | null = null;
    for (let frame = await frames.find(Math.max(first.start, size - back)); frame; frame = await frames.find(frame.end))
      last = frame;
    if (last || size - back <= first.start) return last ?? first;
  }
}

/** Where another stream was joined on, the numbers of the last frames do not fit the header's length. */
async function endsAsPromised(input: ByteInput, stream: FlacStream): Promise<boolean> {
  const frames = new FlacFrames(input, stream);
  try {
    const first = await frames.findFirst(stream.audioStart);
    const last = first && (await findLast(frames, first, input.size ?? 0));
    return last !== null && last.firstFrame + last.frames === stream.promisedFrames;
  } finally {
    frames.dispose();
  }
}

function describe(stream: FlacStream, frames: number): StreamHeader {
  const { sampleRate, channels, comments } = stream;
  const mask = Number(comments.get('WAVEFORMATEXTENSIBLE_CHANNEL_MASK') ?? DEFAULT_MASKS[channels]);
  // Periphon records a layout in words only where no mask can give it.
  const ownMask = comments.get(VENDOR) === 'Periphon' ? storedFromMask(mask, channels) : null;
  const own = parseStoredLayout(comments.get('PERIPHON_LAYOUT_V1'), channels) ?? ownMask;
  const time = comments.get('TIME_REFERENCE') ?? '';
  return {
    format: `FLAC ${stream.bits}-bit`,
    sampleRate,
    channels,
    frames,
    stored: storedFromLabels(channels, { mask, own }),
    isInteger: true,
    metadata: /^\d{1,15}$/.test(time) ? { timeReference: Number(time) } : {},
  };
}

const shortChangeWarning = (input: ByteInput): string =>
  `${input.subject} changes its format for a short section, which was replaced by silence.`;

/** Reads frames of one format. */
async function openStream(input: ByteInput, stream: FlacStream): Promise<Decoder> {
  checkAudioLimits(input.subject, stream.sampleRate, stream.channels);
  const size = input.size ?? 0;
  const frames = new FlacFrames(input, stream);
  try {
    const first = await frames.findFirst(stream.audioStart);
    if (!first) throw damaged(input, 'it holds no FLAC frame that can be decoded');
    const last = await findLast(frames, first, size);
    // A piece cut from a longer stream does not count from 0.
    const origin = first.start === stream.audioStart ? first.firstFrame : 0;
    const length = last.firstFrame + last.frames - origin;
    if (length < 0 || length > (size / MIN_FRAME_BYTES) * stream.maxBlockFrames)
      throw damaged(input, 'its frames are numbered wrongly');
    const warnings = new Set<string>();
    const hasStump = stream.promisedFrames === 0 && (await readAt(input, last.end, 1))[0] === 0xff;
    if (length < stream.promisedFrames || hasStump) warnings.add(cutOffWarning(input, length, stream.sampleRate));
    else if (stream.promisedFrames > 0 && length > stream.promisedFrames)
      warnings.add(staleSizeWarning(input, stream.promisedFrames, length, stream.sampleRate));
    let position = stream.audioStart;
    /** Where the frame before ended. Whole frames can be missing with no damaged byte to show it. */
    let expectedFrame = Number.POSITIVE_INFINITY;
    const reader: PacketReader = {
      async next(): Promise<DecodedPacket | null> {
        const frame = await frames.find(position);
        if (!frame) return null;
        if (frame.start > position || frame.firstFrame > expectedFrame)
          warnings.add((await frames.changesAt(position)) ? shortChangeWarning(input) : gapWarning(input));
        position = frame.end;
        expectedFrame = frame.firstFrame + frame.frames;
        return { firstFrame: frame.firstFrame - origin, frames: frame.frames, rows: frames.decoded.rows };
      },
      async rewindTo(target): Promise<void> {
        position = stream.audioStart;
        expectedFrame = Number.POSITIVE_INFINITY;
        for (let high = size; target > 0 && high - position > SEEK_PRECISION_BYTES; ) {
          const middle = Math.floor((position + high) / 2);
          const frame = await frames.find(middle, high);
          if (frame && frame.firstFrame - origin <= target) position = frame.start;
          else high = middle;
        }
      },
      close: () => input.close().finally(() => frames.dispose()),
    };
    return decodePackets(describe(stream, length), warnings, reader);
  } catch (error) {
    frames.dispose();
    throw error;
  }
}

/** A stream's sections, each as a function that opens it. `changes` may end with the start of the next stream. */
function sectionsOf(input: ByteInput, stream: FlacStream, changes: readonly FlacChange[]): (() => Promise<Decoder>)[] {
  const bounds = [{ start: stream.audioStart, shape: stream }, ...changes, { start: input.size ?? 0, shape: null }];
  const hasOneFormat = changes.every(({ shape }) => shape === null);
  return bounds.flatMap(({ start, shape }, index) => {
    if (!shape || bounds[index + 1].start === start) return [];
    const section = {
      ...stream,
      ...shape,
      audioStart: 0,
      promisedFrames: hasOneFormat ? stream.promisedFrames : 0,
      // The comments' mask is for the channels that the stream's header gives.
      comments: shape.channels === stream.channels ? stream.comments : new Map<string, string>(),
    };
    return () => openStream(sliceInput(input, start, bounds[index + 1].start), section);
  });
}

async function openSections(input: ByteInput, first: FlacStream, firstChanges: FlacChange[]): Promise<Decoder> {
  const { joinSections, measureSection } = await import('../shared/sections.ts');
  const notes = new Set<string>();
  const sections: Section[] = [];
  try {
    for (let [stream, changes] = [first, firstChanges]; ; ) {
      for (const open of sectionsOf(input, stream, changes)) sections.push(await measureSection(open, notes));
      const last = changes.at(-1);
      if (last?.shape !== null) break;
      stream = await readStream(input, last.start);
      changes = await findChanges(input, stream, stream.audioStart, true);
    }
  } catch (error) {
    if (!(error instanceof PeriphonError) || sections.length === 0) throw error;
    notes.add(`${input.subject} goes on in a part that cannot be read, so it was read as far as that.`);
  }
  if (sections.length === 0) throw damaged(input, 'it holds no FLAC frame that can be decoded');
  return joinSections(input, sections, notes);
}

/** `start` is where the stream begins, after any ID3 tag. */
export async function openReader(input: ByteInput, { startByte: start }: ReaderContext): Promise<Decoder> {
  const stream = await readStream(input, start);
  checkAudioLimits(input.subject, stream.sampleRate, stream.channels);
  const changes = await findChanges(input, stream, stream.audioStart, !(await endsAsPromised(input, stream)));
  return changes.length === 0 ? openStream(input, stream) : openSections(input, stream, changes);
}
