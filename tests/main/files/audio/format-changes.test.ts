import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openAudio } from '../../../../main/files/audio/open.ts';
import {
  ffmpeg,
  inOrder,
  largestDifference,
  readAudio,
  readFrames,
  tones,
  tonesIn,
} from '../../../support/audio-files.ts';
import { flac, saved } from '../../../support/containers.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { levelDb } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';

const tone = (rate, frames) =>
  Float32Array.from({ length: frames }, (_, n) => 0.25 * Math.sin((2 * Math.PI * 1000 * n) / rate));
const cut = (rows, start, end) => rows.map((row) => row.subarray(start, end));
const blocks = (rows, format = {}) =>
  Array.from({ length: rows[0].length / 4000 }, (_, at) => ({
    channels: cut(rows, 4000 * at, 4000 * (at + 1)),
    ...format,
  }));

/** Each part is `[rows, rate, name, ...ffmpeg's options]`. One ffmpeg makes them all. */
function encoded(parts) {
  const folder = tempFolder();
  const inputs = parts.flatMap(([rows, rate], index) => [
    '-i',
    writeFloatWav(join(folder, `${index}.wav`), rows, rate),
  ]);
  // Bit-exact files all have the same Ogg serial number, which is the hardest case.
  const outputs = parts.flatMap(([, , name, ...options], index) => [
    '-map',
    `${index}`,
    '-fflags',
    '+bitexact',
    ...options,
    join(folder, name),
  ]);
  ffmpeg(...inputs, ...outputs);
  return parts.map(([, , name]) => join(folder, name));
}

const joined = (paths) => saved('joined', ...paths.map((path) => readFileSync(path)));

async function expectSeeksToMatch(path, whole, frames, tolerance) {
  const source = await openAudio(path);
  for (const frame of frames) {
    await source.seek(frame);
    expect(largestDifference(await readFrames(source, 3000), cut(whole, frame, frame + 3000)), `${frame}`).toBeLessThan(
      tolerance,
    );
  }
  await source.close();
}

test('FLAC with variable blocks, numbered as old encoders did, is read whole', async () => {
  const signal = tone(48000, 15360);
  const bounds = [0, 1024, 5120, 7168, 11264, 15360];
  const frames = bounds.slice(1).map((end, at) => ({ channels: cut([signal], bounds[at], end), number: bounds[at] }));
  const { channels, warnings } = await readAudio(saved('old.flac', flac(frames)));
  expect([channels[0].length, warnings]).toEqual([15360, []]);
  expect(largestDifference(channels, [signal])).toBeLessThan(2e-5);
});

test('FLAC that changes its rate keeps its pitch, and seeks to the frame', async () => {
  const path = saved(
    'rate.flac',
    flac([...blocks([tone(32000, 64000)], { rate: 32000 }), ...blocks([tone(48000, 48000)])]),
  );
  const { channels, sampleRate, frames, warnings } = await readAudio(path);
  expect([sampleRate, frames, warnings]).toEqual([
    48000,
    144000,
    [expect.stringMatching(/32000 Hz, then 1.0 at 48000 Hz/)],
  ]);
  for (const [start, end] of [
    [500, 95500],
    [96000, 144000],
  ])
    expect(largestDifference(cut(channels, start, end), cut([tone(48000, 144000)], start, end))).toBeLessThan(1e-4);
  await expectSeeksToMatch(path, channels, [100_000, 70_001, 48_010, 95_000], 1e-6);
});

test('FLAC that changes its channels or depth and changes back is read in its widest layout', async () => {
  const [two, six] = [tones(2, 0.25), tones(6, 0.25)];
  const path = saved('a.flac', flac([...blocks(two), ...blocks(six, { bytes: 3 }), ...blocks(two)]));
  const { channels, layout, warnings } = await readAudio(path);
  expect([layout, warnings]).toEqual(['5.1', [expect.stringMatching(/changes its format/)]]);
  const padded = six.map((row, channel) => (channel < 2 ? row : row.map(() => 0)));
  for (const [at, part] of [padded, six, padded].entries())
    expect(largestDifference(cut(channels, 12000 * at, 12000 * (at + 1)), part)).toBeLessThan(2e-5);
});

