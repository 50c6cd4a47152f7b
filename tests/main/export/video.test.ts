import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import {
  exportFile,
  ffmpeg,
  inOrder,
  largestDifference,
  readAudio,
  toneFile,
  tonesIn,
} from '../../support/audio-files.ts';
import { periphon, startCli } from '../../support/cli.ts';
import { deinterleave, tempFolder } from '../../support/files.ts';
import { clickFile, makeFiles, PICTURE_CODEC, peakFrame, pictureArgs } from '../../support/films.ts';
import { need } from '../../support/parts.ts';

function inspect(path) {
  const args = '-v error -of json -show_streams -show_format -show_chapters -show_packets -show_data_hash md5';
  const { streams, packets, ...rest } = JSON.parse(
    execFileSync('ffprobe', [...args.split(' '), path], { maxBuffer: 2 ** 26 }),
  );
  const ofType = (type) => streams.filter((stream) => stream.codec_type === type);
  return {
    ...rest,
    packets,
    audio: ofType('audio'),
    subtitles: ofType('subtitle'),
    video: packets.filter((packet) => packet.stream_index === 0),
  };
}

/** When ffmpeg plays the first audio track's click, after the first frame of the picture. */
function clickAfterPictureS(path, { video }) {
  const listing = `${path}.txt`;
  const samples = ffmpeg(
    ...['-copyts', '-i', path, ...'-map 0:a:0 -c:a pcm_f32le -f framecrc'.split(' '), listing],
    ...'-map 0:a:0 -af pan=mono|c0=c0 -f f32le -'.split(' '),
  );
  const firstFrame = Number(/^0, *(-?\d+)/m.exec(readFileSync(listing, 'utf8'))[1]);
  const pictureS = Math.min(...video.map((packet) => Number(packet.pts_time)));
  return (firstFrame + peakFrame(deinterleave(samples, 1)[0])) / 48_000 - pictureS;
}

function film(folder, outputs) {
  writeFileSync(join(folder, 'a.srt'), '1\n00:00:00,400 --> 00:00:00,900\nHello\n');
  const chapter = (start, title) => `[CHAPTER]\nTIMEBASE=1/10\nSTART=${start}\nEND=${start + 5}\ntitle=${title}\n`;
  writeFileSync(join(folder, 'a.txt'), `;FFMETADATA1\n${chapter(0, 'One')}${chapter(5, 'Two')}`);
  const inputs = [...pictureArgs(1.5), '-itsoffset', '0.3', '-i', clickFile(folder, 0.5, 1)];
  const shared = `${PICTURE_CODEC} -map 0 -map 1 -metadata:s:a:0 language=fra -timecode 10:00:00:00`;
  return makeFiles(
    folder,
    [...inputs, '-i', join(folder, 'a.srt'), '-i', join(folder, 'a.txt')],
    outputs.map((output) => output.replace(' ', ` ${shared} `)),
  );
}

test.for([
  ['mkv', '-c:a ac3', 'flac', 'aac'],
  ['mov', '-c:a pcm_s16le -c:s mov_text', 'pcm_s24le', 'eac3'],
  ['mp4', '-c:a aac -c:s mov_text', 'alac', 'opus'],
])(
  '%s keeps the picture, subtitles, chapters and timecode, and late sound stays in sync',
  async ([kind, options, lossless, lossy], context) => {
    need(context, 'ffmpeg');
    const folder = tempFolder();
    const [input] = film(folder, [`in.${kind} -map 2 ${options}`]);
    const before = inspect(input);
    const clickS = clickAfterPictureS(input, before);
    expect(clickS).toBeCloseTo(0.8, 2);
    for (const codec of ['lossless', lossy]) {
      const output = join(folder, `${codec}.${kind}`);
      const replaceAudio = codec === lossy;
      const { warnings } = await exportFile(input, output, { stages: ['upmix:centre=0'], codec, replaceAudio });
      const after = inspect(output);
      expect(warnings.filter((warning) => !/mono/.test(warning))).toEqual([]);
      expect(after.video.map((packet) => packet.data_hash)).toEqual(before.video.map((packet) => packet.data_hash));
      expect(Math.abs(clickAfterPictureS(output, after) - clickS)).toBeLessThan(0.001);
      expect(
        after.audio.map((track) => [
          track.codec_name,
          track.channel_layout?.slice(0, 3),
          track.tags.language,
          track.disposition.default,
        ]),
      ).toEqual([
        [replaceAudio ? lossy : lossless, '5.1', 'fra', 1],
        ...(replaceAudio ? [] : [[before.audio[0].codec_name, before.audio[0].channel_layout?.slice(0, 3), 'fra', 0]]),
      ]);
      expect(after.subtitles.map((track) => track.codec_name)).toEqual([before.subtitles[0].codec_name]);
      expect(after.chapters.map((chapter) => chapter.tags.title)).toEqual(['One', 'Two']);
      expect((await readAudio(output)).startTimeS).toBeCloseTo(36_000, 2.7);
    }
  },
);

