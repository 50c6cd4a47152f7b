import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import { storedFromLabels } from '../../audio/channel-labels.ts';
import type { ReaderContext } from '../../audio/decoder.ts';
import { cutOffWarning, type Decoder, damaged, gapWarning, type StreamHeader } from '../../audio/decoder.ts';
import { parseStoredLayout } from '../../audio/metadata.ts';
import { type ByteInput, readAt } from '../../io/bytes.ts';
import { type DecodedPacket, decodePackets, type PacketReader } from '../shared/packet-decoder.ts';
import { type FlacFrame, FlacFrames, type FlacShape } from './frames.ts';

/** The format's own layout for each channel count. */
const DEFAULT_MASKS = [0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f];
const MAX_METADATA_BLOCKS = 1024;
const SEEK_PRECISION_BYTES = 2 ** 16;
/** A frame takes at least this much, which bounds how much audio a damaged stretch can have held. */
const MIN_FRAME_BYTES = 9;

interface FlacStream extends FlacShape {
  readonly sampleRate: number;
  /** 0 where the encoder did not know. */
  readonly promisedFrames: number;
  readonly comments: ReadonlyMap<string, string>;
  readonly audioStart: number;
}

function parseComments(block: Buffer): Map<string, string> {
  const comments = new Map<string, string>();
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

function describe(stream: FlacStream, frames: number): StreamHeader {
  const { sampleRate, channels, comments } = stream;
  const mask = Number(comments.get('WAVEFORMATEXTENSIBLE_CHANNEL_MASK') ?? DEFAULT_MASKS[channels]);
  const time = comments.get('TIME_REFERENCE') ?? '';
  return {
    format: `FLAC ${stream.bits}-bit`,
    sampleRate,
    channels,
    frames,
    stored: storedFromLabels(channels, { mask, own: parseStoredLayout(comments.get('PERIPHON_LAYOUT_V1'), channels) }),
    isInteger: true,
    metadata: /^\d{1,15}$/.test(time) ? { timeReference: Number(time) } : {},
  };
}

/** `start` is where the stream begins, after any ID3 tag. */
export async function openReader(input: ByteInput, { startByte: start }: ReaderContext): Promise<Decoder> {
  const stream = await readStream(input, start);
  checkAudioLimits(input.subject, stream.sampleRate, stream.channels);
  const size = input.size ?? 0;
  const frames = new FlacFrames(input, stream);
  try {
    const first = await frames.find(stream.audioStart);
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
    let position = stream.audioStart;
    const reader: PacketReader = {
      async next(): Promise<DecodedPacket | null> {
        const frame = await frames.find(position);
        if (!frame) return null;
        if (frame.start > position) warnings.add(gapWarning(input));
        position = frame.end;
        return { firstFrame: frame.firstFrame - origin, frames: frame.frames, rows: frames.decoded.rows };
      },
      async rewindTo(target): Promise<void> {
        position = stream.audioStart;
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
