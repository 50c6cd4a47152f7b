/** ID3 versions 2.2, 2.3 and 2.4, as MP3, WAV and AIFF files hold them. */
import {
  GENRES,
  keyOf,
  LINK_FRAMES,
  MUSICBRAINZ_OWNER,
  RENAMED_FRAMES,
  TEXT_FRAMES,
  USER_FRAMES,
} from './id3-names.ts';
import { mimeTypeOf } from './images.ts';
import { addMarker, addPicture, addText, decodeText, field, type Tags, tolerantly } from './tags.ts';

export const ID3_HEADER_BYTES = 10;
const UNSYNCHRONISED = 0x80;
const EXTENDED_HEADER = 0x40;
const MAX_FRAMES = 20_000;
/** They describe the file's own encoding or the order of its chapters, so nothing is lost with them. */
const STRUCTURAL_FRAMES = /^(CTOC|TSIZ?|TFLT|TIME?|TDEN|TDTG|MLLT|SEEK|ASPI|RBUF)$/;
const FRAME_LABELS = new Map([
  ['SYLT', 'synchronised lyrics'],
  ['POPM', 'the rating'],
  ['PCNT', 'the play count'],
  ['PRIV', "other programs' private data"],
  ['GEOB', "other programs' private data"],
  ['RVA2', 'ReplayGain'],
  ['RVAD', 'ReplayGain'],
]);

interface Frame {
  readonly id: string;
  /** `null` if it is compressed or encrypted. */
  readonly body: Buffer | null;
}

/** Seven bits to a byte. */
const syncSafe = (bytes: Buffer, at: number): number =>
  field(bytes, at, 4).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);

/** Removes the zero that was put after each 0xFF. */
function resynchronise(bytes: Buffer): Buffer {
  const result = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0 || bytes[at - 1] !== 0xff) result[length++] = bytes[at];
  return result.subarray(0, length);
}

function frameSize(bytes: Buffer, at: number, version: number): number {
  if (version === 2) return bytes.readUIntBE(at + 3, 3);
  const plain = bytes.readUInt32BE(at + 4);
  if (version === 3 || plain & 0x80808080) return plain;
  // Old versions of iTunes wrote plain sizes in version 2.4.
  const leadsOn = (size: number): boolean =>
    at + 10 + size <= bytes.length &&
    /^([A-Z0-9]{4}|\0*)$/.test(bytes.toString('latin1', at + 10 + size, at + 14 + size));
  const size = syncSafe(bytes, at + 4);
  return leadsOn(size) || !leadsOn(plain) ? size : plain;
}

function unwrap(body: Buffer, version: number, flags: number, isUnsynchronised: boolean): Buffer | null {
  if (version === 2) return body;
  if (flags & (version === 3 ? 0xc0 : 0x0c)) return null;
  // A group number and a length may come before the contents.
  if (version === 3) return body.subarray(flags & 0x20 ? 1 : 0);
  const plain = isUnsynchronised || flags & 0x02 ? resynchronise(body) : body;
  return plain.subarray((flags & 0x40 ? 1 : 0) + (flags & 0x01 ? 4 : 0));
}

function* framesOf(bytes: Buffer, version: number, isUnsynchronised = false): Generator<Frame> {
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  for (let at = 0, count = 0; at + headerBytes <= bytes.length && bytes[at] !== 0; count++) {
    const id = bytes.toString('latin1', at, at + idBytes).replace(/[\0 ]$/, '');
    if (!/^[A-Z0-9]+$/.test(id) || count >= MAX_FRAMES) throw new RangeError('Not an ID3 frame.');
    const body = field(bytes, at + headerBytes, frameSize(bytes, at, version));
    yield { id: RENAMED_FRAMES.get(id) ?? id, body: unwrap(body, version, bytes[at + 9], isUnsynchronised) };
    at += headerBytes + body.length;
  }
}

/** One zero-terminated string in ID3's encoding of this number, and what follows it. */
function takeString(bytes: Buffer, encoding: number): [string, Buffer] {
  const width = encoding === 1 || encoding === 2 ? 2 : 1;
  let end = 0;
  while (end + width <= bytes.length && (bytes[end] !== 0 || bytes[end + width - 1] !== 0)) end += width;
  const [text, rest] = [bytes.subarray(0, end), bytes.subarray(end + width)];
  if (width === 1) return [decodeText(text), rest];
  const isBigEndian = encoding === 2 || (text[0] === 0xfe && text[1] === 0xff);
  return [(isBigEndian ? Buffer.from(text).swap16() : text).toString('utf16le').replace(/^\ufeff/, ''), rest];
}

/** The strings of a frame that begins with its encoding. */
function stringsOf(body: Buffer, start = 1): string[] {
  const strings: string[] = [];
  for (let rest = body.subarray(start); rest.length > 0 && strings.length < 256; ) {
    const [text, after] = takeString(rest, body[0]);
    strings.push(text);
    rest = after;
  }
  return strings;
}

