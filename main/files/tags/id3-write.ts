/** Writes text tags and pictures as ID3v2.4, in UTF-8. */
import { keyOf, MUSICBRAINZ_OWNER, TEXT_FRAMES, USER_FRAMES } from './id3-names.ts';
import { groupText, type Picture, type Tags } from './tags.ts';

const UTF8 = '\x03';
const UNKNOWN_LANGUAGE = 'XXX';

const syncSafeBytes = (size: number): Buffer => Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f));

function frame(id: string, ...parts: (string | Buffer)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
  return Buffer.concat([Buffer.from(id), syncSafeBytes(body.length), Buffer.alloc(2), body]);
}

function textFrame(name: string, values: readonly string[]): Buffer {
  const id = keyOf(TEXT_FRAMES, name);
  if (id) return frame(id, UTF8, values.join('\0'));
  if (name === 'COMMENT' || name === 'LYRICS')
    return frame(name === 'COMMENT' ? 'COMM' : 'USLT', `${UTF8}${UNKNOWN_LANGUAGE}\0`, values.join('\n'));
  if (name === 'MUSICBRAINZ_TRACKID') return frame('UFID', `${MUSICBRAINZ_OWNER}\0${values[0]}`);
  return frame('TXXX', UTF8, [USER_FRAMES.get(name) ?? name, ...values].join('\0'));
}

const pictureFrame = ({ kind, mimeType, description, data }: Picture): Buffer =>
  frame('APIC', `${UTF8}${mimeType}\0`, Buffer.of(kind), `${description}\0`, data);

/** Its length is even, so its chunk needs no pad byte, which some readers forget. */
export function writeId3({ text, pictures }: Tags): Buffer {
  const frames = Buffer.concat([
    ...[...groupText(text)].map(([name, values]) => textFrame(name, values)),
    ...pictures.map(pictureFrame),
  ]);
  const padding = Buffer.alloc(frames.length % 2);
  return Buffer.concat([Buffer.from('ID3\x04\0\0'), syncSafeBytes(frames.length + padding.length), frames, padding]);
}
