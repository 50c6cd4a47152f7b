/**
 * A file made of sections that follow one another: a chained Ogg, files joined end to end, or a stream that changes
 * its format. All are read in the widest layout and at the highest rate, and only one is open at a time.
 */
import { foldDownMatrix } from '../../../../dsp/core/fold-down.ts';
import { usualLayout } from '../../../../dsp/core/layout-text.ts';
import { channelNames, type Layout, layoutLabel } from '../../../../dsp/core/layouts.ts';
import { MAX_BLOCK_FRAMES, MAX_CHANNELS } from '../../../../dsp/core/limits.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { kernels } from '../../../../dsp/kernels/runtime.ts';
import { inWavOrder, type StoredLayout, storedFromNames } from '../../audio/channel-order.ts';
import type { Decoder, StreamHeader } from '../../audio/decoder.ts';
import type { ByteInput } from '../../io/bytes.ts';
import { type DecodedPacket, decodePackets, type PacketReader } from './packet-decoder.ts';
import { atSampleRate } from './resampled-decoder.ts';

export interface Section {
  /** With the exact length. */
  readonly header: StreamHeader;
  /** Closing the decoder must leave the file open. */
  open(): Promise<Decoder>;
}

const MAX_LISTED_FORMATS = 4;

/** `null` for channels that are not known to be speakers. */
function speakersOf({ stored, channels }: StreamHeader): StoredLayout | null {
  if (stored) return stored.layout.kind ? null : stored;
  return channels <= 2 ? inWavOrder(usualLayout(channels)) : null;
}

/** The widest section's layout, with any speakers that only the others have. */
function widestLayout(headers: readonly StreamHeader[]): StoredLayout | null {
  const widest = headers.reduce((best, header) => (header.channels > best.channels ? header : best));
  const own = speakersOf(widest);
  if (!own) return widest.stored;
  const others = headers.filter(({ channels }) => channels > 1).flatMap((header) => speakersOf(header)?.layout ?? []);
  const names = new Set([own.layout, ...others].flatMap(channelNames));
  const joined = names.size > widest.channels && names.size <= MAX_CHANNELS ? storedFromNames([...names]) : null;
  return inWavOrder((joined ?? own).layout);
}

/** A row for each channel of the whole, and a column for each of the section's. */
function gainsOf(section: StreamHeader, whole: StreamHeader): number[][] {
  const [from, to] = [speakersOf(section), speakersOf(whole)];
  if (from && to) return foldDownMatrix(from.layout, to.layout).map((row) => from.order.map((place) => row[place]));
  return Array.from({ length: whole.channels }, (_, row) =>
    Array.from({ length: section.channels }, (_, column) => Number(row === column)),
  );
}

function describe(header: StreamHeader): string {
  const layout: Layout | undefined = (header.stored ?? speakersOf(header))?.layout;
  return `${layout ? layoutLabel(layout) : `${header.channels} channels`} at ${header.sampleRate} Hz`;
}

function changeWarnings(input: ByteInput, headers: readonly StreamHeader[], whole: StreamHeader): string[] {
  const hasOneEncoding = headers.every(({ format }) => format === whole.format);
  const formats = headers
    .map((header) => `${hasOneEncoding ? '' : `${header.format} `}${describe(header)}`)
    .filter((format, index, all) => format !== all[index - 1]);
  if (formats.length === 1) return [];
  const listed = formats.slice(0, MAX_LISTED_FORMATS).join(', then ');
  const more = formats.length > MAX_LISTED_FORMATS ? ', and so on' : '';
  return [
    `${input.subject} changes its format in midstream (${listed}${more}), so all of it is read as ${describe(whole)}.`,
  ];
}

class SectionReader implements PacketReader {
  /** Where each section starts, and the last one ends, in frames of the whole. */
  readonly bounds = [0];
  private readonly arena = new Arena();
  private readonly input: ByteInput;
  private readonly sections: readonly Section[];
  private readonly whole: StreamHeader;
  private readonly warnings: Set<string>;
  private readonly decoded: readonly Float32Array[];
  private readonly mixed: readonly Float32Array[];
  private current: { index: number; decoder: Decoder; gains: number[][] } | null = null;
  private position = 0;

