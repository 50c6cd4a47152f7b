import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyzeFile } from '../../../main/export/analysis.ts';
import { exportFile, largestDifference, readAudio } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { peak } from '../../support/measure.ts';
import { need } from '../../support/parts.ts';
import { between, generate, pinkNoise, RATE, scaled, silence, sine } from '../../support/signals.ts';

const levelsOf = async (path) => (await analyzeFile(path, {}, () => {})).levels;
const EXCERPT = { startS: 2, endS: 10 };

function ffmpegLoudness(path) {
  const { stderr } = spawnSync('ffmpeg', ['-nostdin', '-i', path, '-af', 'ebur128=peak=true', '-f', 'null', '-'], {
    encoding: 'utf8',
  });
  const [, lufs, truePeakDbtp] = /Summary:.*?I: +(\S+) LUFS.*Peak: +(\S+)/s.exec(stderr).map(Number);
  return { lufs, truePeakDbtp };
}

/** Quiet noise, with one burst past full scale. */
function burstAt(folder, startS) {
  const noise = (seed) =>
    pinkNoise(seed, 4).map((sample, n) => (n >= startS * RATE && n < startS * RATE + 2000 ? 9 * sample : sample));
  return writeFloatWav(join(folder, 'in.wav'), [noise(1), noise(2)]);
}

test.for([0, 2, 3.95])('an export that would clip at %f s is lowered as a whole, and float is left', async (startS) => {
  const folder = tempFolder();
  const input = burstAt(folder, startS);
  const options = { stages: ['upmix'], sampleRate: startS === 2 ? 44100 : null };
  expect(await exportFile(input, join(folder, 'float.wav'), { ...options, depth: '32f' })).toMatchObject({
    gainDb: 0,
    warnings: [],
  });
  const { gainDb, warnings } = await exportFile(input, join(folder, 'out.wav'), options);
  const [float, { channels }] = [await readAudio(join(folder, 'float.wav')), await readAudio(join(folder, 'out.wav'))];
  expect(Math.max(...float.channels.map(peak))).toBeGreaterThan(1);
  expect(20 * Math.log10(Math.max(...channels.map(peak)))).toBeCloseTo(-0.1, 1);
  expect(
    largestDifference(
      channels,
      float.channels.map((channel) => scaled(channel, 10 ** (gainDb / 20))),
    ),
  ).toBeLessThan(2 ** -22);
  expect(warnings).toEqual([expect.stringContaining(`lowered by ${(-gainDb).toFixed(2)} dB`)]);
});

test('on request it is limited, leaving the rest as it was, or refused', async () => {
  const folder = tempFolder();
  const input = burstAt(folder, 2);
  await expect(exportFile(input, join(folder, 'out.wav'), { onClip: 'fail' })).rejects.toThrow(
    /would clip, with a peak of \+\d/,
  );
  expect(readdirSync(folder)).toEqual(['in.wav']);
  const result = await exportFile(input, join(folder, 'out.wav'), { onClip: 'limit' });
  expect(result).toMatchObject({ gainDb: 0, frames: 4 * RATE, warnings: [expect.stringMatching(/limited/)] });
  const [before, after] = [await readAudio(input), await readAudio(join(folder, 'out.wav'))];
  const start = ({ channels }) => channels.map((channel) => between(channel, 0, 1.9));
  expect(largestDifference(start(after), start(before))).toBeLessThan(2 ** -22);
  expect(Math.max(...after.channels.map(peak))).toBeLessThan(0.99);
});

test('an export at −23 LUFS measures within 0.1, after the chain', async (context) => {
  need(context, 'ffmpeg');
  const output = join(tempFolder(), 'out.wav');
  await exportFile('demo', output, { stages: ['upmix', 'gain:gainDb=-9'], loudnessLufs: -23, region: EXCERPT });
  expect(Math.abs((await levelsOf(output)).integratedLufs + 23)).toBeLessThan(0.05);
  expect(Math.abs(ffmpegLoudness(output).lufs + 23)).toBeLessThan(0.11);
});

test('the target holds when the gain lifts quiet passages over the absolute gate', async () => {
  const folder = tempFolder();
  const tone = sine(997, 8, 1);
  const input = writeFloatWav(join(folder, 'in.wav'), [
    generate(8 * RATE, (n) => tone[n] * 10 ** ((n < 3 * RATE ? -60 : -69) / 20)),
  ]);
  await exportFile(input, join(folder, 'out.wav'), { loudnessLufs: -23 });
  expect(Math.abs((await levelsOf(join(folder, 'out.wav'))).integratedLufs + 23)).toBeLessThan(0.05);
});

test('the command line meets a loudness and a true peak together, with the limiter', async (context) => {
  need(context, 'ffmpeg');
  const output = join(tempFolder(), 'out.wav');
  const { stderr } = await periphon(['render', 'demo', '-o', output, '--loudness', '-12', '--true-peak', '-2']);
  expect(stderr).toMatch(/limited/);
  const { lufs, truePeakDbtp } = ffmpegLoudness(output);
  expect(Math.abs(lufs + 12)).toBeLessThan(0.11);
  expect(truePeakDbtp).toBeLessThanOrEqual(-1.9);
  expect((await levelsOf(output)).truePeakDbtp).toBeLessThanOrEqual(-2);
});

test('a true-peak ceiling sees between the samples, never raises, and says when it costs loudness', async () => {
  const folder = tempFolder();
  // A quarter of the rate, sampled 45° from its crests: the true peak is 3 dB over the samples.
  const signal = generate(RATE, (n) => Math.min(1, n / 2000, (RATE - n) / 2000) * Math.sin((Math.PI * (n + 0.5)) / 2));
  const [input, output] = [writeFloatWav(join(folder, 'in.wav'), [signal]), join(folder, 'out.wav')];
  expect((await exportFile(input, output, { truePeakDbtp: -1, depth: '32f' })).gainDb).toBeCloseTo(-1, 0.7);
  expect((await levelsOf(output)).truePeakDbtp).toBeLessThanOrEqual(-1);
  expect((await exportFile(output, join(folder, 'again.wav'), { truePeakDbtp: -0.5 })).gainDb).toBe(0);
  const { warnings } = await exportFile(input, output, { truePeakDbtp: -20, loudnessLufs: -10, force: true });
  expect(warnings.at(-1)).toMatch(/LUFS, not -10; use --on-clip limit/);
});

test('silence is left silent, with a warning, when a loudness is asked for', async () => {
  const folder = tempFolder();
  const result = await exportFile(writeFloatWav(join(folder, 'in.wav'), [silence(1)]), join(folder, 'out.wav'), {
    loudnessLufs: -23,
  });
  expect(result).toMatchObject({ gainDb: 0, warnings: [expect.stringMatching(/loudness cannot be set/)] });
  expect(peak((await readAudio(result.output)).channels[0])).toBe(0);
});
