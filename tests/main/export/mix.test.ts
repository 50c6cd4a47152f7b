/** Stems that sound together, against the sum of the same stems rendered alone. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportRequestSchema } from '../../../main/api/schemas/export.ts';
import { readChain } from '../../../main/cli/chain-options.ts';
import { piecesOf } from '../../../main/cli/play-sources.ts';
import { listJobs } from '../../../main/export/jobs.ts';
import { renderJob } from '../../../main/export/render.ts';
import { readTags } from '../../../main/files/tags/read-tags.ts';
import { exportFile, ffmpeg, readAudio } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { levelDb, loudnessLufs, nullDb, peak } from '../../support/measure.ts';
import { need } from '../../support/parts.ts';
import { rendered, writeProject } from '../../support/projects.ts';
import { specsOf } from '../../support/render.ts';
import { between, generate, mix, pinkNoise, RATE, scaled, sine } from '../../support/signals.ts';

const FLOAT = ['--depth', '32f'];
const noise = (seed, seconds, rate = RATE, count = 2) =>
  Array.from({ length: count }, (_, channel) => pinkNoise(seed + 100 * channel, seconds, 0.05, rate));
const channelsOf = async (path) => (await readAudio(path)).channels;

function session() {
  const folder = tempFolder();
  const stem = (name, channels, rate, stages, settings) => ({
    path: writeFloatWav(join(folder, `${name}.wav`), channels, rate),
    chain: specsOf(stages),
    ...settings,
  });
  const sweep = {
    ...specsOf('pan:layout=5.1.2')[0],
    automation: {
      azimuthDeg: [
        [0.2, 0],
        [1, 170],
      ],
    },
  };
  const sources = [
    stem('voice', noise(1, 1.2, RATE, 1), RATE, [sweep], { startS: 0.5, gainDb: -6 }),
    stem('band', noise(2, 2), RATE, ['upmix:layout=5.1.2', 'limiter'], {}),
    stem('tape', noise(3, 1, 44100), 44100, ['upmix:layout=5.1.2'], { startS: 0.25, gainDb: 2 }),
  ];
  return { folder, sources };
}

test('a mix is the sum of its stems rendered alone, whatever their latency, rate, start and gain', async () => {
  const { folder, sources } = session();
  const output = join(folder, 'mix.wav');
  const [result] = await rendered(writeProject(folder, { mode: 'mix', sources }), '-o', output, ...FLOAT);
  expect(result).toMatchObject({ layout: '5.1.2', frames: 2 * RATE, sampleRate: RATE });
  expect(result.warnings).toEqual([expect.stringMatching(/"tape.wav" was converted from 44100 Hz/)]);
  const expected = Array.from({ length: 8 }, () => new Float32Array(2 * RATE));
  for (const { path, chain, startS = 0, gainDb = 0 } of sources) {
    await exportFile(path, `${path}.alone.wav`, { stages: chain, depth: '32f', sampleRate: RATE });
    for (const [channel, row] of (await channelsOf(`${path}.alone.wav`)).entries())
      for (const [n, sample] of row.entries()) expected[channel][startS * RATE + n] += sample * 10 ** (gainDb / 20);
  }
  expect(nullDb(await channelsOf(output), expected)).toBeLessThan(-120);
});

test('exported stems start together, share one gain, and sum to the mix at its target', async () => {
  const { folder, sources } = session();
  const project = writeProject(folder, { mode: 'mix', sources: [...sources, { ...sources[1], mute: true }] });
  const level = ['--loudness', '-30', ...FLOAT];
  const [[whole], stems] = await Promise.all([
    rendered(project, '-o', join(folder, 'mix.wav'), ...level),
    rendered(project, '-o', join(folder, 'stems'), '--stems', ...level),
  ]);
  expect(stems.map(({ gainDb, frames }) => [gainDb, frames])).toEqual(new Array(3).fill([whole.gainDb, whole.frames]));
  const parts = await Promise.all(
    ['voice', 'band', 'tape'].map((name) => channelsOf(join(folder, 'stems', `${name}.wav`))),
  );
  const sum = parts[0].map((_, channel) => mix(...parts.map((part) => part[channel])));
  expect(nullDb(sum, await channelsOf(whole.output))).toBeLessThan(-120);
});

test('dual mono is not reported for one stem of a wider mix, nor where a later stage widens it', async () => {
  const folder = tempFolder();
  const [voice] = noise(1, 0.1, RATE, 1);
  const inputs = [[voice, voice], noise(2, 0.1)].map((channels, index) =>
    writeFloatWav(join(folder, `${index}.wav`), channels),
  );
  const [stems, widened] = await Promise.all([
    rendered(...inputs, '--mix', '--stems', '-o', join(folder, 'stems'), '--stage', 'gain:gainDb=-1'),
    rendered(inputs[0], '-o', join(folder, 'wide.wav'), '--preset', 'mono-to-surround'),
  ]);
  expect([...stems, ...widened].map(({ warnings }) => warnings)).toEqual([[], [], []]);
});

async function mixOf(inputs, fields = {}) {
  const output = join(tempFolder(), 'mix.wav');
  const request = { inputs, output, mode: 'mix', chain: [], options: { depth: '32f' }, ...fields };
  const result = await renderJob((await listJobs(exportRequestSchema.parse(request)))[0], () => {});
  return { ...result, ...(await readAudio(output)) };
}

test('solo and mute change what is heard, and neither the layout nor the length', async () => {
  const folder = tempFolder();
  const [short, long] = [noise(1, 0.5), noise(2, 1, RATE, 6)];
  const [a, b] = [short, long].map((channels, index) => ({
    path: writeFloatWav(join(folder, `${index}.wav`), channels),
  }));
  const padded = long.map((_, channel) => generate(RATE, (n) => short[channel]?.[n] ?? 0));
  for (const inputs of [
    [{ ...a, solo: true }, b],
    [a, { ...b, mute: true }],
    [
      { ...a, solo: true },
      { ...b, solo: true, mute: true },
    ],
  ])
    expect((await mixOf(inputs)).channels).toEqual(padded);
  await expect(mixOf([{ ...a, mute: true }])).rejects.toThrow(/Every stem of the mix is muted/);
});

test('stems of different layouts meet in one that holds them all, and a mono stem is a centre', async () => {
  const path = writeFloatWav(join(tempFolder(), 'tone.wav'), [sine(440, 0.2)]);
  const panned = (stage) => ({ path, chain: specsOf(stage) });
  expect((await mixOf([panned('pan:layout=7.1'), panned('pan:layout=5.1.2')])).layout).toBe('7.1.4');
  const { channels } = await mixOf([{ path }, { ...panned('pan:layout=2.0'), gainDb: -96 }]);
  expect(channels.map(peak)).toEqual(new Array(2).fill(expect.closeTo(0.25 * Math.SQRT1_2, 3)));
});

test("a region of a mix is that part of it, with the project's automation on the project's time", async () => {
  const { sources } = session();
  const chain = [
    {
      type: 'gain',
      automation: {
        gainDb: [
          [0.5, -20],
          [1.5, 0],
        ],
      },
    },
  ];
  const [whole, part] = [
    await mixOf(sources, { chain }),
    await mixOf(sources, { chain, region: { startS: 0.7, endS: 1.6 } }),
  ];
  expect(
    nullDb(
      part.channels,
      whole.channels.map((row) => between(row, 0.7, 1.6)),
    ),
  ).toBeLessThan(-100);
});

test("a stem's room rings on after the stem ends", async () => {
  const folder = tempFolder();
  const hit = { path: writeFloatWav(join(folder, 'hit.wav'), noise(1, 0.2)), chain: specsOf('room:room=hall') };
  const { channels } = await mixOf([hit, { path: writeFloatWav(join(folder, 'rest.wav'), [new Float32Array(RATE)]) }]);
  expect(channels[0].length).toBe(RATE);
  expect(levelDb(between(channels[0], 0.25, 0.45))).toBeGreaterThan(-60);
});

test('--mix places files by their time references, and the mix keeps the earliest', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const click = writeFloatWav(join(folder, 'click.wav'), [generate(4800, (n) => (n === 100 ? 0.25 : 0))]);
  const stamped = [3600 * RATE + 12345, 3600 * RATE].map((frame) => {
    const path = join(folder, `at${frame}.wav`);
    ffmpeg('-i', click, '-c:a', 'pcm_f32le', '-write_bext', '1', '-metadata', `time_reference=${frame}`, path);
    return path;
  });
  const [{ output, warnings }] = await rendered('--mix', ...stamped, '-o', join(folder, 'mix.wav'), ...FLOAT);
  const { channels, startTimeS } = await readAudio(output);
  expect([...channels[0].keys()].filter((n) => channels[0][n] !== 0)).toEqual([100, 12445]);
  expect([startTimeS, warnings]).toEqual([3600, [expect.stringMatching(/starts 0.257 s into the mix/)]]);
});

test("in a list, a source's own chain and gain come before the project's, or in place of it", async () => {
  const folder = tempFolder();
  const tone = [sine(440, 0.2)];
  const source = (name, settings) => ({ path: writeFloatWav(join(folder, `${name}.wav`), tone), ...settings });
  const own = specsOf('gain:gainDb=-3');
  const sources = [
    source('a', {}),
    source('b', { chain: own, gainDb: -1 }),
    source('c', { chain: own, replacesChain: true }),
  ];
  const project = writeProject(folder, { sources, chain: specsOf('gain:gainDb=-6') });
  const levels = async (results) =>
    Promise.all(
      results
        .sort((a, b) => a.input.localeCompare(b.input))
        .map(async ({ output }) => levelDb((await channelsOf(output))[0]) - levelDb(tone[0])),
    );
  const close = (values) => values.map((value) => expect.closeTo(value, 3));
  const more = ['--stage', 'gain:gainDb=-10'];
  expect(await levels(await rendered(project, '-o', join(folder, 'all'), ...more))).toEqual(close([-16, -20, -13]));
  expect(await levels(await rendered(folder, '--preset', project, '-o', join(folder, 'each')))).toEqual(
    close([-6, -10, -3]),
  );
  expect(await levels(await rendered(sources[2].path, '--preset', project, '-o', join(folder, 'one.wav')))).toEqual(
    close([-3]),
  );
  const options = { preset: project, stage: ['gain:gainDb=-10'] };
  const played = (await piecesOf(sources[2].path, options, await readChain(options)))[0].chain;
  expect(played.map(({ params }) => Number(params.gainDb))).toEqual([-3, -10]);
});

test('one export writes the master, its fold-down and a binaural version, each with the markers and at the target', async () => {
  const folder = tempFolder();
  const input = noise(1, 2);
  const markers = [{ timeS: 1.25, name: 'Chorus <b> & "2"' }];
  const sources = [{ path: writeFloatWav(join(folder, 'song.wav'), input), markers: [{ timeS: 0.5, name: 'Verse' }] }];
  const project = writeProject(folder, {
    sources,
    markers,
    chain: specsOf('upmix:centreDb=-6'),
    exportOptions: { alsoBinaural: true },
  });
  const flags = ['--also-fold-down', '--loudness', '-25', '--report', join(folder, 'r.html'), ...FLOAT];
  const results = await rendered(project, '-o', join(folder, 'out.wav'), ...flags);
  expect(results.map(({ integratedLufs }) => integratedLufs)).toEqual(new Array(3).fill(expect.closeTo(-25, 1)));
  const [master, folded, binaural] = await Promise.all(
    ['', '.fold-down', '.binaural'].map((label) => readAudio(join(folder, `out${label}.wav`))),
  );
  expect([master, folded, binaural].map(({ layout }) => layout)).toEqual(['5.1', '2.0', '2.0']);
  const { gainDb } = results.find(({ output }) => output.includes('fold-down'));
  expect(
    nullDb(
      folded.channels,
      input.map((row) => scaled(row, 10 ** (gainDb / 20))),
    ),
  ).toBeLessThan(-100);
  expect(loudnessLufs(binaural.channels)).toBeCloseTo(-25, 0);
  expect(readFileSync(join(folder, 'r.binaural.html'), 'utf8')).toContain('binaural: ');
  for (const info of [master, folded, binaural])
    expect((await readTags(info)).markers).toMatchObject([...sources[0].markers, ...markers]);
});

test('the fold-down beside a binaural master is for speakers, and a warning that both share is printed once', async () => {
  const folder = tempFolder();
  const [voice] = noise(1, 0.6);
  const args = ['--stage', 'upmix', '--stage', 'binaural:room=none', '--also-fold-down', '--jobs', '1', ...FLOAT];
  const song = writeFloatWav(join(folder, 'song.wav'), [voice, voice]);
  const { stderr } = await periphon(['render', song, '-o', join(folder, 'out.wav'), ...args]);
  expect(nullDb(await channelsOf(join(folder, 'out.fold-down.wav')), [voice, voice])).toBeLessThan(-100);
  expect(stderr.match(/dual mono/g)).toHaveLength(1);
});

test('a mix keeps its stems’ markers where they sound, each once', async () => {
  const folder = tempFolder();
  const plain = writeFloatWav(join(folder, 'plain.wav'), noise(1, 0.3));
  const path = join(folder, 'marked.wav');
  await rendered(
    writeProject(folder, { sources: [{ path: plain }], markers: [{ timeS: 0.1, name: 'Hit' }] }),
    '-o',
    path,
  );
  const sources = [{ path }, { path }, { path: plain, startS: 1, markers: [{ timeS: 0.25, name: 'Voice' }] }];
  await rendered(writeProject(folder, { mode: 'mix', sources }), '-o', join(folder, 'mix.wav'));
  expect((await readTags(await readAudio(join(folder, 'mix.wav')))).markers).toMatchObject([
    { timeS: 0.1, name: 'Hit' },
    { timeS: 1.25, name: 'Voice' },
  ]);
});

test('a project’s 9.1.6 is in Atmos order, as from the window, unless a flag says otherwise', async () => {
  const folder = tempFolder();
  const sources = [{ path: writeFloatWav(join(folder, 'a.wav'), noise(1, 0.1, RATE, 1)) }];
  const project = writeProject(folder, { sources, chain: specsOf('pan:layout=9.1.6,azimuthDeg=90') });
  const bytesWith = async (...flags) => {
    const [{ output }] = await rendered(project, '-o', join(folder, 'out.wav'), '--force', ...flags);
    return readFileSync(output);
  };
  const usual = await bytesWith();
  expect(usual.equals(await bytesWith('--order', 'atmos'))).toBe(true);
  expect(usual.equals(await bytesWith('--order', 'wav'))).toBe(false);
});

test.for([
  [{ mode: 'mix', sources: new Array(129).fill({ path: 'a.wav' }) }, [], /129 stems, and the limit is 128/],
  [{ mode: 'mix', sources: [{ path: 'a.wav' }, { path: 'gone.wav' }] }, [], /gone\.wav/],
  [{ mode: 'mix', sources: [{ path: 'a.wav', chain: [{ type: 'widen' }] }] }, [], /In the chain of "a\.wav": .*widen/],
  [{ mode: 'mix', sources: [{ path: 'a.wav' }] }, ['--album'], /cannot be an album/],
  [{ sources: [{ path: 'a.wav' }] }, ['--stems'], /add --mix/],
  [{ sources: [] }, [], /has no audio files/],
  [
    { sources: [{ path: 'a.wav' }], chain: [{ type: 'gain', automation: { gainDb: new Array(10_001).fill([0, 0]) } }] },
    [],
    /10000 points, which is the limit/,
  ],
])('a project that cannot be rendered is refused with the cause (%#)', async ([project, flags, message]) => {
  const folder = tempFolder();
  writeFloatWav(join(folder, 'a.wav'), noise(1, 0.1, RATE, 6));
  const { status, stderr } = await periphon([
    'render',
    writeProject(folder, project),
    '-o',
    join(folder, 'out.wav'),
    ...flags,
  ]);
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
});