test('Opus in MKV stays in sync, as the new sound and as an old track', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [input] = film(folder, ['in.mkv -map 2 -c:a libopus']);
  const [output, old] = [join(folder, 'out.mkv'), join(folder, 'old.mkv')];
  await exportFile(input, output, { codec: 'opus' });
  ffmpeg('-i', output, ...'-map 0:v -map 0:a:1 -c:v copy -c:a flac -copyts'.split(' '), old);
  const [clickS, ...copiesS] = [input, output, old].map((path) => clickAfterPictureS(path, inspect(path)));
  for (const copyS of copiesS) expect(Math.abs(copyS - clickS)).toBeLessThan(0.001);
});

test("an MKV keeps a phone's rotation, or says that it cannot", async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [input] = film(folder, ['in.mp4 -c:a aac']);
  const bytes = readFileSync(input);
  // The first track header's matrix, turned by 90°.
  for (const [at, value] of [
    [0, 0],
    [4, 0x10000],
    [12, -0x10000],
    [16, 0],
  ])
    bytes.writeInt32BE(value, bytes.indexOf('tkhd') + 44 + at);
  writeFileSync(input, bytes);
  const output = join(folder, 'out.mkv');
  const { warnings } = await exportFile(input, output);
  const isKept = /rotation=-?90/.test(execFileSync('ffprobe', ['-v', 'error', '-show_streams', output]));
  expect(warnings.some((warning) => /rotation/.test(warning))).toBe(!isKept);
});

test('another container converts what it cannot hold and says so, and a broadcast stays in sync', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [mkv, ts] = film(folder, ['in.mkv -map 2 -c:a wavpack', 'in.ts -c:a ac3']);
  const { warnings } = await exportFile(mkv, join(folder, 'a.mp4'));
  expect(warnings).toEqual([
    expect.stringMatching(/track 1 \(WAVPACK, fra\).*FLAC/),
    expect.stringMatching(/subtitles/),
  ]);
  const converted = inspect(join(folder, 'a.mp4'));
  expect([converted.audio.length, converted.subtitles.length]).toEqual([2, 1]);
  const output = join(folder, 'b.mkv');
  await exportFile(ts, output, { replaceAudio: true });
  expect(Math.abs(clickAfterPictureS(output, inspect(output)) - 0.8)).toBeLessThan(0.001);
});

test.for([
  ['7.1', 8, ['mov', 'mp4']],
  ['7.1.4', 12, ['mkv', 'mov']],
  ['9.1.6', 16, ['mkv', 'mov']],
])('%s is lossless, and every channel comes back on its own speaker', async ([layout, channels, kinds], context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const inputs = [...pictureArgs(0.5), '-guess_layout_max', '0', '-i', toneFile(folder, channels)];
  const [input] = makeFiles(folder, inputs, [`in.mkv ${PICTURE_CODEC} -c:a pcm_s24le`]);
  const original = await readAudio(input, layout);
  expect(tonesIn(original.channels)).toEqual(inOrder(channels));
  for (const kind of kinds) {
    await exportFile(input, join(folder, `out.${kind}`), { inputLayout: layout, replaceAudio: true });
    const copy = await readAudio(join(folder, `out.${kind}`));
    expect([copy.layout, copy.warnings, largestDifference(copy.channels, original.channels)], kind).toEqual([
      layout,
      [],
      0,
    ]);
  }
});

