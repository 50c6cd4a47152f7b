/** Albums, against the same audio rendered as one file, and against an independent loudness meter. */
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportFile, readAudio } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { db, levelDb, loudnessLufs, nullDb, peak, sum } from '../../support/measure.ts';
import { rendered, writeProject } from '../../support/projects.ts';
import { between, mix, pinkNoise, RATE, scaled, sine } from '../../support/signals.ts';

const joined = (parts) => parts[0].map((_, channel) => Float32Array.from(parts.flatMap((part) => [...part[channel]])));
const channelsOf = (results) => Promise.all(results.map(async ({ output }) => (await readAudio(output)).channels));

/** BS.1770's mean of 400 ms blocks, for audio that is loud enough to pass both gates throughout. */
function blockLufs(channels) {
  const starts = Array.from({ length: Math.floor(channels[0].length / 4800) - 3 }, (_, block) => block / 10);
  const powers = starts.map(
    (startS) => 10 ** (loudnessLufs(channels.map((row) => between(row, startS, startS + 0.4))) / 10),
  );
  return db(sum(powers) / powers.length);
}

/** One piece whose middle is quiet, cut at frames that fit no block. */
function gapless() {
  const folder = tempFolder();
  const centre = sine(330, 4, 0.1);
  const piece = [1, 2].map((seed) =>
    mix(centre, pinkNoise(seed, 4, 0.05)).map((sample, n) => sample * (n > 60_000 && n < 130_000 ? 0.4 : 1)),
  );
  const cuts = [0, 60_001, 131_077, 4 * RATE];
  const tracks = [0, 1, 2].map((index) =>
    writeFloatWav(
      join(folder, `${index + 1} <i>.wav`),
      piece.map((row) => row.subarray(cuts[index], cuts[index + 1])),
    ),
  );
  return { folder, tracks, whole: writeFloatWav(join(folder, 'whole.wav'), piece) };
}

test.for([
  ['a gain', ['--loudness', '-20'], { loudnessLufs: -20 }],
  [
    'a limiter, at another rate',
    ['--loudness', '-9', '--true-peak', '-3', '--rate', '44100'],
    { loudnessLufs: -9, truePeakDbtp: -3, onClip: 'limit', sampleRate: 44100 },
  ],
])("an album's files, joined, are the joined input's render, with %s", async ([, flags, options]) => {
  const { folder, tracks, whole } = gapless();
  const stages = ['upmix', 'room'];
  const chain = stages.flatMap((stage) => ['--stage', stage]);
  const results = await rendered(...tracks, '--album', '-o', join(folder, 'out'), ...chain, ...flags);
  const one = await exportFile(whole, join(folder, 'one.wav'), { stages, depth: '32f', ...options });
  expect(results.map(({ gainDb }) => gainDb)).toEqual(new Array(3).fill(one.gainDb));
  expect(results[0].frames).toBe(Math.round((60_001 * one.sampleRate) / RATE));
  expect(nullDb(joined(await channelsOf(results)), (await channelsOf([one]))[0])).toBeLessThan(-100);
  expect(results[0].album.integratedLufs).toBeCloseTo(options.loudnessLufs, 1);
});

test('the tracks keep their differences, have the target together, and are all in one report', async () => {
  const { folder, tracks } = gapless();
  const report = join(folder, 'album.html');
  const results = await rendered(
    ...tracks,
    '--album',
    '-o',
    join(folder, 'out'),
    '--loudness',
    '-20',
    '--report',
    report,
  );
  const files = await channelsOf(results);
  expect(Math.abs(blockLufs(joined(files)) + 20)).toBeLessThan(0.1);
  expect(results.map(({ integratedLufs }) => integratedLufs)).toEqual(
    files.map((file) => expect.closeTo(blockLufs(file), 1)),
  );
  expect(results[0].integratedLufs - results[1].integratedLufs).toBeGreaterThan(7);
  const page = readFileSync(report, 'utf8');
  expect([page.match(/\d &lt;i&gt;\.wav/g).length, page.includes('<i>'), page.includes('20.0 LUFS')]).toEqual([
    3,
    false,
    true,
  ]);
});

test('one track that would clip lowers the whole album, across formats', async () => {
  const folder = tempFolder();
  const quiet = writeFloatWav(join(folder, 'a.wav'), [sine(440, 0.5, 0.1, 44100)], 44100);
  const loud = writeFloatWav(join(folder, 'b.wav'), [sine(440, 0.5, 2), sine(440, 0.5, 1)]);
  const results = await rendered(quiet, loud, '--album', '-o', join(folder, 'out'));
  const [[first], [second]] = await channelsOf(results);
  expect(results.map(({ sampleRate, layout }) => [sampleRate, layout])).toEqual([
    [44100, '1.0'],
    [RATE, '2.0'],
  ]);
  expect([peak(second), peak(second) / peak(first)]).toEqual([expect.closeTo(0.988, 2), expect.closeTo(20, 1)]);
  expect(results[0].warnings).toEqual([expect.stringMatching(/^The album would clip/)]);
});

test("automation runs on each track's own time", async () => {
  const folder = tempFolder();
  const tone = sine(500, 1);
  const sources = ['a', 'b'].map((name) => ({ path: writeFloatWav(join(folder, `${name}.wav`), [tone]) }));
  const chain = [
    {
      type: 'gain',
      automation: {
        gainDb: [
          [0.3, -20],
          [0.6, 0],
        ],
      },
    },
  ];
  const project = writeProject(folder, { sources, chain, exportOptions: { album: true, depth: '32f' } });
  const [[first], [second]] = await channelsOf(await rendered(project, '-o', join(folder, 'out')));
  expect(nullDb([between(second, 0.02)], [between(first, 0.02)])).toBeLessThan(-100);
  expect(levelDb(between(second, 0.1, 0.3))).toBeCloseTo(levelDb(scaled(tone, 0.1)), 1);
});

test('a bad track stops the album before anything is written, and a resumed album makes the same missing track', async () => {
  const { folder, tracks } = gapless();
  const out = join(folder, 'out');
  const flags = ['--album', '-o', out, '--stage', 'upmix', '--loudness', '-20'];
  const failed = await periphon(['render', ...tracks, join(folder, 'gone.wav'), ...flags]);
  expect([failed.status, failed.stderr, existsSync(out) ? readdirSync(out) : []]).toEqual([
    1,
    expect.stringContaining('gone.wav'),
    [],
  ]);
  const [, { output }] = await rendered(...tracks, ...flags);
  const before = await channelsOf([{ output }]);
  rmSync(output);
  expect((await rendered(...tracks, ...flags, '--resume')).map(({ skipped }) => skipped)).toEqual([
    true,
    undefined,
    true,
  ]);
  expect(await channelsOf([{ output }])).toEqual(before);
});

test('a track that cancels in the fold-down is named, and its neighbour is not', async () => {
  const folder = tempFolder();
  const voice = pinkNoise(1, 1);
  const tracks = [-1, 1].map((sign) => writeFloatWav(join(folder, `${sign}.wav`), [voice, scaled(voice, sign)]));
  const [inverted, sound] = await rendered(
    ...tracks,
    '-o',
    join(folder, 'out'),
    '--album',
    '--stage',
    'downmix:layout=1.0',
  );
  expect(inverted.warnings).toEqual([expect.stringMatching(/cancels: C is silent/), expect.stringMatching(/R:invert/)]);
  expect(sound.warnings.join()).not.toMatch(/cancel|invert/);
});
