import { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { openAudio } from '../../../../main/files/audio/open.ts';
import { wavHeader } from '../../../../main/files/formats/wav/header.ts';
import { ffprobe, readAudio, readFrames } from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { tempFolder } from '../../../support/files.ts';
import { need } from '../../../support/parts.ts';

const SAMPLES = [1000, -2000, 3000, -32768, 32767, 5];

function parts(endian = 'LE') {
  const number = (value, bytes) => {
    const buffer = Buffer.alloc(bytes);
    buffer[`write${value < 0 ? '' : 'U'}Int${endian}`](value, 0, bytes);
    return buffer;
  };
  const chunk = (id, body, size = body.length) => Buffer.concat([Buffer.from(id), number(size, 4), body]);
  const fields = [number(1, 2), number(2, 2), number(48000, 4), number(192000, 4), number(4, 2), number(16, 2)];
  const audio = Buffer.concat(SAMPLES.map((sample) => number(sample, 2)));
  const file = (magic, ...chunks) => chunk(magic, Buffer.concat([Buffer.from('WAVE'), ...chunks]));
  return { chunk, file, audio, format: chunk('fmt ', Buffer.concat(fields)), data: chunk('data', audio) };
}

const { chunk, file, audio, format, data } = parts();
const big = parts('BE');
const odd = chunk('note', Buffer.from('abc'));
const ds64 = chunk('ds64', Buffer.from(BigUint64Array.of(0n, 12n, 3n, 0n).buffer));
const FILES = {
  'the data before the format': file('RIFF', data, format),
  'an odd chunk with its pad byte': file('RIFF', odd, Buffer.alloc(1), format, data),
  'an odd chunk without it': file('RIFF', odd, format, data),
  'a size left at 0': file('RIFF', format, chunk('data', audio, 0)),
  'a size left at 0xFFFFFFFF': file('RIFF', format, chunk('data', audio, 0xffffffff)),
  "SoX's size for a pipe": file('RIFF', format, chunk('data', audio, 0x7ffff000)),
  'a chunk after the data': file('RIFF', format, data, chunk('LIST', Buffer.alloc(40, 65))),
  BW64: file('BW64', ds64, format, chunk('data', audio, 0xffffffff), odd),
  RIFX: big.file('RIFX', big.format, big.data),
};

test.for(Object.keys(FILES))('a WAV is read whole with %s', async (name) => {
  const path = join(tempFolder(), 'a.wav');
  writeFileSync(path, FILES[name]);
  const { channels, warnings } = await readAudio(path);
  expect(SAMPLES.map((_, at) => channels[at % 2][at >> 1] * 32768)).toEqual(SAMPLES);
  expect([channels[0].length, warnings]).toEqual([3, []]);
});

test('a WAV of unknown length is read from standard input', async () => {
  const { json } = await periphon(['analyze', '-', '--json'], { input: FILES['a size left at 0xFFFFFFFF'] });
  expect(json()[0]).toMatchObject({ frames: 3, channels: 2, warnings: [] });
});

test('an empty data chunk is not mistaken for one of unknown size', async () => {
  const path = join(tempFolder(), 'a.wav');
  writeFileSync(path, file('RIFF', format, chunk('data', Buffer.alloc(0)), chunk('LIST', Buffer.alloc(40, 65))));
  await expect(readAudio(path)).rejects.toThrow(/holds no audio/);
});

test('past 4 GiB the header turns into RF64 at the same length, and the last frame is found', async (context) => {
  need(context, 'ffmpeg');
  const described = {
    sampleRate: 48000,
    layout: parseLayout('7.1.4'),
    pcm: { encoding: 'signed', bytesPerSample: 3, bigEndian: false },
  };
  const frames = 45 * 60 * 48000;
  const [small, large] = [wavHeader(described, 10), wavHeader(described, frames)];
  expect([small.toString('latin1', 0, 4), large.toString('latin1', 0, 4), large.length]).toEqual([
    'RIFF',
    'RF64',
    small.length,
  ]);
  // The file is sparse: it takes no room.
  const path = join(tempFolder(), 'long.wav');
  writeFileSync(path, large);
  truncateSync(path, large.length + 36 * (frames - 1));
  appendFileSync(path, Buffer.alloc(36, Buffer.of(0, 0, 0x40)));
  expect(ffprobe(path).duration_ts).toBe(frames);
  const source = await openAudio(path);
  expect(source.info).toMatchObject({ frames, layout: '7.1.4', warnings: [] });
  await source.seek(frames - 2);
  expect([...(await readFrames(source))[11]]).toEqual([0, 0.5]);
  await source.close();
});
