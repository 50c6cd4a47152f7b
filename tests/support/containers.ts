/** Audio files built byte by byte, as other programs write them. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './files.ts';
import { RATE } from './signals.ts';

export function saved(name, ...parts) {
  const path = join(tempFolder(), name);
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

/** Unsigned integers, each given as `[value, bytes]`. */
export function numbers(endian, ...fields) {
  return Buffer.concat(
    fields.map(([value, bytes]) => {
      const big = Buffer.from(
        BigInt.asUintN(8 * bytes, BigInt(value))
          .toString(16)
          .padStart(2 * bytes, '0'),
        'hex',
      );
      return endian === 'LE' ? big.reverse() : big;
    }),
  );
}

export function pcm(channels, endian = 'LE', bytes = 2) {
  const data = Buffer.alloc(channels.length * channels[0].length * bytes);
  for (let at = 0; at < data.length / bytes; at++) {
    const value = channels[at % channels.length][Math.floor(at / channels.length)];
    data[`writeInt${endian}`](Math.round(value * 2 ** (8 * bytes - 1)), at * bytes, bytes);
  }
  return data;
}

export const chunk = (id, body, size = body.length, endian = 'LE') =>
  Buffer.concat([Buffer.from(id), numbers(endian, [size, 4]), body, Buffer.alloc(body.length % 2)]);

const GUID_TAILS = { pcm: '00001000800000aa00389b71', amb: '2107d3118644c8c1ca000000' };

/** With `mask` or `subFormat` it is extensible. `dataBytes` is the size that the header states. */
export function wavOf(
  data,
  count,
  { mask, subFormat, bytes = 2, before = [], after = [], dataBytes, rate = RATE } = {},
) {
  const isExtensible = mask !== undefined || subFormat !== undefined;
  const frameBytes = count * bytes;
  const format = [
    numbers(
      'LE',
      [isExtensible ? 0xfffe : 1, 2],
      [count, 2],
      [rate, 4],
      [rate * frameBytes, 4],
      [frameBytes, 2],
      [8 * bytes, 2],
    ),
    ...(isExtensible
      ? [
          numbers('LE', [22, 2], [8 * bytes, 2], [mask ?? 0, 4], [1, 4]),
          Buffer.from(GUID_TAILS[subFormat ?? 'pcm'], 'hex'),
        ]
      : []),
  ];
  const chunks = [chunk('fmt ', Buffer.concat(format)), ...before, chunk('data', data, dataBytes), ...after];
  return chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]));
}

export const wav = (channels, options = {}) => wavOf(pcm(channels, 'LE', options.bytes), channels.length, options);

/** An iXML chunk that gives each track a `NAME` or a `FUNCTION`. */
export function ixml(element, labels) {
  const tracks = labels
    .split(',')
    .map(
      (label, index) =>
        `<TRACK><INTERLEAVE_INDEX>${index + 1}</INTERLEAVE_INDEX><${element}>${label}</${element}></TRACK>`,
    );
  return chunk('iXML', Buffer.from(`<BWFXML><TRACK_LIST>${tracks.join('')}</TRACK_LIST></BWFXML>`));
}

/** A Core Audio layout, from a tag or from a label for each channel. */
export function coreAudioLayout({ tag = 0, count = 0, labels = [] }) {
  const descriptions = labels.flatMap((label) => [
    [label, 4],
    [0, 16],
  ]);
  return numbers('BE', [tag, 2], [count, 2], [0, 4], [labels.length, 4], ...descriptions);
}

export const cafChunk = (id, body, size = body.length) =>
  Buffer.concat([Buffer.from(id), numbers('BE', [size, 8]), body]);

/** Big-endian. */
export const doubleOf = (value) => Buffer.from(Float64Array.of(value).buffer).swap64();

export function caf(channels, { layout, endian = 'BE', bytes = 2, dataBytes } = {}) {
  const count = channels.length;
  const shape = numbers('BE', [endian === 'LE' ? 2 : 0, 4], [count * bytes, 4], [1, 4], [count, 4], [8 * bytes, 4]);
  return Buffer.concat([
    Buffer.from('caff\0\x01\0\0'),
    cafChunk('desc', Buffer.concat([doubleOf(RATE), Buffer.from('lpcm'), shape])),
    ...(layout ? [cafChunk('chan', layout)] : []),
    cafChunk('data', Buffer.concat([Buffer.alloc(4), pcm(channels, endian, bytes)]), dataBytes),
  ]);
}

export function aiff(channels, { frames = channels[0].length, soundFrames = frames, before = [], after = [] } = {}) {
  const count = channels.length;
  const common = numbers('BE', [count, 2], [frames, 4], [16, 2], [0x400e, 2], [RATE, 2], [0, 6]);
  const sound = chunk('SSND', Buffer.concat([Buffer.alloc(8), pcm(channels, 'BE')]), 8 + 2 * count * soundFrames, 'BE');
  const body = Buffer.concat([Buffer.from('AIFF'), chunk('COMM', common, 18, 'BE'), ...before, sound, ...after]);
  return chunk('FORM', body, body.length, 'BE');
}

function crc(bytes, bits, polynomial) {
  let sum = 0;
  for (const byte of bytes) {
    sum ^= byte << (bits - 8);
    for (let bit = 0; bit < 8; bit++) sum = sum >> (bits - 1) ? (sum << 1) ^ polynomial : sum << 1;
  }
  return numbers('BE', [sum, bits / 8]);
}

/** FLAC of uncompressed frames (RFC 9639). Each is `{ channels, rate, bytes, number }`, and states its own format. */
export function flac(frames) {
  const lengths = frames.map(({ channels }) => channels[0].length);
  const [{ channels: first, rate: firstRate = RATE, bytes: firstBytes = 2 }] = frames;
  const shape = BigInt(firstRate * 256 + (first.length - 1) * 32 + 8 * firstBytes - 1);
  const total = BigInt(lengths.reduce((sum, length) => sum + length));
  const info = numbers(
    'BE',
    [Math.min(...lengths), 2],
    [Math.max(...lengths), 2],
    [0, 6],
    [(shape << 36n) + total, 8],
    [0, 16],
  );
  const coded = frames.map(({ channels, rate = RATE, bytes = 2, number }, index) => {
    const header = Buffer.concat([
      Buffer.of(0xff, 0xf8, 0x7d, ((channels.length - 1) << 4) | (bytes === 2 ? 8 : 12)),
      Buffer.from(String.fromCodePoint(number ?? index)),
      numbers('BE', [channels[0].length - 1, 2], [rate, 2]),
    ]);
    const subframes = channels.flatMap((channel) => [Buffer.of(2), pcm([channel], 'BE', bytes)]);
    const frame = Buffer.concat([header, crc(header, 8, 0x107), ...subframes]);
    return Buffer.concat([frame, crc(frame, 16, 0x18005)]);
  });
  return Buffer.concat([Buffer.from('fLaC\x80\0\0\x22', 'latin1'), info, ...coded]);
}

/** SMPTE 337 bursts of one data type in a pair of channels, with `payload` giving each word as a sample. */
export function bursts(bits, dataType, frames, payload) {
  const syncs = { 16: [0xf872, 0x4e1f], 20: [0x6f872, 0x54e1f], 24: [0x96f872, 0xa54e1f] }[bits];
  return syncs.map((sync, channel) =>
    Float32Array.from({ length: frames }, (_, frame) => {
      const at = frame % 1920;
      if (at === 0) return (sync << (32 - bits)) / 2 ** 31;
      if (at === 1) return channel === 0 ? dataType / 2 ** 15 : 0.5;
      return at < 1800 ? payload() : 0;
    }),
  );
}
