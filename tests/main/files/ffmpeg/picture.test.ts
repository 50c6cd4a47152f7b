import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PictureReader } from '../../../../main/files/formats/ffmpeg/picture.ts';
import { ffmpeg, readAudio, toneFile } from '../../../support/audio-files.ts';
import { tempFolder } from '../../../support/files.ts';
import { makeFiles, NUMBERED_PICTURE, PICTURE_CODEC } from '../../../support/films.ts';
import { need } from '../../../support/parts.ts';

const FRAME_S = 1001 / 30_000;

function numbersIn(frames, folder) {
  const path = join(folder, 'frames.mjpeg');
  writeFileSync(path, Buffer.concat(frames.map((frame) => Buffer.from(frame.jpegBase64, 'base64'))));
  const grey = ffmpeg('-f', 'mjpeg', '-i', path, ...'-pix_fmt gray -f rawvideo -'.split(' '));
  const bitsOf = (index) => Array.from({ length: 10 }, (_, bit) => (grey[80 * 16 * index + 8 * bit + 4] >> 7) << bit);
  return frames.map((_, index) => bitsOf(index).reduce((sum, bit) => sum + bit));
}

test('the frame for a time is exact in every container, and a codec that cannot be decoded is named', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const paths = makeFiles(
    folder,
    ['-f', 'lavfi', '-i', `${NUMBERED_PICTURE},trim=duration=6`, '-i', toneFile(folder, 1)],
    [`a.mkv ${PICTURE_CODEC} -g 60 -c:a aac`, `a.ts ${PICTURE_CODEC} -g 60`, 'a.mov -c:v prores'],
  );
  const reader = new PictureReader();
  onTestFinished(() => reader.close());
  const frames = [];
  for (const path of paths) {
    const request = { path, originS: (await readAudio(path)).picture.originS, frameS: FRAME_S, count: 2 };
    for (const fromS of [100.5 * FRAME_S, null, 0]) frames.push(...(await reader.frames({ ...request, fromS })));
  }
  const expected = paths.flatMap(() => [100, 101, 102, 103, 0, 1]);
  expect(numbersIn(frames, folder)).toEqual(expected);
  expect(frames.map(({ timeS }) => timeS)).toEqual(expected.map((frame) => expect.closeTo(frame * FRAME_S, 2.6)));
  writeFileSync(paths[2], readFileSync(paths[2], 'latin1').replaceAll(/apc[nh]/g, 'zzzz'), 'latin1');
  expect((await readAudio(paths[2])).picture).toBeDefined();
  await expect(reader.frames({ path: paths[2], originS: 0, frameS: FRAME_S, count: 2, fromS: 0 })).rejects.toThrow(
    /cannot decode it/,
  );
});
