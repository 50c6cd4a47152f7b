import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { channelNames } from '../../../../dsp/core/layouts.ts';
import { analyzeFile } from '../../../../main/export/analysis.ts';
import { describeInputs } from '../../../../main/files/audio/expand.ts';
import {
  exportFile,
  ffmpeg,
  ffprobe,
  inOrder,
  largestDifference,
  readAudio,
  toneFile,
  tones,
  tonesIn,
} from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { aiff, caf, cafChunk, chunk, coreAudioLayout, ixml, saved, wav } from '../../../support/containers.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { levelDb } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';
import { sine } from '../../../support/signals.ts';

const short = (count) => tones(count, 0.2);
/** Without any decoding to speakers. */
const readStored = (path, inputLayout) => readAudio(path, inputLayout, { decodeTo: 'none' });

/** The speaker that each channel of the file went to. */
function speakersOf({ layout, channels }) {
  const places = tonesIn(channels);
  return places.map((_, tone) => channelNames(parseLayout(layout))[places.indexOf(tone)]).join(' ');
}

const nuendo = (labels) => ({ before: [ixml('FUNCTION', labels.replaceAll(' ', '-GENERIC,'))] });
const named = (labels) => ({ before: [ixml('NAME', labels)] });
const FILM = coreAudioLayout({ tag: 123, count: 6 });
const DOLBY_9_1_6 = 'L R C LFE Ls Rs Lb Rb Lw Rw Ltf Rtf Ltm Rtm Ltb Rtb';

test.for([
  ['a CAF layout tag', '5.1', 'L C R Ls Rs LFE', (rows) => caf(rows, { layout: FILM })],
  [
    'a little-endian 24-bit CAF of unknown size',
    '5.1',
    'L C R Ls Rs LFE',
    (rows) => caf(rows, { layout: FILM, endian: 'LE', bytes: 3, dataBytes: -1 }),
  ],
  [
    'CAF channel labels',
    '7.1',
    'C L R Lb Rb Ls Rs LFE',
    (rows) => caf(rows, { layout: coreAudioLayout({ labels: [3, 1, 2, 33, 34, 5, 6, 4] }) }),
  ],
  [
    'an AIFF layout tag',
    '6.1',
    'C L R Ls Rs Cs LFE',
    (rows) => aiff(rows, { before: [chunk('CHAN', coreAudioLayout({ tag: 142, count: 7 }), 12, 'BE')] }),
  ],
  [
    "Nuendo's functions",
    '7.1.2',
    'L R C LFE Lb Rb Ls Rs Ltm Rtm',
    (rows) => wav(rows, { mask: 0x63f, ...nuendo('L R C LFE Ls Rs Sl Sr Tsl Tsr') }),
  ],
  [
    "Nuendo's functions with no mask",
    '9.1.6',
    'L R C LFE Lb Rb Lw Rw Ls Rs Ltf Rtf Ltb Rtb Ltm Rtm',
    (rows) => wav(rows, nuendo('L R C LFE Ls Rs Lc Rc Sl Sr Tl Tr Trl Trr Tsl Tsr')),
  ],
  [
    'wides on the front-of-centre bits',
    '9.1.4',
    'L R C LFE Lb Rb Lw Rw Ls Rs Ltf Rtf Ltb Rtb',
    (rows) => wav(rows, { mask: 0x2d6ff }),
  ],
  [
    'track names with a stem',
    '5.1',
    'L C R Ls Rs LFE',
    (rows) => wav(rows, named('Mix L,Mix C,Mix R,Mix Ls,Mix Rs,Mix LFE')),
  ],
  [
    'long track names',
    'quad',
    'Ls Rs L R',
    (rows) => wav(rows, named('Left Surround,Right Surround,Front Left,Front Right')),
  ],
])('%s gives %s, with no warning', async ([, layout, speakers, build]) => {
  const audio = await readAudio(saved('a', build(short(speakers.split(' ').length))));
  expect([audio.layout, speakersOf(audio), audio.warnings]).toEqual([layout, speakers, []]);
});

test.for([
  [0x63f, '7.1.2', 'L R C LFE Lb Rb Ls Rs Ltm Rtm'],
  [0x63f, '7.1.4', 'L R C LFE Lb Rb Ls Rs Ltf Rtf Ltb Rtb'],
  [0x60f, '5.1.2', 'L R C LFE Ls Rs Ltf Rtf'],
  [0x2d63f, '9.1.6', 'L R C LFE Lb Rb Ls Rs Ltf Rtf Ltb Rtb Lw Rw Ltm Rtm'],
  [0x33, '5.1', 'L R Ls Rs C LFE'],
  [0x3, '5.1', 'L R C LFE Ls Rs'],
  [0, '9.1.6', DOLBY_9_1_6],
])('mask %i leaves some channels of %s unlabelled, so it is assumed and said', async ([mask, layout, speakers]) => {
  const audio = await readAudio(saved('a.wav', wav(short(speakers.split(' ').length), { mask })));
  expect([audio.layout, speakersOf(audio)]).toEqual([layout, speakers]);
  expect(audio.warnings).toEqual([expect.stringContaining(`(${speakers}) is assumed`)]);
});

