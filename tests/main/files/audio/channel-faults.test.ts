import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyzeFile } from '../../../../main/export/analysis.ts';
import { openAudio } from '../../../../main/files/audio/open.ts';
import { exportFile, largestDifference, readAudio, readFrames } from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { fft, nullDb } from '../../../support/measure.ts';
import { recording } from '../../../support/music.ts';
import { need } from '../../../support/parts.ts';
import { render } from '../../../support/render.ts';
import { RATE, scaled, sine, whiteNoise } from '../../../support/signals.ts';

const fileOf = (channels, rate = RATE) => writeFloatWav(join(tempFolder(), 'mix.wav'), channels, rate);
const inspect = async (path, options = {}) => (await analyzeFile(path, options, () => {})).info;
const repairsOf = async (channels) => (await inspect(fileOf(channels))).faults.map(({ repair }) => repair).join();
const added = (...signals) =>
  signals[0].map((_, n) => signals.reduce((sum, signal) => sum + signal[n % signal.length], 0));
const noise = (seed, seconds = 1) => whiteNoise(seed, seconds, 0.05);

/** An exact delay of any fraction of a frame: a linear phase, over the whole signal. */
function delayed(signal, delayMs, rate = RATE) {
  const size = 2 ** Math.ceil(Math.log2(signal.length + 0.03 * rate));
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  re.set(signal);
  fft(re, im);
  for (let bin = 0; bin < size; bin++) {
    const angle = (-2 * Math.PI * (bin > size / 2 ? bin - size : bin) * delayMs * rate) / (1000 * size);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    [re[bin], im[bin]] = [re[bin] * cos - im[bin] * sin, -(re[bin] * sin + im[bin] * cos)];
  }
  fft(re, im);
  return signal.map((_, n) => re[n] / size);
}

test('any delay to 20 ms is measured within 0.02 ms, with its polarity, at any rate and length', async () => {
  const rates = fc.constantFrom(8000, 44100, 48000, 96000);
  const delays = fc.noBias(fc.integer({ min: -20_000, max: 20_000 }));
  const property = fc.asyncProperty(rates, delays, fc.boolean(), async (rate, delayUs, isInverted) => {
    const [shared, left, right] = [1, 2, 3].map((seed) => noise(seed, 0.5));
    const late = scaled(delayed(added(shared, right), delayUs / 1000, rate), isInverted ? -0.5 : 0.5);
    const { readings } = await inspect(fileOf([added(shared, left), late], rate));
    expect(Math.abs(readings.channelDelayMs - delayUs / 1000)).toBeLessThan(0.02);
    expect(readings.polarityInverted).toBe(isInverted);
  });
  await fc.assert(property, { seed: 9, numRuns: 12, examples: [[48000, 20_000, true]] });
});

test('a real mix raises no alarm, and its faults are found and repaired', async (context) => {
  need(context, 'ffmpeg', 'music');
  const parts = ['loop_garzul', 'guit_em9', 'ambi_choir'].map((name) => recording(name, 2.5));
  const [left, right] = [0, 1].map((side) => scaled(added(...parts.map((part) => part[side])), 0.3));
  expect(await repairsOf([left, right])).toBe('');
  const path = fileOf([delayed(left, 7.31).map((sample) => sample + 0.02), scaled(right, -1)]);
  const [found] = (await periphon(['analyze', path, '--json'])).json();
  expect(Math.abs(found.channelDelayMs + 7.31)).toBeLessThan(0.02);
  expect(found).toMatchObject({ polarityInverted: true, dcOffset: [expect.closeTo(0.02, 3), expect.closeTo(0, 3)] });
  expect(found.warnings.join()).toMatch(
    /R inverted against L.*L 7\.31 ms later than R.*DC offset in L \(−34\.0 dBFS\)/,
  );
  const { channels, warnings } = await readAudio(path, null, { repair: 'auto' });
  const body = (rows) => rows.map((row) => row.subarray(100, -1000));
  expect(nullDb(body(channels), body([left, right]))).toBeLessThan(-40);
  expect(warnings).toEqual([expect.stringMatching(/was repaired: R:invert,L:late=7\.3\d+,L:dc=0\.0/)]);
  expect((await inspect(path, { repair: 'auto' })).faults).toEqual([]);
});

