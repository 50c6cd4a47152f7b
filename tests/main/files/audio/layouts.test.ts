import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../../dsp/core/layouts.ts';
import { storedFromMask } from '../../../../main/files/audio/channel-order.ts';
import { describeInputs } from '../../../../main/files/audio/expand.ts';
import {
  exportFile,
  ffmpeg,
  ffprobe,
  inOrder,
  readAudio,
  toneFile,
  tones,
  tonesIn,
} from '../../../support/audio-files.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../../support/files.ts';
import { need } from '../../../support/parts.ts';

test.for([
  [0x1, 1, '1.0'],
  [0xb, 3, '2.1'],
  [0x107, 4, 'lcrs'],
  [0x603, 4, 'quad'],
  [0x37, 5, '5.0'],
  [0x3f, 6, '5.1'],
  [0x13f, 7, '6.1'],
  [0x503f, 8, '5.1.2'],
  [0x2d03f, 10, '5.1.4'],
  [0x563f, 10, '7.1.2'],
  [0xff, 8, 'L+R+C+LFE+Lc+Rc+Ls+Rs'],
  [0x3f, 2, '2.0'],
  [0x3, 6, undefined],
])('mask %i on %i channels is %s', ([mask, channels, name]) => {
  expect(storedFromMask(mask, channels)?.layout.name).toBe(name);
});

/** ffmpeg's speakers for each of its names that we can meet. Newer versions name more layouts. */
const FFMPEG_SPEAKERS = {
  '1.0': 'FC',
  '2.0': 'FL+FR',
  '3.0': 'FL+FR+FC',
  quad: 'FL+FR+BL+BR',
  '5.0': 'FL+FR+FC+SL+SR',
  '5.1': 'FL+FR+FC+LFE+SL+SR',
  '6.1': 'FL+FR+FC+LFE+BC+SL+SR',
  '7.1': 'FL+FR+FC+LFE+BL+BR+SL+SR',
  '5.1.2': 'FL+FR+FC+LFE+SL+SR+TFL+TFR',
  '5.1.4': 'FL+FR+FC+LFE+SL+SR+TFL+TFR+TBL+TBR',
  '7.1.2': 'FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR',
  '7.1.4': 'FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR',
};

test('ffprobe reads back each exported layout that has a mask', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const table = ffmpeg('-layouts').toString();
  const named = new Map([...table.matchAll(/^(\S+) +([A-Z+\d]+)$/gm)].map(([, name, speakers]) => [name, speakers]));
  const cases = [
    ...Object.keys(FFMPEG_SPEAKERS).map((name) => [name, 'wav']),
    ['5.1.2', 'flac'],
    ['7.1', 'flac'],
    ['7.1.4', 'aiff'],
  ];
  for (const [name, extension] of cases) {
    const output = join(folder, `${name}.${extension}`);
    await exportFile(toneFile(folder, parseLayout(name).speakers.length, 0.01), output, { inputLayout: name });
    const probed = ffprobe(output).channel_layout;
    expect(named.get(probed) ?? /\((.*)\)/.exec(probed)?.[1], output).toBe(FFMPEG_SPEAKERS[name]);
  }
});

test('every layout comes back from every format, in every order', async () => {
  const folder = tempFolder();
  for (const { name, speakers } of [
    ...STANDARD_LAYOUTS,
    parseLayout('L+R+Side@100+High@45/30'),
    parseLayout('L@20+R@-20'),
  ]) {
    const input = toneFile(folder, speakers.length, 0.2);
    for (const extension of speakers.length > 8 ? ['wav', 'aiff'] : ['wav', 'aiff', 'flac']) {
      for (const order of ['wav', 'film', 'atmos']) {
        const output = join(folder, `out.${extension}`);
        await exportFile(input, output, { inputLayout: name, order, force: true });
        const { layout, channels, warnings } = await readAudio(output);
        expect([layout, tonesIn(channels), warnings], `${extension} ${order}`).toEqual([
          name,
          inOrder(speakers.length),
          [],
        ]);
      }
    }
  }
});

test('film order is L C R Ls Rs LFE in the file, and can be declared for a file that does not say so', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const film = join(folder, 'film.wav');
  await exportFile(toneFile(folder, 6), film, { order: 'film' });
  const stored = ffmpegDecode(film, 6);
  expect(tonesIn(stored)).toEqual([0, 2, 1, 4, 5, 3]);
  const bare = writeFloatWav(join(folder, 'bare.wav'), stored);
  for (const path of [bare, film]) {
    for (const text of ['5.1:film', 'film', 'L+C+R+Ls+Rs+LFE'])
      expect(tonesIn((await readAudio(path, text)).channels), text).toEqual(inOrder(6));
  }
});

test('with no mask the usual layout is assumed and said, unless one is given', async () => {
  const path = toneFile(tempFolder(), 4);
  expect(await readAudio(path)).toMatchObject({
    layout: 'quad',
    layoutAssumed: true,
    warnings: [expect.stringMatching(/quad.*assumed/)],
  });
  expect(await readAudio(path, 'lcrs')).toMatchObject({ layout: 'lcrs', layoutAssumed: false, warnings: [] });
  await expect(readAudio(path, '5.1')).rejects.toThrow(/has 4 channels, but the input layout 5.1 has 6/);
});

test('mono files named for their speakers open as one source, and count once in a folder', async () => {
  const folder = tempFolder();
  const signals = tones(8);
  for (const [index, name] of 'L R C LFE Lsr Rsr Lss Rss'.split(' ').entries())
    writeFloatWav(join(folder, `My Mix.${name}.wav`), [
      name === 'C' ? signals[index].subarray(0, 9000) : signals[index],
    ]);
  const set = await readAudio(join(folder, 'My Mix.C.wav'));
  expect([set.name, set.layout, set.frames, tonesIn(set.channels)]).toEqual(['My Mix.wav', '7.1', 24000, inOrder(8)]);
  expect(set.warnings.join()).toMatch(/differ in length/);
  expect(await readAudio(join(folder, 'My Mix.C.wav'), 'mono')).toMatchObject({ layout: '1.0', frames: 9000 });
  for (const name of ['Wide_L.wav', 'Wide_R.wav', '.hidden.wav']) writeFloatWav(join(folder, name), tones(2));
  writeFileSync(join(folder, 'notes.txt'), 'take 2');
  mkdirSync(join(folder, 'older.wav'));
  expect((await describeInputs([folder], () => false)).map(({ path }) => basename(path))).toEqual([
    'My Mix.L.wav',
    'Wide_L.wav',
    'Wide_R.wav',
  ]);
});

test.for(['wav', 'flac'])(
  'a split %s export is one mono file for each speaker, and reopens as a set',
  async (format) => {
    const [input, folder] = [toneFile(tempFolder(), 16), tempFolder()];
    const { files } = await exportFile(input, join(folder, `Mix.${format}`), { split: true, inputLayout: '9.1.6' });
    expect(readdirSync(folder).sort()).toEqual(
      parseLayout('9.1.6')
        .speakers.map(({ name }) => `Mix.${name}.${format}`)
        .sort(),
    );
    const { layout, channels } = await readAudio(files[5]);
    expect([layout, tonesIn(channels)]).toEqual(['9.1.6', inOrder(16)]);
  },
);