test('Atmos order is written, declared, and read back, and our own order stays the default', async () => {
  const folder = tempFolder();
  const [input, atmos, ours] = [toneFile(folder, 16, 0.2), join(folder, 'atmos.wav'), join(folder, 'ours.wav')];
  const options = { inputLayout: '9.1.6' };
  expect((await exportFile(input, atmos, { ...options, order: 'atmos' })).warnings).toEqual([]);
  const names = channelNames(parseLayout('9.1.6'));
  const stored = (await readAudio(atmos, 'tracks')).channels;
  expect(
    tonesIn(stored)
      .map((place) => names[place])
      .join(' '),
  ).toBe(DOLBY_9_1_6);
  for (const text of ['atmos', '9.1.6:atmos']) expect(speakersOf(await readAudio(input, text))).toBe(DOLBY_9_1_6);
  expect(speakersOf(await readAudio(toneFile(folder, 12), 'atmos'))).toBe('L R C LFE Ls Rs Lb Rb Ltf Rtf Ltb Rtb');
  expect((await exportFile(input, ours, options)).warnings).toEqual([expect.stringMatching(/--order atmos/)]);
  for (const text of [null, 'tracks']) expect(tonesIn((await readAudio(ours, text)).channels)).toEqual(inOrder(16));
});

test('surrounds can be written as backs, which Opus encodes, and film-order FLAC gets a warning', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const write = (name, options) =>
    exportFile(toneFile(folder, 6), join(folder, name), { inputLayout: '5.1', ...options });
  for (const name of ['a.wav', 'a.flac', 'a.aiff']) {
    expect((await write(name, { surrounds: 'back' })).warnings).toEqual([]);
    expect([ffprobe(join(folder, name)).channel_layout, (await readAudio(join(folder, name))).layout]).toEqual([
      '5.1',
      '5.1',
    ]);
  }
  const bytes = readFileSync(join(folder, 'a.wav'));
  expect(bytes.readUInt32LE(bytes.indexOf('fmt ') + 28)).toBe(0x3f);
  ffmpeg('-i', join(folder, 'a.wav'), '-c:a', 'libopus', join(folder, 'a.opus'));
  expect(tonesIn((await readAudio(join(folder, 'a.opus'))).channels)).toEqual(inOrder(6));
  expect((await write('film.flac', { order: 'film' })).warnings).toEqual([
    expect.stringMatching(/film order.*wrong speakers/),
  ]);
  expect((await write('film.wav', { order: 'film', surrounds: 'back' })).warnings).toEqual([
    expect.stringMatching(/no effect/),
  ]);
});

/** A source 30° to the left and 20° up. Each FuMa channel is Furse and Malham's own formula. */
function encodings() {
  const [a, e] = [Math.PI / 6, Math.PI / 9];
  const { sin, cos, sqrt } = Math;
  const [s, c] = [sin(e), cos(e)];
  const both = (gain, m) => [gain * cos(m * a), gain * sin(m * a)];
  const fuma = [
    Math.SQRT1_2,
    ...both(c, 1),
    s,
    (3 * s * s - 1) / 2,
    ...both(sin(2 * e), 1),
    ...both(c * c, 2),
    (s * (5 * s * s - 3)) / 2,
    ...both(sqrt(135 / 256) * c * (5 * s * s - 1), 1),
    ...both(sqrt(27 / 4) * s * c * c, 2),
    ...both(c ** 3, 3),
  ];
  // SN3D, from the associated Legendre functions of each order, for m from 0.
  const sizes = [
    [1],
    [s, c],
    [(3 * s * s - 1) / 2, sqrt(3) * s * c, (sqrt(3) / 2) * c * c],
    [(s * (5 * s * s - 3)) / 2, sqrt(3 / 8) * c * (5 * s * s - 1), (sqrt(15) / 2) * s * c * c, sqrt(5 / 8) * c ** 3],
  ];
  const ambix = sizes.flatMap((row, n) =>
    Array.from({ length: 2 * n + 1 }, (_, at) => both(row[Math.abs(at - n)], Math.abs(at - n))[at < n ? 1 : 0]),
  );
  return { fuma, ambix, n3d: ambix.map((gain, acn) => gain * sqrt(2 * Math.floor(sqrt(acn)) + 1)) };
}
const field = (gains) => gains.map((gain) => sine(500, 0.02).map((sample) => 0.5 * gain * sample));