test('what cannot be written is refused before the work, and nothing is left or overwritten', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [input, prores] = makeFiles(
    folder,
    [...pictureArgs(0.5), '-i', toneFile(folder, 2)],
    [`in.mkv ${PICTURE_CODEC} -c:a flac`, 'in.mov -c:v prores -c:a pcm_s16le'],
  );
  const files = readdirSync(folder);
  const output = (kind) => join(folder, `out.${kind}`);
  for (const [from, to, options, message] of [
    [input, output('mkv'), { stages: ['upmix:layout=7.1'], codec: 'ac3' }, /AC-3 cannot hold 7\.1/],
    [input, output('mp4'), { stages: ['upmix:layout=7.1.4'] }, /MP4 cannot hold 7\.1\.4/],
    [input, output('mov'), { codec: 'opus' }, /MOV cannot hold Opus/],
    [input, output('mkv'), { codec: 'ac3', sampleRate: 96_000 }, /no sample rate of 96000/],
    [input, output('mkv'), { region: { startS: 0.1, endS: 0.2 } }, /region/],
    [input, input, { force: true }, /is an input/],
    [input, prores, {}, /exists already/],
    [prores, output('mp4'), {}, /cannot put the picture .*prores.* into MP4/],
    [join(folder, 'tones-2.wav'), output('mkv'), {}, /has no picture/],
  ])
    await expect(exportFile(from, to, options)).rejects.toThrow(message);
  const { status, stderr } = await periphon(['render', input, '-o', output('wav'), '--codec', 'aac']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('are for a video')]);
  expect(readdirSync(folder)).toEqual(files);
});

test('a mix is laid back to the picture of a muted stem, and versions and albums are videos too', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const inputs = [...pictureArgs(1), '-i', clickFile(folder, 0.2, 1)];
  const [a, b] = makeFiles(folder, inputs, [`a.mkv ${PICTURE_CODEC} -c:a flac`, `b.mkv ${PICTURE_CODEC} -c:a flac`]);
  const pictureOf = (path) => inspect(path).video.map((packet) => packet.data_hash);
  const picture = pictureOf(a);
  const expectClickAt = (name, timeS) => {
    const path = join(folder, name);
    expect(pictureOf(path), name).toEqual(picture);
    expect(Math.abs(clickAfterPictureS(path, inspect(path)) - timeS), name).toBeLessThan(0.001);
  };
  const sources = [
    { kind: 'file', id: 'sound', path: clickFile(folder, 0.9, 1.5) },
    { kind: 'file', id: 'film', path: a, startS: 0.5, mute: true },
  ];
  const project = join(folder, 'mix.periphon');
  writeFileSync(project, JSON.stringify({ format: 'periphon-project', version: 2, mode: 'mix', sources }));
  const [mix, album] = await Promise.all([
    periphon(['render', project, '-o', join(folder, 'mix.mkv'), '--also-fold-down']),
    periphon(['render', a, b, '--album', '--format', 'mov', '-o', join(folder, 'album')]),
  ]);
  expect(mix.stderr).toContain('starts 0.500 s before "a.mkv"');
  expect(album.status, album.stderr).toBe(0);
  expectClickAt('mix.mkv', 0.4);
  expectClickAt('mix.fold-down.mkv', 0.4);
  expectClickAt('album/b.mov', 0.2);
});

test('a cancelled video leaves no file', async (context) => {
  need(context, 'ffmpeg');
  const [from, to] = [tempFolder(), tempFolder()];
  const inputs = [...pictureArgs(600, '1'), '-f', 'lavfi', '-i', 'sine=r=8000:d=600'];
  const [input] = makeFiles(from, inputs, [`in.mkv ${PICTURE_CODEC} -c:a pcm_s16le -ac 2`]);
  const { child, ended } = startCli([
    'render',
    input,
    '-o',
    join(to, 'out.mov'),
    '--stage',
    'upmix',
    '--rate',
    '96000',
  ]);
  const isWriting = () => expect(statSync(join(to, readdirSync(to)[0])).size).toBeGreaterThan(2 ** 23);
  await vi.waitFor(isWriting, { timeout: 60_000, interval: 20 });
  child.kill('SIGINT');
  await ended;
  expect(readdirSync(to)).toEqual([]);
});

test('sound stays beside its picture in the file, however far apart the subtitles are', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  writeFileSync(join(folder, 'a.srt'), '1\n00:00:00,400 --> 00:00:00,900\nA\n\n2\n00:00:58,000 --> 00:00:59,000\nB\n');
  const inputs = [...pictureArgs(60, '5'), '-f', 'lavfi', '-i', 'sine=r=8000:d=60', '-i', join(folder, 'a.srt')];
  const [input] = makeFiles(folder, inputs, [`in.mkv ${PICTURE_CODEC} -c:a flac`]);
  await exportFile(input, join(folder, 'out.mkv'));
  let [pictureS, leadS] = [0, 0];
  for (const { stream_index, pts_time } of inspect(join(folder, 'out.mkv')).packets) {
    if (stream_index === 0) pictureS = Number(pts_time);
    if (stream_index === 1) leadS = Math.max(leadS, Math.abs(pictureS - Number(pts_time)));
  }
  expect(leadS).toBeLessThan(3);
});
