import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openAudio } from '../../../../main/files/audio/open.ts';
import { Timeline } from '../../../../main/files/formats/ffmpeg/timeline.ts';
import { exportFile, ffmpeg, ffprobe, largestDifference, readAudio, readFrames } from '../../../support/audio-files.ts';
import { cafChunk, doubleOf, numbers, saved } from '../../../support/containers.ts';
import { deinterleave, tempFolder } from '../../../support/files.ts';
import { clickFile, makeFiles, PICTURE_CODEC, peakFrame, pictureArgs } from '../../../support/films.ts';
import { need } from '../../../support/parts.ts';

const readAll = (paths) => Promise.all(paths.map((path) => readAudio(path)));

test('sound keeps its time against the picture, whether it starts with it, late or early', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const click = clickFile(folder, 0.5, 1.3);
  const kinds = ['mp4 -c:a aac', 'mkv -c:a aac', 'ts -c:a mp2', 'mov -c:a pcm_s24le', 'mka.mkv -c:a ac3'];
  const paths = makeFiles(
    folder,
    [...pictureArgs(), '-i', click, '-itsoffset', '0.3', '-i', click, '-itsoffset', '0.4', ...pictureArgs()],
    [
      ...kinds.map((kind) => `on.${kind} -map 0 -map 1 ${PICTURE_CODEC}`),
      ...kinds.map((kind) => `late.${kind} -map 0 -map 2 ${PICTURE_CODEC}`),
      `early.mkv -c:a flac -map 3 -map 1 ${PICTURE_CODEC}`,
    ],
  );
  for (const [index, { channels, picture, warnings }] of (await readAll(paths)).entries()) {
    const isLate = paths[index].includes('late.');
    expect(Math.abs(peakFrame(channels[0]) - (isLate ? 38_400 : 24_000)), paths[index]).toBeLessThan(isLate ? 48 : 1);
    expect(picture.startS, paths[index]).toBeCloseTo(paths[index].includes('early.') ? 0.4 : 0, 2.7);
    expect(warnings, paths[index]).toEqual([]);
  }
});

test('a gap in the timestamps becomes silence, also after a seek', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [pcm, ac3] = makeFiles(
    folder,
    [...pictureArgs(), '-i', clickFile(folder, 1.5, 2, 1)],
    [
      `gap.mkv ${PICTURE_CODEC} -c:a pcm_s16le -af asetnsamples=4800,aselect=not(between(t\\,0.45\\,0.95))`,
      `whole.mkv ${PICTURE_CODEC} -c:a ac3`,
    ],
  );
  const lost = makeFiles(
    folder,
    ['-i', ac3],
    ['lost.mkv', 'lost.ts', 'lost.mka -vn'].map((name) => `${name} -c copy -bsf:a noise=drop=eq(n\\,20)`),
  );
  const [gap, ...others] = await readAll([pcm, ...lost]);
  expect([peakFrame(gap.channels[0]), gap.frames]).toEqual([72_000, 96_000]);
  expect(gap.warnings).toEqual([expect.stringMatching(/gaps in its sound \(0\.500 s in all\)/)]);
  for (const { channels, picture, warnings } of others) {
    // Without a picture, nothing may mark the encoder's delay of 256 frames.
    expect(picture ? [72_000] : [72_000, 72_256]).toContain(peakFrame(channels[0]));
    expect(warnings).toEqual([expect.stringMatching(/0\.032 s in all/)]);
  }
  const source = await openAudio(pcm);
  await source.seek(30_000);
  expect(peakFrame((await readFrames(source))[0])).toBe(42_000);
  await source.close();
});

test('a seek far into a film lands within a millisecond', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const sound = ['-itsoffset', '0.25', '-f', 'lavfi', '-i', 'aevalsrc=eq(n\\,8000*125):s=8000:d=126'];
  const outputs = ['a.mkv -c:a flac', 'a.mov -c:a pcm_s16le'].map((output) => `${output} ${PICTURE_CODEC}`);
  for (const path of makeFiles(folder, [...pictureArgs(126, '1'), ...sound], outputs)) {
    const source = await openAudio(path);
    await source.seek(124 * 8000);
    expect(Math.abs(peakFrame((await readFrames(source))[0]) - 10_000), path).toBeLessThan(8);
    await source.close();
  }
});

test('jitter, slow drift and a restart of the clock put no holes in the sound', () => {
  const placed = (statedFrames, rules = {}) => {
    const timeline = new Timeline({ sampleRate: 48_000, minJumpS: 0.004, maxGapS: 10, cutsOverlaps: true, ...rules });
    const packets = statedFrames.map((statedFrame) => ({ statedFrame, frames: 1000 }));
    return packets.map((_, index) => timeline.place(packets.slice(index, index + 12)) - 1000 * index);
  };
  const stated = (offset) => Array.from({ length: 200 }, (_, index) => 1000 * index + offset(index));
  const none = new Array(200).fill(0);
  expect(placed(stated((index) => [0, 700, -200, 400][index % 4]))).toEqual(none);
  expect(placed(stated((index) => 10 * index))).toEqual(none);
  expect(placed(stated((index) => (index < 50 ? 0 : 10 ** 7)))).toEqual(none);
  expect(placed(stated((index) => (index < 50 ? 0 : -999 * Math.min(60, index - 49))))).toEqual(none);
  const overlapping = stated((index) => (index < 50 ? 0 : -600));
  expect([placed(overlapping).at(-1), placed(overlapping, { cutsOverlaps: false }).at(-1)]).toEqual([-600, 0]);
  // Drift is corrected before it reaches a tenth of a second.
  expect(placed(stated((index) => 40 * index)).at(-1)).toBeGreaterThan(40 * 199 - 4800);
});

