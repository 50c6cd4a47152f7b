import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openAudio } from '../../../../main/files/audio/open.ts';
import { assetPath } from '../../../../main/locations.ts';
import {
  differencesFromFfmpeg,
  ffmpeg,
  inOrder,
  largestDifference,
  readAudio,
  readFrames,
  toneFile,
  tonesIn,
} from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { nullDb } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';
import { pinkNoise } from '../../../support/signals.ts';

/** One run of ffmpeg makes them all. Each is a name, then its options. */
function encode(input, folder, outputs) {
  const parsed = outputs.map((text) => text.split(' '));
  ffmpeg('-i', input, ...parsed.flatMap(([name, ...options]) => [...options, join(folder, name)]));
  return parsed.map(([name]) => join(folder, name));
}

test.for([
  ['5.1', 6, ['a.wav', 'a.w64', 'a.aiff', 'a.flac', 'a.ogg', 'a.opus', 'a.ac3', 'a.m4a', 'a.caf', 'a.oga -c:a flac']],
  ['7.1', 8, ['a.wav', 'a.flac', 'a.ogg', 'a.opus']],
  ['6.1', 7, ['a.wav', 'a.flac', 'a.ogg']],
])('a tone in each channel of %s arrives in place from every format', async ([name, count, outputs], context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  for (const path of encode(toneFile(folder, count), folder, outputs)) {
    const { channels, layout } = await readAudio(path);
    expect([layout, tonesIn(channels)], path).toEqual([name, inOrder(count)]);
  }
});

test('every uncompressed encoding, and FLAC at its extremes, decodes as ffmpeg does', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const noise = writeFloatWav(join(folder, 'noise.wav'), [pinkNoise(1, 0.21, 0.2), pinkNoise(2, 0.21, 0.2)]);
  const outputs = [
    ...['u8', 's16le', 's24le', 's32le', 'f64le', 'alaw', 'mulaw'].map((type) => `${type}.wav -c:a pcm_${type}`),
    ...['s8', 's16le', 's24be', 's32be', 'f32be', 'f64be', 'mulaw'].map((type) => `${type}.aiff -c:a pcm_${type}`),
    'rf64.wav -rf64 always',
    'float.w64 -c:a pcm_f32le',
    'fixed.flac -compression_level 0 -sample_fmt s16',
    'long.flac -compression_level 12 -frame_size 1000',
  ];
  const decoded = await Promise.all(encode(noise, folder, outputs).map((path) => readAudio(path)));
  expect(differencesFromFfmpeg(decoded)).toEqual(outputs.map(() => 0));
});

test('lossy files line up with their source, and a seek lands on the frame in every format', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [wav] = encode(assetPath('demo.flac'), folder, ['source.wav -t 5 -c:a pcm_s24le']);
  const original = (await readAudio(wav)).channels;
  for (const path of [
    wav,
    ...encode(wav, folder, ['a.flac', 'a.aiff', 'a.mp3 -q:a 2', 'a.ogg -q:a 6', 'a.opus -b:a 192k', 'a.wv']),
  ]) {
    const source = await openAudio(path);
    const whole = await readFrames(source);
    expect(source.info.frames, path).toBe(original[0].length);
    expect(nullDb(whole, original), path).toBeLessThan(-15);
    for (const frame of [170_001, 1, 239_000, 96_000]) {
      await source.seek(frame);
      const expected = whole.map((channel) => channel.subarray(frame, frame + 3000));
      expect(largestDifference(await readFrames(source, 3000), expected), `${path} at ${frame}`).toBeLessThan(
        path.endsWith('opus') ? 1e-4 : 1e-6,
      );
    }
    await source.seek(10 ** 6);
    expect((await readFrames(source))[0].length, path).toBe(0);
    await source.close();
  }
});

test('the format is told by content, not by extension or by a tag in front', async () => {
  const folder = tempFolder();
  copyFileSync(toneFile(folder, 2), join(folder, 'wav.mp3'));
  expect((await readAudio(join(folder, 'wav.mp3'))).format).toBe('WAV 32-bit float');
  const tag = Buffer.concat([Buffer.from('ID3\x03\0\0\0\0\x01\x02', 'latin1'), Buffer.alloc(130)]);
  writeFileSync(join(folder, 'flac.wav'), Buffer.concat([tag, readFileSync(assetPath('demo.flac'))]));
  expect(await readAudio(join(folder, 'flac.wav'))).toMatchObject({
    format: expect.stringMatching(/^FLAC/),
    warnings: [],
  });
});

test('ffmpeg tells the codec and about the length, whatever the name; a video with no sound is refused', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [path] = encode(toneFile(folder, 2), folder, ["-concat:it's.m4a"]);
  const source = await openAudio(path);
  await source.close();
  expect([source.info.format, source.estimatedFrames / 24000]).toEqual(['AAC, through ffmpeg', expect.closeTo(1, 0.7)]);
  ffmpeg('-f', 'lavfi', '-i', 'color=size=16x16:duration=0.1', join(folder, 'mute.avi'));
  await expect(openAudio(join(folder, 'mute.avi'))).rejects.toThrow(/has no sound in it/);
});

test('without ffmpeg, another format gets a message that says to install it', async () => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'song.m4a'), '\0\0\0\x20ftypM4A ');
  const { status, stderr } = await periphon(['analyze', join(folder, 'song.m4a')], { env: { PATH: folder } });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^".*song\.m4a" .*install ffmpeg.*\.\n$/);
});