test('FuMa, N3D and AmbiX all arrive as AmbiX, however they are labelled', async () => {
  const { fuma, ambix, n3d } = encodings();
  const first = (gains) => field(gains.slice(0, 4));
  const flat = ambix.slice(0, 9).map((gain, acn) => ([2, 5, 6, 7].includes(acn) ? 0 : gain));
  for (const [name, bytes, expected, inputLayout] of [
    ['third.amb', wav(field(fuma), { subFormat: 'amb' }), ambix],
    ['flat.amb', wav(field([0, 1, 2, 7, 8].map((at) => fuma[at])), { subFormat: 'amb' }), flat],
    ['declared.wav', wav(field(fuma.slice(0, 9))), ambix.slice(0, 9), 'fuma'],
    ['declared.wav', wav(field(ambix)), ambix, 'ambix'],
    ['letters.wav', wav(first(fuma), named('W,X,Y,Z')), ambix.slice(0, 4)],
    ['letters.wav', wav(first(ambix), named('W,Y,Z,X')), ambix.slice(0, 4)],
    ['nuendo.wav', wav(first(ambix), { mask: 0x33, ...nuendo('ACN0 ACN1 ACN2 ACN3') }), ambix.slice(0, 4)],
    ['street_AmbiX.wav', wav(first(ambix)), ambix.slice(0, 4)],
    ['converted_AmbiX.wav', wav(first(ambix), { mask: 0x107 }), ambix.slice(0, 4)],
    ['basic.caf', caf(field(ambix.slice(0, 9))), ambix.slice(0, 9)],
    ['n3d.caf', caf(field(n3d), { layout: coreAudioLayout({ tag: 191, count: 16 }) }), ambix],
    ['b-format.caf', caf(first(fuma), { layout: coreAudioLayout({ tag: 107, count: 4 }) }), ambix.slice(0, 4)],
  ]) {
    const { layout, channels } = await readStored(saved(name, bytes), inputLayout);
    expect(layout, name).toBe(`ambix${Math.sqrt(expected.length) - 1}`);
    expect(largestDifference(channels, field(expected)), name).toBeLessThan(3e-5);
  }
});

test('a FuMa source ahead reaches the centre through the microphone preset', async () => {
  const output = join(tempFolder(), 'out.wav');
  const input = saved(
    'front.amb',
    wav(
      [Math.SQRT1_2, 1, 0, 0].map((gain) => sine(1000, 0.5).map((sample) => gain * sample)),
      { subFormat: 'amb' },
    ),
  );
  await periphon(['render', input, '-o', output, '--preset', 'mic-ambix-to-5.1']);
  const levels = (await readAudio(output)).channels.map((channel) => levelDb(channel));
  expect(levels[2] - Math.max(...levels.filter((_, channel) => channel !== 2))).toBeGreaterThan(10);
});

test("a name that says AmbiX outranks a writer's default quad, but not speakers that were chosen", async () => {
  const quad = wav(short(4), { mask: 0x33 });
  const input = saved('street_ambix.wav', quad);
  expect(await readStored(input)).toMatchObject({
    layout: 'ambix1',
    warnings: [expect.stringMatching(/labelled quad, but by its name AmbiX/)],
  });
  const decoded = join(tempFolder(), 'street_ambix.flac');
  await exportFile(input, decoded, { decodeTo: 'quad' });
  for (const path of [decoded, saved('ambix_to_quad.wav', quad), saved('ambix.wav', wav(short(4), named('L,R,Ls,Rs')))])
    expect(await readStored(path), path).toMatchObject({ layout: 'quad', warnings: [] });
});

test('seventh-order AmbiX is converted whole, and reopens as AmbiX', async () => {
  const folder = tempFolder();
  const input = toneFile(folder, 64, 0.01);
  await expect(readAudio(input)).rejects.toThrow(/64 channels.*ambix or tracks/);
  await expect(readAudio(toneFile(folder, 6, 0.01), 'ambix')).rejects.toThrow(/6 channels, but AmbiX has 4, 9/);
  await exportFile(input, join(folder, 'out.wav'), { inputLayout: 'ambix', depth: '32f' });
  const { layout, channels } = await readStored(join(folder, 'out.wav'));
  expect([layout, largestDifference(channels, tones(64, 0.01))]).toEqual(['ambix7', 0]);
});

