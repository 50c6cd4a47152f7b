/** Finds where a FLAC stream changes its format, or another stream was joined to it. */
import { type ByteInput, ByteWindow } from '../../io/bytes.ts';
import { FlacFrames, type FlacShape, isSameFormat, parseHeader } from './frames.ts';

export interface FlacChange {
  readonly start: number;
  /** `null` where a new stream starts, with a header of its own. */
  readonly shape: FlacShape | null;
}

const WINDOW_BYTES = 2 ** 18;
const MAX_HEADER_BYTES = 16;
/** A longer stream is searched in full only if one of its spot checks finds a change. */
const FULL_SEARCH_BYTES = 2 ** 24;
const SPOT_CHECKS = 64;
/** The marker, and the header of the first metadata block less the flag that says whether it is the last. */
const STREAM_START = /^fLaC[\0\x80]\0\0\x22/;
const PATTERNS = [Buffer.of(0xff, 0xf8), Buffer.of(0xff, 0xf9), Buffer.from('fLaC')];

function matchesIn(bytes: Buffer, length: number): number[] {
  const matches: number[] = [];
  for (const pattern of PATTERNS)
    for (let at = bytes.indexOf(pattern); at >= 0 && at < length; at = bytes.indexOf(pattern, at + 1)) matches.push(at);
  return matches.sort((a, b) => a - b);
}

async function isFrameAt(input: ByteInput, position: number, shape: FlacShape): Promise<boolean> {
  const frames = new FlacFrames(input, shape);
  try {
    return (await frames.find(position, position + 1)) !== null;
  } finally {
    frames.dispose();
  }
}

class ChangeSearch {
  readonly changes: FlacChange[] = [];
  private readonly input: ByteInput;
  private readonly stream: FlacShape;
  private readonly window: ByteWindow;

  constructor(input: ByteInput, stream: FlacShape) {
    this.input = input;
    this.stream = stream;
    this.window = new ByteWindow(input, new Uint8Array(WINDOW_BYTES + MAX_HEADER_BYTES));
  }

  /** Searches one window, and returns false once the stream has ended. */
  async search(start: number): Promise<boolean> {
    const { stream, changes } = this;
    const bytes = await this.window.at(start, WINDOW_BYTES + MAX_HEADER_BYTES);
    for (const at of matchesIn(bytes, WINDOW_BYTES)) {
      const head = bytes.subarray(at, at + MAX_HEADER_BYTES);
      if (head[0] !== 0xff && STREAM_START.test(head.toString('latin1'))) {
        changes.push({ start: start + at, shape: null });
        return false;
      }
      const header = parseHeader(head, stream);
      if (!header || isSameFormat(header, changes.at(-1)?.shape ?? stream)) continue;
      const { sampleRate, channels, bits } = header;
      const shape = { sampleRate, channels, bits, maxBlockFrames: stream.maxBlockFrames };
      if (await isFrameAt(this.input, start + at, shape)) changes.push({ start: start + at, shape });
    }
    return bytes.length > WINDOW_BYTES;
  }
}

async function spotCheck(input: ByteInput, stream: FlacShape, audioStart: number): Promise<boolean> {
  const search = new ChangeSearch(input, stream);
  const span = (input.size ?? 0) - audioStart - WINDOW_BYTES;
  for (let spot = 0; spot <= SPOT_CHECKS && search.changes.length === 0; spot++)
    await search.search(audioStart + Math.floor((span * spot) / SPOT_CHECKS));
  return search.changes.length > 0;
}

/**
 * The changes from `audioStart` on, up to and with the start of the next stream. `isSuspect` asks for a full search
 * however long the stream is.
 */
export async function findChanges(
  input: ByteInput,
  stream: FlacShape,
  audioStart: number,
  isSuspect: boolean,
): Promise<FlacChange[]> {
  const isLong = (input.size ?? 0) - audioStart > FULL_SEARCH_BYTES;
  if (isLong && !isSuspect && !(await spotCheck(input, stream, audioStart))) return [];
  const search = new ChangeSearch(input, stream);
  for (let start = audioStart; await search.search(start); ) start += WINDOW_BYTES;
  return search.changes;
}
