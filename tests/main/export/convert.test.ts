import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assetPath } from '../../../main/locations.ts';
import {
  differencesFromFfmpeg,
  exportFile,
  ffmpeg,
  ffprobe,
  largestDifference,
  readAudio,
  toneFile,
} from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { correlation, levelDb, nullDb, peak, power, strayDb } from '../../support/measure.ts';
import { need } from '../../support/parts.ts';
import { between, generate, minus, pinkNoise, scaled, silence, sine, whiteNoise } from '../../support/signals.ts';

test.for([
  ['16', 's16le'],
  ['24', 's24le'],
  ['32f', 'f32le'],
])('a conversion at depth %s is bit-exact, full scale and odd lengths included', async ([depth, codec], context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const loud = [1, 2, 3].map((seed) => whiteNoise(seed, 4801 / 48000, 0.6));
  const input = join(folder, 'in.wav');
  ffmpeg('-i', writeFloatWav(join(folder, 'loud.wav'), loud), '-c:a', `pcm_${codec}`, input);
  const { channels } = await readAudio(input);
  const files = [{ path: input, channels }];
  for (const extension of depth === '32f' ? ['wav', 'aiff'] : ['wav', 'aiff', 'flac']) {
    const output = join(folder, `out.${extension}`);
    expect(await exportFile(input, output, { depth })).toMatchObject({ frames: 4801, gainDb: 0, warnings: [] });
    files.push({ path: output, channels });
  }
  expect(differencesFromFfmpeg(files)).toEqual(files.map(() => 0));
});

test('lost precision gets triangular dither: no distortion, and other noise in each split file', async () => {
  const folder = tempFolder();
  const tone = sine(1000, 1, 0.4 / 32768);
  const input = writeFloatWav(join(folder, 'in.wav'), [tone, tone]);
  const { files } = await exportFile(input, join(folder, 'out.wav'), { depth: '16', split: true });
  const [left, right] = (await readAudio(files[0])).channels.map((channel) => minus(channel, tone));
  // Rounding alone would give silence, an error that is the tone itself.
  expect(power(left) * 32768 ** 2).toBeCloseTo(0.25, 1);
  expect(Math.abs(correlation(left, tone))).toBeLessThan(0.02);
  expect(Math.abs(correlation(left, right))).toBeLessThan(0.02);
});

test('a stage that changes nothing adds no dither', async () => {
  const output = join(tempFolder(), 'out.wav');
  await exportFile('demo', output, { stages: ['gain', 'limiter:ceilingDbtp=0'], region: { startS: 1, endS: 2 } });
  const expected = (await readAudio('demo')).channels.map((channel) => between(channel, 1, 2));
  expect(largestDifference((await readAudio(output)).channels, expected)).toBe(0);
});

test.for([
  [96000, 44100],
  [48000, 44100],
  [44100, 96000],
])('from %i to %i Hz a tone stays in place, with aliases and images under −120 dB', async ([from, to]) => {
  const folder = tempFolder();
  const tooHighHz = (Math.min(from, to) / 2) * 1.02;
  const input = writeFloatWav(
    join(folder, 'in.wav'),
    [sine(15000, 1, 0.5, from), from > to ? sine(tooHighHz, 1, 0.5, from) : silence(1, from)],
    from,
  );
  const output = join(folder, 'out.wav');
  expect(await exportFile(input, output, { sampleRate: to, depth: '32f' })).toMatchObject({
    sampleRate: to,
    frames: to,
  });
  const middle = (signal) => between(signal, 0.1, 0.9, to);
  const [kept, removed] = (await readAudio(output)).channels.map(middle);
  expect(nullDb([kept], [middle(sine(15000, 1, 0.5, to))])).toBeLessThan(-100);
  expect(strayDb(kept, 15000, 2000, to)).toBeLessThan(-120);
  expect(levelDb(removed) - levelDb(kept)).toBeLessThan(-120);
});

test('the output lines up with the input and has its length; the tail is added on request', async () => {
  const folder = tempFolder();
  const clicks = generate(5000, (n) => (n === 0 || n === 4999 ? 0.5 : 0));
  const input = writeFloatWav(join(folder, 'in.wav'), [clicks, scaled(clicks, 0.3)]);
  const [plain, tailed] = [join(folder, 'plain.wav'), join(folder, 'tailed.wav')];
  await exportFile(input, plain, { stages: ['upmix', 'downmix'], depth: '32f' });
  expect(largestDifference((await readAudio(plain)).channels, [clicks, scaled(clicks, 0.3)])).toBeLessThan(1e-5);
  await exportFile(input, tailed, { stages: ['binaural'], tail: true });
  expect(peak((await readAudio(tailed)).channels[0].subarray(6000))).toBeGreaterThan(1e-4);
});