test('files joined end to end lose the delay and padding of each, and get no warning', async (context) => {
  need(context, 'ffmpeg');
  const extensions = ['mp3', 'ogg', 'opus', 'flac'];
  const parts = [tones(2, 1.3), tones(2, 0.41).reverse()];
  const paths = encoded(
    extensions.flatMap((extension) =>
      parts.map((rows, at) => [rows, 48000, `${at}.${extension}`, '-write_id3v1', '1', '-metadata', 'title=Part']),
    ),
  );
  for (const [index, extension] of extensions.entries()) {
    const pair = paths.slice(2 * index, 2 * index + 2);
    const path = joined(pair);
    const { channels, frames, warnings } = await readAudio(path);
    expect([frames, warnings], extension).toEqual([62400 + 19680, []]);
    expect(largestDifference(cut(channels, 0, 62400), (await readAudio(pair[0])).channels), extension).toBe(0);
    expect(largestDifference(cut(channels, 62400), (await readAudio(pair[1])).channels), extension).toBe(0);
    await expectSeeksToMatch(path, channels, [70_000, 61_000], 1e-3);
  }
});

test('chained Ogg and MP3 that change their format are read whole, with one warning', async (context) => {
  need(context, 'ffmpeg');
  const bare = ['-write_xing', '0', '-id3v2_version', '0'];
  const [two, six, sixOpus, mono, stereo, bareMono, bareStereo] = encoded([
    [tones(2), 48000, '2.ogg'],
    [tones(6), 48000, '6.ogg'],
    [tones(6), 48000, '6.opus'],
    [[tone(22050, 22050)], 22050, '1.mp3'],
    [tones(2), 48000, '2.mp3'],
    [[tone(48000, 48000)], 48000, 'bare-1.mp3', ...bare],
    [tones(2), 48000, 'bare-2.mp3', ...bare],
  ]);
  const oneWarning = [expect.stringMatching(/changes its format in midstream/)];
  for (const second of [six, sixOpus]) {
    const { channels, layout, frames, warnings } = await readAudio(joined([two, second]));
    expect([layout, frames, warnings]).toEqual(['5.1', 48000, oneWarning]);
    expect(tonesIn(channels.slice(0, 2))).toEqual([0, 1]);
    expect(cut(channels.slice(2), 0, 24000).map((row) => levelDb(row))).toEqual(
      new Array(4).fill(Number.NEGATIVE_INFINITY),
    );
    expect(tonesIn(cut(channels, 24000))).toEqual(inOrder(6));
  }
  const mp3 = await readAudio(joined([mono, stereo]));
  expect([mp3.layout, mp3.sampleRate, mp3.frames, mp3.warnings]).toEqual(['2.0', 48000, 72000, oneWarning]);
  // Mono is shared between left and right at the same power.
  const shared = tone(48000, 48000).map((sample) => Math.SQRT1_2 * sample);
  expect(largestDifference(cut(mp3.channels, 2000, 46000), cut([shared, shared], 2000, 46000))).toBeLessThan(0.02);
  expect(tonesIn(cut(mp3.channels, 48000))).toEqual([0, 1]);
  const lengths = [(await readAudio(bareMono)).frames, (await readAudio(bareStereo)).frames];
  const stream = await readAudio(joined([bareStereo, bareMono, bareStereo]));
  expect([stream.frames, stream.warnings]).toEqual([lengths[0] + 2 * lengths[1], oneWarning]);
});

test('whole Ogg pages or FLAC frames that are missing become silence, with a warning', async (context) => {
  need(context, 'ffmpeg');
  const signal = tones(2, 1);
  const oggs = encoded(['a.ogg', 'a.opus'].map((name) => [signal, 48000, name, '-page_duration', '50000']));
  const frames = blocks(signal).map((block, at) => ({ ...block, number: at }));
  const pairs = [
    ...oggs.map((path) => [
      path,
      saved(
        'lost.ogg',
        Buffer.from(
          readFileSync(path, 'latin1')
            .split('OggS')
            .filter((_, at) => at !== 6)
            .join('OggS'),
          'latin1',
        ),
      ),
    ]),
    [saved('whole.flac', flac(frames)), saved('lost.flac', flac(frames.filter((_, at) => at !== 3)))],
  ];
  for (const paths of pairs) {
    const [whole, lost] = await Promise.all(paths.map((path) => readAudio(path)));
    expect([whole.warnings, lost.warnings.at(-1)], paths[0]).toEqual([
      [],
      expect.stringMatching(/replaced by silence/),
    ]);
    expect(
      largestDifference(cut(lost.channels, 36000, 48000), cut(whole.channels, 36000, 48000)),
      paths[0],
    ).toBeLessThan(1e-3);
  }
});