  constructor(input: ByteInput, sections: readonly Section[], whole: StreamHeader, warnings: Set<string>) {
    this.input = input;
    this.sections = sections;
    this.whole = whole;
    this.warnings = warnings;
    this.decoded = this.arena.planes(whole.channels).rows;
    this.mixed = this.arena.planes(whole.channels).rows;
    for (const [index, { header }] of sections.entries())
      this.bounds.push(this.bounds[index] + Math.round(((header.frames ?? 0) * whole.sampleRate) / header.sampleRate));
  }

  async next(): Promise<DecodedPacket | null> {
    const { bounds, position, decoded, mixed } = this;
    if (position >= bounds[this.sections.length]) return null;
    if (!this.current || position >= bounds[this.current.index + 1]) await this.openSection();
    const { index, decoder, gains } = this.current as NonNullable<typeof this.current>;
    const frames = Math.min(MAX_BLOCK_FRAMES, bounds[index + 1] - position);
    const count = await decoder.read(decoded.slice(0, decoder.header.channels), frames);
    for (const warning of decoder.warnings) this.warnings.add(warning);
    for (const [channel, row] of mixed.entries()) {
      row.fill(0, 0, frames);
      for (const [column, gain] of gains[channel].entries())
        if (gain !== 0) kernels.addScaled(decoded[column].byteOffset, row.byteOffset, count, gain);
    }
    this.position += frames;
    return { firstFrame: position, frames, rows: mixed };
  }

  async rewindTo(frame: number): Promise<void> {
    await this.closeSection();
    this.position = frame;
  }

  async close(): Promise<void> {
    await this.closeSection();
    this.arena.dispose();
    await this.input.close();
  }

  private async openSection(): Promise<void> {
    await this.closeSection();
    const index = this.bounds.findLastIndex((start) => start <= this.position);
    const section = this.sections[index];
    const decoder = atSampleRate(await section.open(), this.whole.sampleRate);
    this.current = { index, decoder, gains: gainsOf(section.header, this.whole) };
    if (this.position > this.bounds[index]) await decoder.seek(this.position - this.bounds[index]);
  }

  private async closeSection(): Promise<void> {
    const decoder = this.current?.decoder;
    this.current = null;
    await decoder?.close();
  }
}

/** `notes` are the warnings that were found while the sections were listed. */
export function joinSections(input: ByteInput, sections: readonly Section[], notes: Iterable<string>): Decoder {
  const headers = sections.map(({ header }) => header);
  const stored = widestLayout(headers);
  const channels = headers.reduce((most, header) => Math.max(most, header.channels), stored?.order.length ?? 0);
  const sampleRate = headers.reduce((highest, header) => Math.max(highest, header.sampleRate), 0);
  const isInteger = headers.every((header) => header.isInteger && header.sampleRate === sampleRate);
  const [first] = headers;
  const { timeReference } = first.metadata;
  const metadata = timeReference
    ? { ...first.metadata, timeReference: Math.round((timeReference * sampleRate) / first.sampleRate) }
    : first.metadata;
  const whole = { ...first, channels, sampleRate, stored, isInteger, metadata };
  const warnings = new Set([...changeWarnings(input, headers, whole), ...notes]);
  const reader = new SectionReader(input, sections, whole, warnings);
  return decodePackets({ ...whole, frames: reader.bounds[sections.length] }, warnings, reader);
}

/** Opens a section once, to learn its format and length. Its warnings so far go into `notes`. */
export async function measureSection(open: () => Promise<Decoder>, notes: Set<string>): Promise<Section> {
  const decoder = await open();
  for (const warning of decoder.warnings) notes.add(warning);
  await decoder.close();
  return { header: decoder.header, open };
}
