import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exportOptionsSchema } from '../../../main/api/schemas/export.ts';
import { listJobs } from '../../../main/export/jobs.ts';
import { renderJob } from '../../../main/export/render.ts';
import { readWaveform } from '../../../main/export/waveform.ts';
import { aiffTagChunks } from '../../../main/files/tags/aiff.ts';
import { readFfmetadata } from '../../../main/files/tags/ffmpeg.ts';
import { flacComments, flacPictures } from '../../../main/files/tags/flac.ts';
import { writeId3 } from '../../../main/files/tags/id3-write.ts';
import { readTags } from '../../../main/files/tags/read-tags.ts';
import { emptyTags } from '../../../main/files/tags/tags.ts';
import { wavTagChunks } from '../../../main/files/tags/wav.ts';
import { exportFile, ffmpeg, toneFile } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { caf, cafChunk, doubleOf } from '../../support/containers.ts';
import { tempFolder } from '../../support/files.ts';
import { mendOggChecksums, mutations } from '../../support/mutations.ts';
import { need } from '../../support/parts.ts';

const tagsIn = (path, sampleRate = 48000) => readTags({ files: [{ path }], sampleRate });
const textIn = async (path) => Object.fromEntries((await tagsIn(path)).text);
const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const le = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const be = (...values) => le(...values).swap32();
const chunk = (id, ...parts) => {
  const body = bytesOf(...parts);
  return bytesOf(id, le(body.length), body, Buffer.alloc(body.length % 2));
};

/** A WAV of one second, with these chunks after its audio. */
function wavWith(folder, ...chunks) {
  const path = toneFile(folder, 2, 1);
  const bytes = bytesOf(readFileSync(path), ...chunks);
  bytes.writeUInt32LE(bytes.length - 8, 4);
  writeFileSync(path, bytes);
  return path;
}

const CUES = [
  chunk('cue ', le(3), ...[4800, 24000, 30001].map((frame, id) => bytesOf(le(id, frame), 'data', le(0, 0, frame)))),
  chunk('LIST', 'adtl', chunk('labl', le(1), 'Caf\xe9 \x96 1\0'), chunk('ltxt', le(2, 12000), 'rgn ', le(0, 0))),
];

const TEXT = { TITLE: 'Été = 夏; #1', ARTIST: 'AC/DC', ALBUM: 'B', TRACKNUMBER: '3', TRACKTOTAL: '12', GENRE: 'Jazz' };

/** Files that ffmpeg tags, each with two chapters and, where it can write one, a cover. */
function taggedFiles(folder, names) {
  const [cover, list] = [join(folder, 'cover.png'), join(folder, 'list.txt')];
  const chapter = (ms, name) => `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${ms}\nEND=${ms + 250}\ntitle=${name}\n`;
  const text =
    'title=Été \\= 夏\\; \\#1\nartist=AC/DC\nalbum=B\ntrack=3/12\ngenre=Jazz\nalbum_artist=Many\ncomment=Hello';
  writeFileSync(
    list,
    `;FFMETADATA1\n${text}\nREPLAYGAIN_TRACK_GAIN=-3.1 dB\n${chapter(0, 'One')}${chapter(250, 'Two')}`,
  );
  ffmpeg('-f', 'lavfi', '-i', 'testsrc=s=24x16', '-frames:v', '1', cover);
  const outputs = names.map((name) => name.split(' '));
  const picture = (name) => {
    if (name.endsWith('mka')) return ['-attach', cover, '-metadata:s:t', 'mimetype=image/png'];
    return /ogg|opus/.test(name) ? [] : ['-map', '2', '-c:v', 'copy', '-disposition:v', 'attached_pic'];
  };
  ffmpeg(
    ...[toneFile(folder, 2), list, cover].flatMap((path) => ['-i', path]),
    ...outputs.flatMap(([name, ...options]) => [
      '-map',
      '0',
      '-map_metadata',
      '1',
      ...picture(name),
      ...options,
      join(folder, name),
    ]),
  );
  return { paths: outputs.map(([name]) => join(folder, name)), cover: readFileSync(cover) };
}

function probe(path) {
  const args = ['-v', 'error', '-of', 'json', '-show_streams', '-show_format', '-show_chapters', path];
  const { streams, format, chapters } = JSON.parse(execFileSync('ffprobe', args).toString());
  return {
    tags: Object.fromEntries(Object.entries(format.tags).map(([name, value]) => [name.toLowerCase(), value])),
    pictures: streams.slice(1).map(({ width, height }) => [width, height]),
    chapters: chapters.map(({ start_time, tags }) => [Number(start_time), tags?.title]),
  };
}

