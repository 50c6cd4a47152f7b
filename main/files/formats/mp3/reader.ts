/** MP3. We find the frames, so that the length is exact and seeking is quick; mpg123 decodes them. */

import type { ReaderContext } from '../../audio/decoder.ts';
import { cutOffWarning, type Decoder } from '../../audio/decoder.ts';
import { type ByteInput, ByteWindow } from '../../io/bytes.ts';
import { untilCompiled } from '../../io/until-compiled.ts';
import { type DecodedPacket, decodePackets, type PacketReader } from '../shared/packet-decoder.ts';
import { confirmedHeader, type EncoderTag, type Mp3Header, nextFrame, parseEncoderTag } from './frames.ts';

const WINDOW_BYTES = 2 ** 18;
/** Also how far before a seek's target decoding starts: a frame borrows bits from those before it. */
const MP3_FRAMES_PER_RUN = 32;
const MAX_LEADING_ZEROS = 2 ** 16;

interface Mp3Index {
  readonly runStarts: readonly number[];
  readonly mp3Frames: number;
  readonly tag: EncoderTag | null;
  readonly isCutOff: boolean;
  readonly hasGaps: boolean;
}

async function indexFrames(window: ByteWindow, start: number, model: Mp3Header): Promise<Mp3Index> {
  const runStarts: number[] = [];
  let frame = await nextFrame(window, start, model);
  const tag = frame && parseEncoderTag(frame);
  let position = tag ? start + model.length : start;
  let mp3Frames = 0;
  let hasGaps = false;
  for (; ; mp3Frames++) {
    frame = await nextFrame(window, position, model);
    if (!frame || frame.bytes.length < frame.header.length) break;
    if (mp3Frames % MP3_FRAMES_PER_RUN === 0) runStarts.push(frame.start);
    hasGaps ||= frame.start > position;
    position = frame.start + frame.header.length;
  }
  // Some encoders count the tag's own frame.
  const isCutOff = frame !== null || (!hasGaps && mp3Frames + 1 < (tag?.mp3Frames ?? 0));
  return { runStarts, mp3Frames, tag, isCutOff, hasGaps };
}

async function startReader(
  input: ByteInput,
  window: ByteWindow,
  model: Mp3Header,
  index: Mp3Index,
): Promise<PacketReader> {
  const { MPEGDecoder } = await import('mpg123-decoder');
  const decoder = new MPEGDecoder({ enableGapless: false });
  await untilCompiled(decoder.ready);
  const startTrim = index.tag?.startTrim ?? 0;
  const runFrames = MP3_FRAMES_PER_RUN * model.frames;
  let run = 0;
  let nextFirstFrame = -startTrim;
  return {
    async next(): Promise<DecodedPacket | null> {
      const packets: Buffer[] = [];
      const count = Math.min(MP3_FRAMES_PER_RUN, index.mp3Frames - run * MP3_FRAMES_PER_RUN);
      for (let position = index.runStarts[run++]; packets.length < count; ) {
        const frame = await nextFrame(window, position, model);
        if (!frame) break;
        packets.push(Buffer.from(frame.bytes));
        position = frame.start + frame.header.length;
      }
      if (packets.length === 0) return null;
      const { channelData, samplesDecoded } = decoder.decode(Buffer.concat(packets));
      nextFirstFrame += samplesDecoded;
      return { firstFrame: nextFirstFrame - samplesDecoded, frames: samplesDecoded, rows: channelData };
    },
    async rewindTo(frame): Promise<void> {
      await untilCompiled(decoder.reset());
      run = Math.max(0, Math.floor((frame + startTrim) / runFrames) - 1);
      nextFirstFrame = run * runFrames - startTrim;
    },
    close: () => input.close().finally(() => decoder.free()),
  };
}

/** `null` unless MP3 frames begin at `start`, or after some zeros there. */
export async function openReader(input: ByteInput, { startByte: start }: ReaderContext): Promise<Decoder | null> {
  const window = new ByteWindow(input, new Uint8Array(WINDOW_BYTES));
  const head = await window.at(start, 2 * MAX_LEADING_ZEROS);
  const zeros = head.subarray(0, MAX_LEADING_ZEROS).findIndex((byte) => byte !== 0);
  const model = zeros < 0 ? null : confirmedHeader(head, zeros);
  if (!model) return null;
  const index = await indexFrames(window, start + zeros, model);
  const { sampleRate, channels } = model;
  const trim = (index.tag?.startTrim ?? 0) + (index.isCutOff ? 0 : (index.tag?.endTrim ?? 0));
  const frames = Math.max(0, index.mp3Frames * model.frames - trim);
  const warnings = new Set<string>();
  if (index.isCutOff) warnings.add(cutOffWarning(input, frames, sampleRate));
  if (index.hasGaps) warnings.add(`${input.subject} has stretches that are not MP3 audio, which were left out.`);
  const header = { format: 'MP3', sampleRate, channels, frames, stored: null, isInteger: false, metadata: {} };
  return decodePackets(header, warnings, await startReader(input, window, model, index));
}
