/** Ogg Vorbis and Opus. We read the pages, so that the length is exact and seeking is quick. */

import { PeriphonError } from '../../../../dsp/core/errors.ts';
import type { ReaderContext } from '../../audio/decoder.ts';
import { cutOffWarning, type Decoder, damaged, ForeignEncoding, gapWarning } from '../../audio/decoder.ts';
import { type ByteInput, sliceInput } from '../../io/bytes.ts';
import { type DecodedPacket, decodePackets, type PacketReader } from '../shared/packet-decoder.ts';
import type { Section } from '../shared/sections.ts';
import { describeCodec, type OggCodec, type PacketDecoder } from './codecs.ts';
import { type OggPage, OggPages, PacketJoiner } from './pages.ts';

const SEARCH_BYTES = 2 ** 16;
/** Enough for either decoder to forget that it started late. */
const PRE_ROLL_FRAMES = 24_000;
/** More than a byte of either codec can hold. */
const MAX_FRAMES_PER_BYTE = 8192;
/** Where no page is missing, a smaller jump in the granules is a muxer's rounding. */
const MIN_JUMP_S = 0.1;

interface OggStream {
  readonly input: ByteInput;
  readonly pages: OggPages;
  readonly codec: OggCodec;
  readonly headers: readonly Buffer[];
  readonly serial: number;
  /** The page on which the headers end. Audio may begin on it too. */
  readonly lastHeaderPage: OggPage;
  readonly firstPackets: Buffer[];
}

async function readHeaders(input: ByteInput): Promise<OggStream> {
  const pages = new OggPages(input);
  const joiner = new PacketJoiner();
  const first = await pages.find(0);
  const packets = first?.start === 0 ? joiner.take(first) : [];
  if (!first || packets.length === 0) throw damaged(input, 'its first page cannot be read');
  const codec = describeCodec(input, packets[0]);
  let page = first;
  while (packets.length < codec.headerCount) {
    const next = await pages.find(page.end);
    if (next?.start !== page.end) throw damaged(input, 'its headers cannot be read');
    if (next.serial !== first.serial) throw new ForeignEncoding('an Ogg file of several streams');
    packets.push(...joiner.take(next));
    page = next;
  }
  const firstPackets = packets.splice(codec.headerCount);
  return { input, pages, codec, headers: packets, serial: first.serial, lastHeaderPage: page, firstPackets };
}

async function findLastPage({ input, pages, lastHeaderPage }: OggStream): Promise<OggPage> {
  const size = input.size ?? 0;
  for (let back = SEARCH_BYTES; ; back *= 4) {
    let last: OggPage | null = null;
    for (let page = await pages.find(Math.max(0, size - back)); page; page = await pages.find(page.end))
      if (page.granule >= 0) last = page;
    if (last || back >= size) return last ?? lastHeaderPage;
  }
}

/** Decodes a page at a time. Its runs of frames are timed in granules, less `origin`. */
class OggRuns implements PacketReader {
  origin = 0;
  private readonly stream: OggStream;
  private readonly lastGranule: number;
  private readonly warnings: Set<string>;
  private decoder: PacketDecoder | null = null;
  private joiner = new PacketJoiner();
  private position = 0;
  /** Where the run before ended, or `null` after a jump. */
  private granule: number | null = null;
  /** The number of the page that gave the run before. */
  private sequence = 0;

  constructor(stream: OggStream, lastGranule: number, warnings: Set<string>) {
    this.stream = stream;
    this.lastGranule = lastGranule;
    this.warnings = warnings;
  }

  async next(): Promise<DecodedPacket | null> {
    const { input, pages, lastHeaderPage, firstPackets } = this.stream;
    for (let page = await pages.find(this.position); page; page = await pages.find(this.position)) {
      if (page.start > this.position) {
        this.warnings.add(gapWarning(input));
        this.granule = null;
      }
      this.position = page.end;
      const joined = this.joiner.take(page);
      const packets = page.start === lastHeaderPage.start ? firstPackets : joined;
      if (packets.length === 0) continue;
      const { channelData, samplesDecoded } = await this.decode(packets);
      if (this.followsGap(page, samplesDecoded)) {
        this.warnings.add(gapWarning(input));
        this.granule = null;
      }
      this.sequence = page.sequence;
      // The last page's granule says where to cut the end, not where its packets end.
      const isOnlyPage = page.isLast && page.start <= lastHeaderPage.end;
      const start = this.granule ?? (isOnlyPage ? 0 : page.granule - samplesDecoded);
      this.granule = start + samplesDecoded;
      return { firstFrame: start - this.origin, frames: samplesDecoded, rows: channelData };
    }
    return null;
  }