test('tags, chapters and the cover of every kind of source reach WAV, AIFF and FLAC', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  // ffmpeg 5 writes no chapters to Vorbis by itself.
  const chapters = ['000=00:00:00.000', '000NAME=One', '001=00:00:00.250', '001NAME=Two'];
  const vorbis = ['a.ogg -map_chapters -1', ...chapters.map((text) => `-metadata CHAPTER${text}`)].join(' ');
  const names = ['a.mp3', 'b.mp3 -id3v2_version 3', vorbis, 'a.opus', 'a.m4a', 'a.mka', 'a.aiff -write_id3v2 1'];
  const { paths, cover } = taggedFiles(folder, names);
  for (const [index, path] of paths.entries()) {
    let last = path;
    for (const extension of ['wav', 'aiff', 'flac']) {
      const output = join(folder, `${index}.${extension}`);
      await exportFile(last, output);
      last = output;
      if (index > 0) continue;
      const { tags, pictures, chapters } = probe(output);
      expect([tags, pictures], output).toMatchObject([{ title: TEXT.TITLE, artist: 'AC/DC', album: 'B' }, [[24, 16]]]);
      // ffmpeg does not read an AIFF's markers.
      if (extension !== 'aiff') expect(chapters.flat(), output).toEqual([0, 'One', 0.25, 'Two']);
    }
    const { text, pictures, markers } = await tagsIn(last);
    expect(Object.fromEntries(text), path).toMatchObject({ ...TEXT, ALBUMARTIST: 'Many', COMMENT: 'Hello' });
    expect(text.join(), path).not.toMatch(/Lav[fc]|BRAND/);
    expect(pictures, path).toMatchObject(/ogg|opus/.test(path) ? [] : [{ mimeType: 'image/png', data: cover }]);
    expect(markers, path).toMatchObject([{ name: 'One' }, { name: 'Two', timeS: expect.closeTo(0.25, 2) }]);
  }
});

test('ReplayGain stays in a plain copy, and goes with a warning when the sound changes', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const { paths, cover } = taggedFiles(folder, ['tagged.flac']);
  const output = join(folder, 'out.flac');
  const plain = await exportFile(paths[0], output);
  expect([plain.warnings, await textIn(output)]).toMatchObject([[], { ...TEXT, REPLAYGAIN_TRACK_GAIN: '-3.1 dB' }]);
  const changes = [{ stages: ['gain:gainDb=-6'] }, { loudnessLufs: -30 }, { region: { startS: 0.1, endS: 0.3 } }];
  for (const change of changes) {
    const { warnings } = await exportFile(paths[0], output, { ...change, force: true });
    expect(warnings).toContainEqual(expect.stringMatching(/^Not carried over from "tagged.flac": ReplayGain/));
    expect(readFileSync(output).includes('REPLAYGAIN')).toBe(false);
    expect(readFileSync(output).includes(cover)).toBe(true);
  }
  await exportFile(paths[0], output, { stripTags: true, force: true });
  expect(await tagsIn(output)).toEqual(emptyTags());
});

