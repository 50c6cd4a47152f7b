/** MP3. We find the frames, so that the length is exact and seeking is quick; mpg123 decodes them. */

import type { ReaderContext } from '../../audio/decoder.ts';
import { cutOffWarning, type Decoder, type StreamHeader } from '../../audio/decoder.ts';
import { type ByteInput, ByteWindow } from '../../io/bytes.ts';
import { untilCompiled } from '../../io/until-compiled.ts';
import { type DecodedPacket, decodePackets, type PacketReader } from '../shared/packet-decoder.ts';
import {
  confirmedHeader,
  type EncoderTag,
  isSameFormat,
  type Mp3Header,
  nextFrame,
  parseEncoderTag,
  skipTags,
} from './frames.ts';

const WINDOW_BYTES = 2 ** 18;
/** Also how far before a seek's target decoding starts: a frame borrows bits from those before it. */
const MP3_FRAMES_PER_RUN = 32;
const MAX_LEADING_ZEROS = 2 ** 16;

/** The frames that one encoder wrote in one format. */
interface Mp3Index {
  readonly model: Mp3Header;
  readonly runStarts: number[];
  readonly tag: EncoderTag | null;
  mp3Frames: number;
  endsInFrame: boolean;
  hasGaps: boolean;
}

/** A new section starts at each encoder's tag, and at each change of rate or channels. */
async function indexFrames(window: ByteWindow, start: number, model: Mp3Header): Promise<Mp3Index[]> {
  const sections: Mp3Index[] = [];
  let index: Mp3Index | undefined;
  for (let position = start; ; ) {
    let frame = await nextFrame(window, position, index?.model ?? model);
    if (frame?.start !== position) {
      position = await skipTags(window, position);
      frame = await nextFrame(window, position, index?.model ?? model);
    }
    if (!frame) return sections;
    const { header } = frame;
    const tag = parseEncoderTag(frame);
    if (!index || tag || !isSameFormat(header, index.model)) {
      index = { model: header, runStarts: [], tag, mp3Frames: 0, endsInFrame: false, hasGaps: false };
      sections.push(index);
    }
    index.endsInFrame = frame.bytes.length < header.length;
    if (index.endsInFrame) return sections;
    index.hasGaps ||= frame.start > position;
    if (!tag && index.mp3Frames++ % MP3_FRAMES_PER_RUN === 0) index.runStarts.push(frame.start);
    position = frame.start + header.length;
  }
}

/** Some encoders count the tag's own frame. */
const endsEarly = ({ endsInFrame, hasGaps, mp3Frames, tag }: Mp3Index): boolean =>
  endsInFrame || (!hasGaps && mp3Frames + 1 < (tag?.mp3Frames ?? 0));

function headerOf(index: Mp3Index): StreamHeader {
  const { sampleRate, channels } = index.model;
  const trim = (index.tag?.startTrim ?? 0) + (endsEarly(index) ? 0 : (index.tag?.endTrim ?? 0));
  const frames = Math.max(0, index.mp3Frames * index.model.frames - trim);
  return { format: 'MP3', sampleRate, channels, frames, stored: null, isInteger: false, metadata: {} };
}

async function startReader(window: ByteWindow, index: Mp3Index, close: () => Promise<void>): Promise<PacketReader> {
  const { model } = index;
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
        const frame = await nextFrame(window, await skipTags(window, position), model);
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
    close: () => close().finally(() => decoder.free()),
  };
}

/** `null` unless MP3 frames begin at `start`, or after some zeros there. */
export async function openReader(input: ByteInput, { startByte: start }: ReaderContext): Promise<Decoder | null> {
  const window = new ByteWindow(input, new Uint8Array(WINDOW_BYTES));
  const head = await window.at(start, 2 * MAX_LEADING_ZEROS);
  const zeros = head.subarray(0, MAX_LEADING_ZEROS).findIndex((byte) => byte !== 0);
  const model = zeros < 0 ? null : confirmedHeader(head, zeros);
  if (!model) return null;
  const indexes = await indexFrames(window, start + zeros, model);
  const sections = indexes.map((index) => {
    const header = headerOf(index);
    const open = async (): Promise<Decoder> =>
      decodePackets(header, new Set(), await startReader(window, index, async () => {}));
    return { header, open };
  });
  const warnings = new Set<string>();
  const totalS = sections.reduce((sum, { header }) => sum + (header.frames ?? 0) / header.sampleRate, 0);
  // A first tag may count the frames of all sections.
  const allFrames = indexes.reduce((sum, { mp3Frames }) => sum + mp3Frames, 0);
  const isCutOff = indexes.some((index, at) => endsEarly(at > 0 ? index : { ...index, mp3Frames: allFrames }));
  if (isCutOff) warnings.add(cutOffWarning(input, totalS * model.sampleRate, model.sampleRate));
  if (indexes.some(({ hasGaps }) => hasGaps))
    warnings.add(`${input.subject} has sections that are not MP3 audio, which were left out.`);
  if (sections.length > 1) return (await import('../shared/sections.ts')).joinSections(input, sections, warnings);
  return decodePackets(sections[0].header, warnings, await startReader(window, indexes[0], () => input.close()));
}