test("AAC's delay and padding are removed, by the edit list or by iTunes' tag", async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [edited, fragmented, plain] = makeFiles(
    folder,
    ['-i', clickFile(folder, 0.5, 50_017 / 48_000)],
    ['a.m4a', 'fragments.mp4 -frag_duration 200000', `plain.m4a -use_editlist 0 -metadata comment=${'x'.repeat(200)}`],
  );
  // The comment's box becomes the free-form one that iTunes writes.
  const box = (type, ...parts) => {
    const body = Buffer.concat([Buffer.from(`\0\0\0\0${type}`, 'latin1'), ...parts.map((part) => Buffer.from(part))]);
    body.writeUInt32BE(body.length);
    return body;
  };
  const bytes = readFileSync(plain);
  const at = bytes.indexOf('\xa9cmt', 0, 'latin1') - 4;
  const names = [box('mean', '\0\0\0\0com.apple.iTunes'), box('name', '\0\0\0\0iTunSMPB')];
  const room = bytes.readUInt32BE(at) - box('----', ...names).length - 16;
  const text = ` 00000000 00000400 0000009F ${(50_017).toString(16).padStart(16, '0')}`.padEnd(room);
  box('----', ...names, box('data', '\0\0\0\x01\0\0\0\0', text)).copy(bytes, at);
  writeFileSync(plain, bytes);
  const [first, second, third] = await readAll([edited, plain, fragmented]);
  expect([first, second].map(({ channels }) => peakFrame(channels[0]))).toEqual([24_000, 24_000]);
  // The newest ffmpeg cuts the end itself, at the edit list's whole millisecond.
  expect([first.frames, second.frames]).toEqual([expect.toBeOneOf([50_016, 50_017]), 50_017]);
  expect(third.frames).toBeGreaterThanOrEqual(50_017);
});

test('AC-3 is decoded without dynamic range compression', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [path] = makeFiles(folder, ['-i', clickFile(folder, 0.01, 0.5, 1)], ['a.ac3 -b:a 192k']);
  // ffmpeg's encoder writes no gain words, so one of −12 dB is put into each frame's first block, whose flag for it is
  // bit 67. The last bits are padding.
  const bytes = readFileSync(path);
  for (let at = 0; at < bytes.length; at += 768) {
    const bits = [...bytes.subarray(at, at + 768)].map((byte) => byte.toString(2).padStart(8, '0')).join('');
    const changed = `${bits.slice(0, 67)}111000000${bits.slice(68, -8)}`;
    bytes.set(
      changed.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2)),
      at,
    );
  }
  const compressed = join(folder, 'compressed.ac3');
  writeFileSync(compressed, bytes);
  const [original, ours] = await readAll([path, compressed]);
  const [theirs] = deinterleave(ffmpeg('-i', compressed, '-f', 'f32le', '-'), 1);
  expect(Math.max(...theirs) / Math.max(...original.channels[0])).toBeCloseTo(0.25, 2);
  expect(largestDifference(ours.channels, original.channels)).toBe(0);
});

test("a WAV made from a video carries the video's start time", async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const paths = makeFiles(
    folder,
    [...pictureArgs(1), ...pictureArgs(1, '30000/1001'), '-i', clickFile(folder, 0.5, 1)],
    [
      `a.mov -map 0 -map 2 -timecode 10:00:00:05 ${PICTURE_CODEC}`,
      `drop.mp4 -map 1 -map 2 -timecode 01:00:00;00 ${PICTURE_CODEC}`,
      'slow.mxf -map 1 -map 2 -timecode 01:00:00:00',
    ],
  );
  // An hour of drop-frame labels is 107,892 frames, and an hour of all labels is 108,000.
  const expected = [36_000.2 * 48_000, 107_892 * 1601.6, 108_000 * 1601.6].map(Math.round);
  for (const [index, path] of paths.entries()) {
    await exportFile(path, `${path}.wav`);
    expect(Number(ffprobe(`${path}.wav`).tags.time_reference)).toBe(expected[index]);
  }
  expect((await readAudio(`${paths[1]}.wav`)).timecodeRate).toEqual({
    numerator: 30_000,
    denominator: 1001,
    isDropFrame: true,
  });
});

test('AAC in a CAF loses the delay and padding that its packet table gives', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const adts = readFileSync(makeFiles(folder, ['-i', clickFile(folder, 0.25, 0.5)], ['a.aac'])[0]);
  const packets = [];
  for (let at = 0; at < adts.length; at += 7 + packets.at(-1).length)
    packets.push(adts.subarray(at + 7, at + ((adts.readUIntBE(at + 3, 3) >> 5) & 0x1fff)));
  const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const descriptor = (tag, ...parts) => bytesOf([tag, 128, 128, 128, bytesOf(...parts).length], ...parts);
  const decoderSetup = descriptor(4, [0x40, 0x15], Buffer.alloc(11), descriptor(5, [0x11, 0x90]));
  const counts = numbers('BE', [packets.length, 8], [24000, 8], [1024, 4], [1024 * packets.length - 25024, 4]);
  const path = saved(
    'a.caf',
    Buffer.from('caff\0\x01\0\0'),
    cafChunk('desc', bytesOf(doubleOf(48000), 'aac ', numbers('BE', [0, 8], [1024, 4], [2, 4], [0, 4]))),
    cafChunk('kuki', descriptor(3, [0, 0, 0], decoderSetup)),
    cafChunk('pakt', bytesOf(counts, ...packets.map(({ length }) => [128 | (length >> 7), length & 127]))),
    cafChunk('data', bytesOf([0, 0, 0, 0], ...packets)),
  );
  const { channels, frames } = await readAudio(path);
  expect([peakFrame(channels[0]), frames]).toEqual([12000, 24000]);
});