test('markers move with the rate and the region, to the frame, in every format', async () => {
  const folder = tempFolder();
  const source = wavWith(folder, ...CUES, chunk('smpl', le(0)));
  for (const extension of ['wav', 'aiff', 'flac']) {
    const output = join(folder, `out.${extension}`);
    const { warnings } = await exportFile(source, output, { sampleRate: 96000, region: { startS: 0.25, endS: 0.75 } });
    const { markers } = await tagsIn(output, 96000);
    const frames = markers.map(({ timeS, durationS = 0 }) => [timeS, durationS].map((s) => Math.round(96000 * s)));
    expect(frames.flat(), output).toEqual([24000, 0, 36002, extension === 'aiff' ? 0 : 11998]);
    expect(markers[0].name).toBe('Café – 1');
    expect(warnings).toEqual([
      expect.stringMatching(extension === 'aiff' ? /loops; the markers' lengths/ : /loops\.$/),
    ]);
  }
  expect(readFileSync(join(folder, 'out.wav')).includes(bytesOf('data', le(0, 0, 24000)))).toBe(true);
  expect(readFileSync(join(folder, 'out.aiff')).includes(bytesOf('\0\x02\0\x01', be(24000)))).toBe(true);
});

test("the window gets a source's markers, and a job adds its own", async () => {
  const folder = tempFolder();
  const [path, output] = [wavWith(folder, ...CUES), join(folder, 'out.wav')];
  const chunks = [];
  await readWaveform({ id: 'a', path }, (chunk) => chunks.push(chunk));
  expect(chunks.at(-1).finished.markers[1]).toEqual({ timeS: 0.5, name: 'Café – 1' });
  const [job] = await listJobs({
    inputs: [{ path }],
    output,
    chain: [],
    region: null,
    options: exportOptionsSchema.parse({}),
  });
  const markers = [0.2, 0.5, 7].map((timeS) => ({ timeS, name: `At ${timeS}` }));
  await renderJob({ ...job, markers }, () => {});
  expect((await tagsIn(output)).markers.map(({ name }) => name)).toEqual(['', 'At 0.2', 'At 0.5', '']);
});

test('tags and markers pass through a pipe, and the text of bext reaches FLAC', async () => {
  const folder = tempFolder();
  const bext = chunk('bext', 'Scene 4'.padEnd(602, '\0'));
  const source = wavWith(folder, ...CUES, bext, chunk('LIST', 'INFO', chunk('INAM', 'Odd\0'), chunk('IPRT', '7\0')));
  const output = join(folder, 'out.flac');
  const { bytes } = await periphon(['render', source, '-o', '-']);
  await periphon(['render', '-', '-o', output], { input: bytes });
  expect(await textIn(output)).toEqual({ TITLE: 'Odd', TRACKNUMBER: '7', BWF_DESCRIPTION: 'Scene 4' });
  expect((await tagsIn(output)).markers).toHaveLength(3);
});

const id3 = (version, flags, body) =>
  bytesOf('ID3', [version, 0, flags, 0, 0, body.length >> 7, body.length & 127], body);
const frame = (id, body) =>
  bytesOf(id, id.length === 3 ? be(body.length).subarray(1) : bytesOf(be(body.length), '\0\0'), body);
const MPEG = bytesOf('\xff\xfb', Buffer.alloc(200));
const APE_ITEM = bytesOf(le(3, 0), 'Album\0A\0B');
const ID3V1 = bytesOf('TAG', ...['Cut', 'Who'].map((text) => text.padEnd(30)), Buffer.alloc(62), [0, 9, 8]);
const CUE_TRACK = (frame, number) => bytesOf(be(0, frame), [number], Buffer.alloc(26), [1], be(0, 0), '\x01\0\0\0');
const CUE_SHEET = bytesOf(Buffer.alloc(395), [3], CUE_TRACK(0, 1), CUE_TRACK(24000, 2), CUE_TRACK(48000, 170));
const flacWith = (type, block) => bytesOf('fLaC', [0x80 + type], be(block.length).subarray(1), block);
const comments = (...texts) => bytesOf(le(0, texts.length), ...texts.flatMap((text) => [le(text.length), text]));

/** The forms that ffmpeg does not write, built from their specifications, and what each holds. */
const cafMarker = (frame, id) => bytesOf(be(0), doubleOf(frame), be(id, 0, 0, 0));
const RARE_FORMS = [
  [
    bytesOf(
      caf([new Float32Array(2)]),
      cafChunk('info', bytesOf(be(3), 'title\0Caf\xc3\xa9\0track number\x003\0nominal bit rate\x001\0')),
      cafChunk('mark', bytesOf(be(0, 1), cafMarker(12000, 7))),
      cafChunk('regn', bytesOf(be(0, 1, 8, 0, 2), cafMarker(24000, 0), cafMarker(36000, 0))),
      cafChunk('strg', bytesOf(be(2, 7, 0, 0, 8, 0, 4), 'Hit\0Verse\0')),
    ),
    {
      text: [
        ['TITLE', 'Café'],
        ['TRACKNUMBER', '3'],
      ],
      markers: [
        { timeS: 0.25, name: 'Hit' },
        { timeS: 0.5, durationS: 0.25, name: 'Verse' },
      ],
    },
  ],
  [
    bytesOf(
      id3(2, 0, bytesOf(frame('TT2', '\0Old'), frame('TCO', '\0(17)'), frame('PIC', '\0JPG\x03\0\xff\xd8\xff'))),
      MPEG,
    ),
    {
      text: [
        ['TITLE', 'Old'],
        ['GENRE', 'Rock'],
      ],
      pictures: [{ kind: 3, mimeType: 'image/jpeg' }],
    },
  ],
  [
    bytesOf(
      id3(
        3,
        0x80,
        bytesOf(
          'TIT2',
          be(5),
          '\0\0\x01\xff\0\xfeA\0',
          frame('TYER', '\x001999'),
          frame('TDAT', '\x003112'),
          frame('POPM', 'a\0\x01'),
        ),
      ),
      MPEG,
    ),
    {
      text: [
        ['TITLE', 'A'],
        ['DATE', '1999-12-31'],
      ],
      leftOut: new Set(['the rating']),
    },
  ],
  [
    bytesOf(
      id3(4, 0, frame('TIT2', '\x03Whole')),
      MPEG,
      APE_ITEM,
      'APETAGEX',
      le(2000, APE_ITEM.length + 32, 1, 0, 0, 0),
      ID3V1,
    ),
    {
      text: [
        ['TITLE', 'Whole'],
        ['ALBUM', 'A'],
        ['ALBUM', 'B'],
        ['ARTIST', 'Who'],
        ['TRACKNUMBER', '9'],
        ['GENRE', 'Jazz'],
      ],
    },
  ],
  [flacWith(5, CUE_SHEET), { markers: [{ timeS: 0 }, { timeS: 0.5, name: 'Track 2' }] }],
  [
    flacWith(
      4,
      comments('cuesheet=TITLE "All"\n TRACK 01 AUDIO\n  TITLE "First"\n  INDEX 01 01:02:15', 'COVERART=R0lGOA=='),
    ),
    { markers: [{ timeS: 62.2, name: 'First' }], pictures: [{ mimeType: 'image/gif' }] },
  ],
  [
    bytesOf(
      'RF64',
      le(-1),
      'WAVE',
      chunk('ds64', le(0, 0, 2, 0)),
      'data',
      le(-1),
      '\0\0',
      chunk('r64m', le(1, 0, 3, 0, 0, 0, 0), 'Late'.padEnd(292, '\0')),
    ),
    { markers: [{ timeS: (3 * 2 ** 32) / 48000, name: 'Late' }] },
  ],
  [
    bytesOf('FORM', be(0), 'AIFFNAME', be(3), 'Odd\0COMT', be(12), '\0\x01', be(0), '\0\0\0\x02Hi'),
    {
      text: [
        ['TITLE', 'Odd'],
        ['COMMENT', 'Hi'],
      ],
    },
  ],
];

test('old and rare forms of tag are read', async () => {
  const path = join(tempFolder(), 'rare');
  for (const [bytes, expected] of RARE_FORMS) {
    writeFileSync(path, bytes);
    expect(await tagsIn(path)).toMatchObject({ leftOut: new Set(), ...expected });
  }
});

test('what is too large for FLAC is named, and a damaged tag does not stop an export', async () => {
  const folder = tempFolder();
  const pictures = [{ kind: 3, mimeType: 'image/png', description: '', data: Buffer.alloc(2 ** 24) }];
  const large = writeId3({ ...emptyTags(), pictures });
  const source = wavWith(folder, chunk('cue ', le(9)), chunk('id3 ', large));
  const { warnings } = await exportFile(source, join(folder, 'out.flac'));
  expect(warnings).toEqual([expect.stringMatching(/damaged tags; pictures past FLAC's limit of 16 MB each\.$/)]);
});

test('mutated tags of every format are read or left out, and what is read can be written', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const { paths } = taggedFiles(folder, ['a.mp3', 'b.mp3 -id3v2_version 3', 'a.opus']);
  for (const extension of ['wav', 'aiff', 'flac']) {
    paths.push(join(folder, `own.${extension}`));
    await exportFile(paths[0], paths.at(-1));
  }
  const list = readFileSync(join(folder, 'list.txt'));
  const path = join(folder, 'mutant');
  for (const original of [
    ...paths.map((each) => readFileSync(each).subarray(0, 2000)),
    ...RARE_FORMS.map(([bytes]) => bytes),
    list,
  ]) {
    // The signature stays, so that the file does not go to ffmpeg.
    const keptBytes = /^(RIFF|RF64|FORM|caff)/.test(original.toString('latin1', 0, 4))
      ? 12
      : original[0] === 0x4f
        ? 47
        : 4;
    const property = fc.asyncProperty(mutations(original, keptBytes), async (bytes) => {
      mendOggChecksums(bytes);
      writeFileSync(path, bytes);
      const tags = original === list ? emptyTags() : await tagsIn(path);
      if (original === list) readFfmetadata(tags, bytes.toString());
      const written = [wavTagChunks(tags, 48000), aiffTagChunks(tags, 48000), flacComments(tags), flacPictures(tags)];
      expect(written.flat().reduce((sum, { length }) => sum + length, 0)).toBeLessThan(20 * bytes.length + 1000);
      for (const { timeS } of tags.markers) expect(timeS).toBeGreaterThanOrEqual(0);
    });
    await fc.assert(property, { seed: 8, numRuns: Number(process.env.PERIPHON_FUZZ_RUNS ?? 50) });
  }
});