test('unrelated channels, silence and a shifted tone give no reading; an inverted tone does', async () => {
  const tone = sine(1000, 1);
  const unknown = { channelDelayMs: null, polarityInverted: null, dcOffset: [0, 0] };
  for (const pair of [
    [noise(1), noise(2)],
    [noise(1), scaled(tone, 0)],
    [tone, sine(440, 1)],
    [tone, delayed(tone, 0.2)],
  ])
    expect(await inspect(fileOf(pair))).toMatchObject({
      readings: { ...unknown, dcOffset: [expect.closeTo(0, 2), expect.closeTo(0, 2)] },
      faults: [],
    });
  expect((await inspect(fileOf([tone, scaled(tone, -1)]))).readings).toMatchObject({
    channelDelayMs: 0,
    polarityInverted: true,
  });
  expect(await repairsOf([added(tone, noise(1)), added(scaled(tone, -1), noise(2))])).toBe('R:invert');
  expect(await repairsOf([sine(3, 1.2, 0.5)])).toBe('');
});

test('in surround, the channel at fault is named', async () => {
  const mix = [2, 3, 4, 5, 6, 7].map((seed) => added(noise(1), noise(seed)));
  expect(await repairsOf(mix)).toBe('');
  for (const [channel, name] of [
    [0, 'L'],
    [1, 'R'],
    [2, 'C'],
    [4, 'Ls'],
    [5, 'Rs'],
  ]) {
    expect(await repairsOf(mix.with(channel, scaled(mix[channel], -1)))).toBe(`${name}:invert`);
    expect(await repairsOf(mix.with(channel, delayed(mix[channel], 2.55)))).toMatch(
      new RegExp(`^${name}:late=2\\.5\\d*$`),
    );
  }
});

test("an upmix's opposed pairs are no fault, but an inverted pair beside unrelated channels is", async (context) => {
  need(context, 'ffmpeg', 'music');
  const guitar = recording('guit_em9', 2);
  for (const stage of ['upmix', 'upmix:layout=7.1,centre=0.5'])
    expect(await repairsOf((await render(guitar, stage)).channels), stage).toBe('');
  const [centre, lfe, surround] = [1, 2, 3].map((seed) => noise(seed, 2));
  const faulty = [guitar[0], scaled(guitar[1], -1), centre, lfe, surround, scaled(surround, -1)];
  expect(await repairsOf(faulty)).toBe('R:invert,Rs:invert');
});

test('a repair of whole frames is exact, keeps the length, and gives the same after a seek', async () => {
  const [left, right] = [noise(1, 0.2), noise(2, 0.2)];
  const path = fileOf([left, right]);
  const { channels } = await readAudio(path, null, { repair: 'L:invert,2:late=1' });
  expect(largestDifference(channels, [scaled(left, -1), right.map((_, n) => right[n + 48] ?? 0)])).toBe(0);
  const source = await openAudio(path, { repair: 'R:late=0.77,L:dc=0.1' });
  const whole = await readFrames(source);
  for (const frame of [0, 7, 5000, 9590]) {
    await source.seek(frame);
    expect(
      largestDifference(
        await readFrames(source),
        whole.map((row) => row.subarray(frame)),
      ),
    ).toBe(0);
  }
  await source.close();
  for (const [repair, cause] of [
    ['R:flip', /not a repair/],
    ['Ls:invert', /no channel "Ls"/],
    ['R:late=x', /0 to 200 ms/],
    ['L:dc=9', /within ±1/],
  ])
    await expect(openAudio(path, { repair })).rejects.toThrow(cause);
});

test('a fold-down that cancels says so, for the whole file or a passage, and the report names the fault', async () => {
  const folder = tempFolder();
  const signal = noise(1, 8);
  const warningsOf = async (channels, stage, options = {}) => {
    const result = await exportFile(fileOf(channels), join(folder, 'out.wav'), {
      stages: [stage],
      force: true,
      ...options,
    });
    return result.warnings.join();
  };
  const inverted = [signal, scaled(signal, -1)];
  for (const stage of ['downmix:layout=1.0', 'matrix:layout=1.0'])
    expect(await warningsOf(inverted, stage)).toMatch(/fold-down to .* cancels: C is silent.*--repair R:invert/);
  const passage = signal.map((sample, n) => (n > 4 * RATE && n < 6.5 * RATE ? -sample : sample));
  expect(await warningsOf([signal, passage], 'downmix:layout=1.0')).toMatch(/loses over 6 dB from about 4 s/);
  const short = signal.subarray(0, RATE);
  expect(await warningsOf([short, short, scaled(short, -1)], 'downmix')).toMatch(/cancels: L loses 12\.4 dB/);
  expect(await warningsOf([short, noise(2)], 'downmix:layout=1.0')).toBe('');
  await warningsOf([short, scaled(short, -1)], 'gain', { report: true });
  expect(readFileSync(join(folder, 'out.html'), 'utf8')).toMatch(/has R inverted against L/);
});