test("a recorder's poly file is tracks: all count for loudness, and some can be picked", async () => {
  const names = 'MixL,MixR,Boom,Lav 1,Lav2,Lav3';
  const description = names
    .split(',')
    .map((name, index) => `sTRK${index + 1}=${name}\r\n`)
    .join('');
  const bext = chunk('bext', Buffer.from(description.padEnd(602, '\0')));
  const speech = inOrder(6).map((channel) => sine(1000, 0.5).map((sample) => (channel === 3 ? sample : 0)));
  for (const options of [named(names), { ...named(names), mask: 0x3f }, { before: [bext] }]) {
    const { info, levels } = await analyzeFile(saved('poly.wav', wav(speech, options)), {}, () => {});
    expect(levels.channelNames).toEqual(['MixL', 'MixR', 'Boom', 'Lav_1', 'Lav2', 'Lav3']);
    // BS.1770 is calibrated so that a 1 kHz tone in one channel reads its own RMS level.
    expect(levels.integratedLufs).toBeCloseTo(levelDb(speech[3]), 1);
    expect(info.warnings).toEqual([expect.stringMatching(/6 tracks, not speakers.*3 Boom/)]);
  }
  const path = saved('poly.wav', wav(short(6), named(names)));
  for (const [track, inputLayout, layout, picked] of [
    ['3', null, '1.0', [2]],
    ['2+1', null, '2.0', [1, 0]],
    ['3+5+6', null, 'tracks:Boom+Lav2+Lav3', [2, 4, 5]],
    ['1+3+2', '3.0:film', '3.0', [0, 1, 2]],
  ]) {
    const audio = await readAudio(path, inputLayout, { track });
    expect([audio.layout, tonesIn(audio.channels, 6), audio.warnings]).toEqual([layout, picked, []]);
  }
  await expect(readAudio(path, null, { track: '7' })).rejects.toThrow(/no track "7"; choose from 1 MixL, 2 MixR/);
  const copy = join(tempFolder(), 'copy.wav');
  await exportFile(path, copy);
  expect((await readAudio(copy)).trackNames).toEqual(names.split(','));
  expect((await readAudio(saved('pair.wav', wav(short(2), named('MixL,MixR'))))).layout).toBe('2.0');
});

test.for([
  ['Mix_%.wav', '5.1', 'Front_Left,Front_Right,Front_Center,LFE,Rear_Left,Rear_Right'],
  [
    'Mix - %.wav',
    '7.1',
    'Left,Right,Centre,Low Frequency,Left Rear Surround,Right Rear Surround,Left Surround,Right Surround',
  ],
  ['Mix (%).wav', '5.1.2', 'FrontLeft,FrontRight,Center,Subwoofer,SideLeft,SideRight,TopFrontLeft,TopFrontRight'],
  ['Mix_%.wav', '3.0', '01_L,02_R,03_C'],
  ['Mix.%.wav', 'ambix1', 'ACN0,ACN1,ACN2,ACN3'],
])('mono files named as in %s are one %s source', async ([pattern, layout, labels]) => {
  const folder = tempFolder();
  const paths = labels.split(',').map((label) => join(folder, pattern.replace('%', label)));
  for (const [index, signal] of short(paths.length).entries()) writeFloatWav(paths[index], [signal]);
  const set = await readStored(paths.at(-1));
  expect([set.name, set.layout, tonesIn(set.channels)]).toEqual(['Mix.wav', layout, inOrder(paths.length)]);
  expect(await describeInputs([folder], () => false)).toHaveLength(1);
});

test('a stem that ends in a word for a speaker does not split a pair, and numbered takes stay apart', async () => {
  const folder = tempFolder();
  for (const name of ['Drums_Top_L', 'Drums_Top_R', 'Take_1_L', 'Take_1_R', 'Take_2_L', 'Take_2_R'])
    writeFileSync(join(folder, `${name}.wav`), wav(tones(1, 0.01)));
  expect((await describeInputs([folder], () => false)).map(({ name }) => name)).toEqual([
    'Drums_Top.wav',
    'Take_1.wav',
    'Take_2.wav',
  ]);
});

test('7.1 that ffmpeg labelled with the sides first is obeyed, with a warning', async () => {
  const plain = caf(short(8), { layout: coreAudioLayout({ tag: 128, count: 8 }) });
  const data = plain.indexOf('data');
  const info = cafChunk('info', Buffer.from('\0\0\0\x01encoder\0Lavf59.27.100\0'));
  const byFfmpeg = await readAudio(saved('a.caf', plain.subarray(0, data), info, plain.subarray(data)));
  expect(tonesIn(byFfmpeg.channels)).toEqual([0, 1, 2, 3, 6, 7, 4, 5]);
  expect(byFfmpeg.warnings).toEqual([expect.stringContaining('L+R+C+LFE+Lb+Rb+Ls+Rs')]);
  expect((await readAudio(saved('b.caf', plain))).warnings).toEqual([]);
});
