/** The frames of MPEG audio layer III: where they are, and what the first one says of the encoder's delay. */
import type { ByteWindow } from '../../io/bytes.ts';
import { id3Length } from '../shared/id3-length.ts';

export interface Mp3Header {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
  readonly length: number;
}

export interface Mp3Frame {
  readonly start: number;
  /** They last until the window moves. Fewer than the header gives, in a frame that is cut off. */
  readonly bytes: Buffer;
  readonly header: Mp3Header;
}

export interface EncoderTag {
  readonly mp3Frames: number | null;
  /** Frames of audio to drop at each end. */
  readonly startTrim: number;
  readonly endTrim: number;
}

const KILOBITS_MPEG_1 = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const KILOBITS_MPEG_2 = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const RATES_MPEG_1 = [44100, 48000, 32000];
/** By the header's version code: MPEG 2.5, none, MPEG 2, MPEG 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
/** Four of the longest frames. */
const LOOK_AHEAD_BYTES = 4 * 1441;
/** Every decoder's filter bank is this late. */
const DECODER_DELAY_FRAMES = 529;

function parseHeader(bytes: Buffer, at: number): Mp3Header | null {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || (bytes[at + 1] & 0xe6) !== 0xe2) return null;
  const divisor = RATE_DIVISORS[(bytes[at + 1] >> 3) & 3];
  const kilobits = (divisor === 1 ? KILOBITS_MPEG_1 : KILOBITS_MPEG_2)[bytes[at + 2] >> 4];
  const sampleRate = RATES_MPEG_1[(bytes[at + 2] >> 2) & 3] / divisor;
  if (!kilobits || !Number.isFinite(sampleRate)) return null;
  const frames = divisor === 1 ? 1152 : 576;
  const length = Math.floor((125 * frames * kilobits) / sampleRate) + ((bytes[at + 2] >> 1) & 1);
  return { sampleRate, channels: bytes[at + 3] >> 6 === 3 ? 1 : 2, frames, length };
}

function headerLike(bytes: Buffer, at: number, model: Mp3Header): Mp3Header | null {
  const header = parseHeader(bytes, at);
  return header && isSameFormat(header, model) ? header : null;
}

/** The header at `at`, if two more like it follow, or the file ends first. One alone may be chance. */
export function confirmedHeader(bytes: Buffer, at: number): Mp3Header | null {
  const first = parseHeader(bytes, at);
  const second = first && headerLike(bytes, at + first.length, first);
  if (!first || !second) return null;
  const third = at + first.length + second.length;
  return third + 4 > bytes.length || headerLike(bytes, third, first) ? first : null;
}

export const isSameFormat = (a: Mp3Header, b: Mp3Header): boolean =>
  a.sampleRate === b.sampleRate && a.channels === b.channels;

/** The frame at `position`, or else the next that can be trusted. That one may have another format than `model`. */
export async function nextFrame(window: ByteWindow, position: number, model: Mp3Header): Promise<Mp3Frame | null> {
  for (let start = position; ; ) {
    const bytes = await window.at(start, 2 * LOOK_AHEAD_BYTES);
    if (bytes.length < 4) return null;
    const searched = Math.min(bytes.length, LOOK_AHEAD_BYTES);
    for (let at = 0; at < searched; at++) {
      const header = (start + at === position ? headerLike(bytes, at, model) : null) ?? confirmedHeader(bytes, at);
      if (header) return { start: start + at, bytes: bytes.subarray(at, at + header.length), header };
    }
    start += searched;
  }
}

/** Past any ID3 and APE tags at `position`, which lie between the frames where files were joined end to end. */
export async function skipTags(window: ByteWindow, position: number): Promise<number> {
  for (let start = position; ; ) {
    const bytes = await window.at(start, 32);
    const name = bytes.length < 32 || bytes[0] === 0xff ? '' : bytes.toString('latin1', 0, 8);
    if (name.startsWith('ID3')) start += id3Length(bytes);
    else if (name.startsWith('TAG')) start += 128;
    else if (name === 'APETAGEX') start += 32 + bytes.readUInt32LE(12);
    else return start;
  }
}

/** What a first frame holds in place of audio: a Xing or Info tag, perhaps with LAME's extension, or a VBRI tag. */
export function parseEncoderTag({ bytes, header }: Mp3Frame): EncoderTag | null {
  const isMono = header.channels === 1;
  const at = 4 + (header.frames === 1152 ? (isMono ? 17 : 32) : isMono ? 9 : 17);
  // Every frame is asked, so most are turned away by one byte.
  if (bytes[at] !== 0x58 && bytes[at] !== 0x49 && bytes[36] !== 0x56) return null;
  const text = (start: number): string => bytes.toString('latin1', start, start + 4);
  const untrimmed = { mp3Frames: null, startTrim: 0, endTrim: 0 };
  if (text(36) === 'VBRI') return untrimmed;
  if (!['Xing', 'Info'].includes(text(at)) || bytes.length < at + 12) return null;
  const flags = bytes.readUInt32BE(at + 4);
  const mp3Frames = flags & 1 ? bytes.readUInt32BE(at + 8) : null;
  const extension = [4, 4, 100, 4].reduce((sum, length, bit) => (flags & (1 << bit) ? sum + length : sum), at + 8);
  if (!/^(LAME|L\d\.\d|Lav[cf])/.test(text(extension)) || bytes.length < extension + 24)
    return { ...untrimmed, mp3Frames };
  const delays = bytes.readUIntBE(extension + 21, 3);
  return {
    mp3Frames,
    startTrim: (delays >> 12) + DECODER_DELAY_FRAMES,
    endTrim: Math.max(0, (delays & 0xfff) - DECODER_DELAY_FRAMES),
  };
}
