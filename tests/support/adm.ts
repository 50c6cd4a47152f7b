/** ADM files made and taken apart without the product's code. */
import { readFileSync, writeFileSync } from 'node:fs';
import { writeFloatWav } from './files.ts';
import { RATE } from './signals.ts';

const hex = (value, digits = 4) => value.toString(16).padStart(digits, '0');
export const clock = (seconds) =>
  `${new Date(1000 * Math.floor(seconds)).toISOString().slice(11, 19)}${(seconds % 1).toFixed(7).slice(1)}`;

export function chunk(id, contents) {
  const bytes = Buffer.from(contents);
  const header = Buffer.from(`${id}....`);
  header.writeUInt32LE(bytes.length, 4);
  return Buffer.concat([header, bytes, Buffer.alloc(bytes.length % 2)]);
}

export function chunksOf(path) {
  const bytes = readFileSync(path);
  const chunks = {};
  for (let at = 12, size = 0; at < bytes.length; at += 8 + size + (size % 2)) {
    size = bytes.readUInt32LE(at + 4);
    chunks[bytes.toString('latin1', at, at + 4)] = bytes.subarray(at + 8, at + 8 + size);
  }
  return chunks;
}

/** `tracks` holds the digits of each track's format and pack. */
export function chna(tracks) {
  const entries = tracks.map(
    ([format, pack], track) => `${String.fromCharCode(track + 1)}\0ATU_${hex(track + 1, 8)}AT_${format}_01AP_${pack}\0`,
  );
  return Buffer.from(`${`${String.fromCharCode(tracks.length)}\0`.repeat(2)}${entries.join('')}`, 'latin1');
}

export function writeAdm(path, channels, chunks, rate = RATE) {
  const extra = Object.entries(chunks).map(([id, contents]) => chunk(id, contents));
  const bytes = Buffer.concat([readFileSync(writeFloatWav(path, channels, rate)), ...extra]);
  bytes.writeUInt32LE(bytes.length - 8, 4);
  writeFileSync(path, bytes);
  return path;
}

/** `position` has X, Y and Z, or azimuth and elevation. */
export function block(position, { startS = undefined, durationS = undefined, more = '' } = {}) {
  const times = startS === undefined ? '' : ` rtime="${clock(startS)}" duration="${clock(durationS)}"`;
  const coordinates = Object.entries(position).map(
    ([name, value]) => `<position coordinate="${name}">${value}</position>`,
  );
  return `<audioBlockFormat${times}>${'X' in position ? '<cartesian>1</cartesian>' : ''}${coordinates.join('')}${more}</audioBlockFormat>`;
}

/** The chunks for a track for each of `objects`: `{ blocks, name, type, attributes, more }`. */
export function objectChunks(objects, { more = '' } = {}) {
  const digitsOf = (index) => `000${objects[index].type ?? 3}${hex(0x1001 + index)}`;
  const elements = objects.map(({ blocks, name = 'Object', attributes = '', more: inside = '' }, index) => {
    const id = digitsOf(index);
    return `<audioObject audioObjectID="AO_${hex(0x1001 + index)}" audioObjectName="${name}" ${attributes}>
<audioPackFormatIDRef>AP_${id}</audioPackFormatIDRef><audioTrackUIDRef>ATU_${hex(index + 1, 8)}</audioTrackUIDRef>${inside}</audioObject>
<audioPackFormat audioPackFormatID="AP_${id}"><audioChannelFormatIDRef>AC_${id}</audioChannelFormatIDRef></audioPackFormat>
<audioChannelFormat audioChannelFormatID="AC_${id}">${[blocks].flat().join('\n')}</audioChannelFormat>
<audioStreamFormat audioStreamFormatID="AS_${id}"><audioChannelFormatIDRef>AC_${id}</audioChannelFormatIDRef></audioStreamFormat>
<audioTrackFormat audioTrackFormatID="AT_${id}_01"><audioStreamFormatIDRef>AS_${id}</audioStreamFormatIDRef></audioTrackFormat>`;
  });
  return {
    axml: `<ebuCoreMain><coreMetadata><format><audioFormatExtended>${elements.join('\n')}${more}</audioFormatExtended></format></coreMetadata></ebuCoreMain>`,
    chna: chna(objects.map((_, index) => [digitsOf(index), digitsOf(index)])),
  };
}

/** An object that circles the room, with Dolby's ramps. */
export function circling(index, durationS, blockS, more = '') {
  return Array.from({ length: Math.ceil(durationS / blockS) }, (_, step) => {
    const angle = index + (step * blockS * (2 + (index % 5))) / 4;
    const [X, Y, Z] = [Math.sin(angle), Math.cos(angle), (index % 3) / 2.5].map((value) => value.toFixed(10));
    const jump = '<jumpPosition interpolationLength="0.005208">1</jumpPosition>';
    return block({ X, Y, Z }, { startS: step * blockS, durationS: blockS, more: jump + more });
  });
}
