/** What a file says besides its audio, and how that is kept in BWF's `bext` chunk (EBU Tech 3285) and in iXML. */
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { channelNames } from '../../../dsp/core/layouts.ts';
import type { AdmChunks } from '../adm/chunks.ts';
import type { TagChunk } from '../tags/tag-chunks.ts';
import type { Tags } from '../tags/tags.ts';
import type { ChannelLabels } from './channel-labels.ts';
import type { StoredLayout } from './channel-order.ts';

export interface Metadata {
  /** The first frame's place on the timeline, in frames since midnight. */
  readonly timeReference?: number;
  /** The description, originator, reference, date and time of a `bext` chunk, as they were stored. */
  readonly origin?: Uint8Array;
  /** The iXML fields of `CARRIED_FIELDS`. */
  readonly fields?: Readonly<Record<string, string>>;
  /** In the file's order. */
  readonly trackNames?: readonly string[];
  /** It describes the tracks in the file's order. */
  readonly adm?: AdmChunks;
  /** The name of the file that this one was made from. */
  readonly parentName?: string;
  /** What a writer stores. A reader leaves it out: `tags/read-tags.ts` reads it on demand. */
  readonly tags?: Tags;
  /** Of a pipe, which cannot be read again for its tags. */
  readonly tagChunks?: readonly TagChunk[];
}

const ORIGIN_BYTES = 338;
const BEXT_BYTES = 602;
const PRODUCTION_FIELDS = ['PROJECT', 'SCENE', 'TAKE', 'TAPE', 'NOTE'];
const TIMECODE_FIELDS = ['TIMECODE_RATE', 'TIMECODE_FLAG'];
const CARRIED_FIELDS = [...PRODUCTION_FIELDS, ...TIMECODE_FIELDS];
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function readBext(chunk: Buffer): Metadata {
  if (chunk.length < ORIGIN_BYTES + 8) return {};
  const timeReference = Number(chunk.readBigUInt64LE(ORIGIN_BYTES));
  const origin = Uint8Array.from(chunk.subarray(0, ORIGIN_BYTES));
  return Number.isSafeInteger(timeReference) ? { origin, timeReference } : { origin };
}

/** Recorders also name their tracks in the description, a line each: `sTRK3=Boom`. Unarmed tracks leave gaps. */
export function trackNamesOfBext({ origin }: Metadata, channels: number): string[] | undefined {
  const description = Buffer.from(origin ?? []).toString('latin1', 0, 256);
  const names = [...description.matchAll(/^[a-z]TRK\d+=([^\r\n\0]*)/gm)].map(([, name]) => name);
  return names.length === channels ? names : undefined;
}

/** Version 1, which has no loudness fields to go stale. */
export function writeBext({ origin, timeReference = 0 }: Metadata): Buffer {
  const chunk = Buffer.alloc(BEXT_BYTES);
  if (origin) chunk.set(origin);
  else chunk.write('Periphon', 256, 'latin1');
  chunk.writeBigUInt64LE(BigInt(timeReference), ORIGIN_BYTES);
  chunk.writeUInt16LE(1, ORIGIN_BYTES + 8);
  return chunk;
}

/** Safe as text in XML and HTML. Characters that XML forbids become U+FFFD. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/&#(38|60|62);/g, (_, code) => ({ 38: '&amp;', 60: '&lt;', 62: '&gt;' })[code as 38])
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

function textOf(xml: string, tag: string): string | undefined {
  return new RegExp(`<${tag}>([^<]{1,4096})</${tag}>`)
    .exec(xml)?.[1]
    .replace(/&(#x?)?(\w+);/g, (whole, numeric, name) => {
      const code = Number.parseInt(name, numeric === '#x' ? 16 : 10);
      if (numeric) return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
      return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole;
    });
}

/** A layout with its order, as our own files record it where no mask can: `5.1 0,2,1,4,5,3`. */
export function formatStoredLayout({ layout, order }: StoredLayout): string {
  return `${layout.name} ${order.join()}`;
}

export function parseStoredLayout(text: string | undefined, channels: number): StoredLayout | null {
  const [name, places = ''] = text?.split(' ') ?? [''];
  const order = places.split(',').map(Number);
  if (order.length !== channels || !order.every((_, place) => order.includes(place))) return null;
  try {
    const layout = parseLayout(name);
    return layout.speakers.length === channels ? { layout, order } : null;
  } catch {
    return null;
  }
}

export function readIxml(chunk: Buffer, channels: number): { metadata: Metadata; labels: ChannelLabels } {
  const xml = chunk.toString('utf8');
  const tracks = xml.split('<TRACK>').slice(1, 1 + channels);
  const places = tracks.map((track, index) => Number(textOf(track, 'INTERLEAVE_INDEX') ?? index + 1));
  const inFileOrder = Array.from({ length: channels }, (_, index) => tracks[places.indexOf(index + 1)] ?? '');
  const trackNames = inFileOrder.map((track) => textOf(track, 'NAME') ?? '');
  const functions = inFileOrder.map((track) => textOf(track, 'FUNCTION') ?? '');
  const fields = CARRIED_FIELDS.map((tag) => [tag, textOf(xml, tag)]).filter(([, text]) => text !== undefined);
  const [low, high] = ['LOW', 'HIGH'].map((half) => Number(textOf(xml, `BWF_TIME_REFERENCE_${half}`)));
  const timeReference = high * 2 ** 32 + low;
  return {
    metadata: {
      fields: Object.fromEntries(fields),
      ...(trackNames.some(Boolean) ? { trackNames } : {}),
      ...(Number.isSafeInteger(timeReference) && timeReference >= 0 ? { timeReference } : {}),
    },
    labels: { own: parseStoredLayout(textOf(xml, 'PERIPHON_LAYOUT_V1'), channels), names: trackNames, functions },
  };
}

export function writeIxml(stored: StoredLayout, metadata: Metadata): Buffer {
  const { timeReference, fields = {}, trackNames = [], parentName } = metadata;
  const leaf = (tag: string, text: string | number | undefined): string =>
    text === undefined ? '' : `<${tag}>${escapeMarkup(String(text))}</${tag}>`;
  const group = (tag: string, ...parts: string[]): string =>
    parts.join('') ? `<${tag}>${parts.join('')}</${tag}>` : '';
  const names = channelNames(stored.layout);
  const tracks = stored.order.map((place, index) =>
    group(
      'TRACK',
      leaf('CHANNEL_INDEX', index + 1),
      leaf('INTERLEAVE_INDEX', index + 1),
      leaf('NAME', trackNames[index] || names[place]),
    ),
  );
  const time =
    timeReference === undefined
      ? []
      : [
          leaf('BWF_TIME_REFERENCE_LOW', timeReference % 2 ** 32),
          leaf('BWF_TIME_REFERENCE_HIGH', Math.floor(timeReference / 2 ** 32)),
        ];
  const body = group(
    'BWFXML',
    leaf('IXML_VERSION', '2.10'),
    ...PRODUCTION_FIELDS.map((tag) => leaf(tag, fields[tag])),
    group('SPEED', ...TIMECODE_FIELDS.map((tag) => leaf(tag, fields[tag]))),
    group('HISTORY', leaf('PARENT_FILENAME', parentName)),
    group('TRACK_LIST', leaf('TRACK_COUNT', tracks.length), ...tracks),
    group('BEXT', ...time),
    leaf('PERIPHON_LAYOUT_V1', formatStoredLayout(stored)),
  );
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n${body}\n`;
  // An even length needs no pad byte, which some readers forget.
  return Buffer.from(Buffer.byteLength(xml) % 2 ? `${xml} ` : xml);
}