/** `17`, `(17)` and `(17)Rock` all mean Rock. */
function genreName(text: string): string {
  const [, number, words] = /^\((\d+)\)(.*)$/s.exec(text) ?? /^(\d+)$/.exec(text) ?? [];
  return words ? genreName(words.replace(/^(\(\d+\))+(?=.)/s, '')) : (GENRES[Number(number)] ?? text);
}

function readPicture(tags: Tags, body: Buffer, version: number): void {
  const [stated, rest] = version === 2 ? ['', body.subarray(4)] : takeString(body.subarray(1), 0);
  const [description, data] = takeString(rest.subarray(1), body[0]);
  addPicture(tags, { kind: rest.readUInt8(0), mimeType: mimeTypeOf(data, stated), description, data });
}

function readChapter(tags: Tags, body: Buffer, version: number): void {
  const [, rest] = takeString(body, 0);
  const frames = [...framesOf(rest.subarray(16), version)];
  const title = frames.find(({ id }) => id === 'TIT2')?.body;
  if (frames.some(({ id }) => id !== 'TIT2')) tags.leftOut.add("the chapters' pictures and links");
  addMarker(tags, { timeS: rest.readUInt32BE(0) / 1000, name: (title && stringsOf(title)[0]) ?? '' });
}

/** The name and values of a frame of text, or `null` for any other. */
function textOf(id: string, body: Buffer): [string, string[]] | null {
  const name = TEXT_FRAMES.get(id);
  if (name) return [name, id === 'TCON' ? stringsOf(body).map(genreName) : stringsOf(body)];
  const link = LINK_FRAMES.get(id);
  if (link) return [link, [decodeText(body)]];
  if (id === 'TXXX') {
    const [description = '', ...values] = stringsOf(body);
    return [keyOf(USER_FRAMES, description) ?? (description || 'COMMENT'), values];
  }
  if (id === 'COMM' || id === 'USLT') {
    // A language comes before the description.
    const [description, ...values] = stringsOf(body, 4);
    return [id === 'USLT' ? 'LYRICS' : description || 'COMMENT', values];
  }
  if (id === 'WXXX') return ['URL', [decodeText(takeString(body.subarray(1), body[0])[1])]];
  if (id === 'UFID' && decodeText(body) === MUSICBRAINZ_OWNER)
    return ['MUSICBRAINZ_TRACKID', [decodeText(takeString(body, 0)[1])]];
  return id.startsWith('T') ? [id, stringsOf(body)] : null;
}

function readFrame(tags: Tags, { id, body }: Frame, version: number): void {
  if (STRUCTURAL_FRAMES.test(id) || body?.length === 0) return;
  if (!body) tags.leftOut.add('compressed or encrypted ID3 frames');
  else if (id === 'APIC') readPicture(tags, body, version);
  else if (id === 'CHAP') readChapter(tags, body, version);
  else if (id === 'TIPL' || id === 'TMCL') {
    const credits = stringsOf(body);
    for (let at = 0; at + 1 < credits.length; at += 2) {
      if (id === 'TIPL') addText(tags, credits[at], credits[at + 1]);
      else addText(tags, 'PERFORMER', `${credits[at + 1]} (${credits[at]})`);
    }
  } else {
    const text = textOf(id, body);
    if (text) for (const value of text[1]) addText(tags, text[0], value);
    else tags.leftOut.add(FRAME_LABELS.get(id) ?? `the ID3 frame ${id}`);
  }
}

/** Before version 2.4, the day and the month have a frame of their own. */
function joinDate(tags: Tags): void {
  const [, day, month] = /^(\d\d)(\d\d)$/.exec(tags.text.find(([name]) => name === 'TDAT')?.[1] ?? '') ?? [];
  tags.text = tags.text
    .filter(([name]) => name !== 'TDAT')
    .map(([name, value]) => [
      name,
      day && name === 'DATE' && /^\d{4}$/.test(value) ? `${value}-${month}-${day}` : value,
    ]);
}

/** `bytes` is a whole tag, with its header. */
export function readId3(tags: Tags, bytes: Buffer): void {
  tolerantly(tags, () => {
    const [version, flags] = [bytes[3], bytes[5]];
    if (bytes.toString('latin1', 0, 3) !== 'ID3' || !(version >= 2 && version <= 4)) throw new RangeError('Not ID3v2.');
    const isUnsynchronised = (flags & UNSYNCHRONISED) !== 0;
    let body = bytes.subarray(ID3_HEADER_BYTES, ID3_HEADER_BYTES + syncSafe(bytes, 6));
    if (isUnsynchronised && version < 4) body = resynchronise(body);
    if (flags & EXTENDED_HEADER) body = body.subarray(version === 4 ? syncSafe(body, 0) : 4 + body.readUInt32BE(0));
    for (const frame of framesOf(body, version, isUnsynchronised))
      tolerantly(tags, () => readFrame(tags, frame, version));
  });
  joinDate(tags);
}