test('NaN and infinity become silence, and are reported', async () => {
  const folder = tempFolder();
  const signal = pinkNoise(1, 0.2).fill(Number.NaN, 10, 12).fill(Number.POSITIVE_INFINITY, 500, 501);
  const output = join(folder, 'out.wav');
  const { warnings } = await exportFile(writeFloatWav(join(folder, 'in.wav'), [signal]), output, { depth: '32f' });
  expect(warnings).toEqual([expect.stringMatching(/^3 input samples were NaN/)]);
  expect((await readAudio(output)).channels[0]).toEqual(signal.map((sample) => (Number.isFinite(sample) ? sample : 0)));
});

test('the time reference follows the export through rate, region and format', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const start = 23 * 3600 * 48000;
  const input = join(folder, 'in.wav');
  ffmpeg(
    '-i',
    toneFile(folder, 2),
    '-write_bext',
    '1',
    '-metadata',
    `time_reference=${start}`,
    '-metadata',
    'description=Reel 4',
    input,
  );
  await exportFile(input, join(folder, 'a.wav'), {
    stages: ['upmix'],
    sampleRate: 96000,
    region: { startS: 0.25, endS: 0.4 },
  });
  expect(ffprobe(join(folder, 'a.wav')).tags).toMatchObject({
    time_reference: `${2 * start + 24000}`,
    comment: 'Reel 4',
  });
  expect((await readAudio(join(folder, 'a.wav'))).metadata.trackNames).toEqual(['L', 'R', 'C', 'LFE', 'Ls', 'Rs']);
  for (const name of ['a.flac', 'a.aiff']) {
    await exportFile(join(folder, 'a.wav'), join(folder, name));
    expect((await readAudio(join(folder, name))).metadata.timeReference, name).toBe(2 * start + 24000);
  }
});

test('a pipe in and out gives the bytes that files give', async () => {
  const folder = tempFolder();
  const input = writeFloatWav(join(folder, 'in.wav'), [pinkNoise(1, 1, 0.2), pinkNoise(2, 1, 0.2)]);
  const stage = 'gain:gainDb=12';
  const { gainDb } = await exportFile(input, join(folder, 'file.wav'), { stages: [stage] });
  const { bytes, stderr } = await periphon(['render', '-', '-o', '-', '--stage', stage, '--json'], {
    input: readFileSync(input),
  });
  expect(gainDb).toBeLessThan(0);
  expect(JSON.parse(stderr.trim().split('\n').at(-1))).toMatchObject({ gainDb, frames: 48000 });
  writeFileSync(join(folder, 'pipe.wav'), bytes);
  const [piped, filed] = [await readAudio(join(folder, 'pipe.wav')), await readAudio(join(folder, 'file.wav'))];
  expect([largestDifference(piped.channels, filed.channels), piped.warnings]).toEqual([0, []]);
});

test('cues written beside a downmix decode to what the chain gives in one go', async () => {
  const folder = tempFolder();
  const input = join(folder, 'in.wav');
  await exportFile(assetPath('demo.flac'), input, { region: { startS: 4, endS: 8 } });
  const { files } = await exportFile(input, join(folder, 'mix.wav'), {
    stages: ['mic-downmix'],
    cues: true,
    depth: '32f',
  });
  expect(files).toEqual([join(folder, 'mix.wav'), join(folder, 'mix.cues')]);
  await exportFile(files[0], join(folder, 'two.wav'), { stages: [`cue-decode:cues=${files[1]}`], depth: '32f' });
  await exportFile(input, join(folder, 'one.wav'), { stages: ['mic-downmix', 'cue-decode'], depth: '32f' });
  const [two, one] = [await readAudio(join(folder, 'two.wav')), await readAudio(join(folder, 'one.wav'))];
  const inside = ({ channels }) => channels.map((channel) => between(channel, 0.5, 3.5));
  expect(nullDb(inside(two), inside(one))).toBeLessThan(-60);
});