  async rewindTo(frame: number): Promise<void> {
    const { input, pages, lastHeaderPage } = this.stream;
    const isEarly = (page: OggPage): boolean => page.granule - this.origin <= frame - PRE_ROLL_FRAMES;
    let best = lastHeaderPage;
    for (let low = best.end, high = input.size ?? 0; low < high && frame > 0; ) {
      const middle = Math.floor((low + high) / 2);
      let page = await pages.find(middle);
      while (page && page.granule < 0) page = await pages.find(page.end);
      if (page && !page.isLast && isEarly(page)) [best, low] = [page, page.end];
      else high = middle;
    }
    this.freeDecoder();
    this.joiner = new PacketJoiner();
    this.position = best.start;
    this.granule = null;
  }

  /** A recording of a stream loses whole pages, which leaves nothing but their numbers and granules to show it. */
  private followsGap(page: OggPage, frames: number): boolean {
    if (this.granule === null || page.granule > this.lastGranule) return false;
    const toleranceFrames = page.sequence === this.sequence + 1 ? MIN_JUMP_S * this.stream.codec.sampleRate : 0;
    return page.granule - frames - this.granule > toleranceFrames;
  }

  private freeDecoder(): void {
    this.decoder?.free();
    this.decoder = null;
  }

  close(): Promise<void> {
    this.freeDecoder();
    return this.stream.input.close();
  }

  private async decode(packets: Buffer[]): ReturnType<PacketDecoder['decode']> {
    const { input, codec, headers } = this.stream;
    try {
      this.decoder ??= await codec.start(headers);
      const decoded = await this.decoder.decode(packets);
      if (decoded.samplesDecoded > 0 && decoded.channelData.length !== codec.channels) throw new RangeError();
      return decoded;
    } catch (error) {
      // A decoder that has failed cannot be trusted even to free itself.
      this.decoder = null;
      if (error instanceof PeriphonError || (error as NodeJS.ErrnoException).code) throw error;
      throw damaged(input, `its ${codec.format} data cannot be decoded`);
    }
  }
}

/** A stream server starts a new link without closing the one before, so only the last can be called cut off. */
async function openLink(input: ByteInput, isLastLink: boolean, earlierS = 0): Promise<Decoder> {
  const stream = await readHeaders(input);
  const { format, sampleRate, channels, stored, delayFrames } = stream.codec;
  const last = await findLastPage(stream);
  if (last.serial !== stream.serial) throw new ForeignEncoding('an Ogg file of several streams');
  const warnings = new Set<string>();
  const runs = new OggRuns(stream, last.granule, warnings);
  await runs.rewindTo(0);
  const first = await runs.next();
  // A recording of a broadcast does not count from 0.
  runs.origin = delayFrames + (warnings.size === 0 ? Math.max(0, first?.firstFrame ?? 0) : 0);
  await runs.rewindTo(0);
  const frames = first ? Math.max(0, last.granule - runs.origin) : 0;
  if (frames > MAX_FRAMES_PER_BYTE * last.end) throw damaged(input, 'its pages are timed wrongly');
  if (!last.isLast && isLastLink) warnings.add(cutOffWarning(input, frames + earlierS * sampleRate, sampleRate));
  return decodePackets(
    { format, sampleRate, channels, frames, stored, isInteger: false, metadata: {} },
    warnings,
    runs,
  );
}

async function openChain(input: ByteInput, starts: readonly number[]): Promise<Decoder> {
  const { joinSections, measureSection } = await import('../shared/sections.ts');
  const notes = new Set<string>();
  const sections: Section[] = [];
  let totalS = 0;
  for (const [index, start] of starts.entries()) {
    const link = sliceInput(input, start, starts[index + 1] ?? input.size);
    const earlierS = totalS;
    try {
      const section = await measureSection(() => openLink(link, index === starts.length - 1, earlierS), notes);
      totalS += (section.header.frames ?? 0) / section.header.sampleRate;
      sections.push(section);
    } catch (error) {
      if (!(error instanceof PeriphonError) || (sections.length === 0 && index === starts.length - 1)) throw error;
      notes.add(
        `${input.subject} is a chain of Ogg streams, and number ${index + 1} cannot be read, so it was left out.`,
      );
    }
  }
  return joinSections(input, sections, notes);
}

export async function openReader(input: ByteInput, { startByte }: ReaderContext): Promise<Decoder | null> {
  if (startByte > 0) return null;
  // A video is left to ffmpeg before the search for links reads it through.
  await readHeaders(input);
  const starts = await new OggPages(input).findLinks();
  return starts.length === 1 ? openLink(input, true) : openChain(input, starts);
}
