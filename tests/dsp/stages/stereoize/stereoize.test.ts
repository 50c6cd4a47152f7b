import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  bandEnergy,
  correlation,
  db,
  levelDb,
  loudnessLufs,
  meanProduct,
  nullDb,
  peak,
  power,
  spectrum,
  strayDb,
  sum,
  thirdOctaves,
} from '../../../support/measure.ts';
import { recording } from '../../../support/music.ts';
import { need } from '../../../support/parts.ts';
import { render, specsOf, stream } from '../../../support/render.ts';
import {
  between,
  generate,
  minus,
  mix,
  pinkNoise,
  RATE,
  scaled,
  silence,
  sine,
  whiteNoise,
} from '../../../support/signals.ts';
import { correlationAbove, demo, monoOf, phrase, stereoized, talk, viewsOf } from './material.ts';

const during = (channels, startS, endS) => channels.map((channel) => between(channel, startS, endS));
const mean = (values) => sum(values) / values.length;

describe('pink noise', () => {
  test.for([8000, 44100, 48000, 96000])('is widened evenly at %i Hz', async (rate) => {
    const noise = pinkNoise(rate, 2.5, 0.1, rate);
    const output = await stereoized(noise, '', rate);
    expect(correlationAbove(output, 500, rate)).toBeGreaterThan(0);
    expect(correlationAbove(output, 500, rate)).toBeLessThan(0.6);
    expect(Math.abs(levelDb(output[0]) - levelDb(output[1]))).toBeLessThan(0.5);
    const [before, ...after] = [noise, ...output].map((signal) => spectrum(signal, { rate }));
    for (const [low, high] of thirdOctaves(50, Math.min(16000, 0.4 * rate))) {
      for (const bins of after)
        expect(Math.abs(db(bandEnergy(bins, low, high) / bandEnergy(before, low, high)))).toBeLessThan(3);
    }
  });

  test('keeps its loudness and its bass, and is wide from the start', async () => {
    const noise = pinkNoise(1, 2);
    const output = await stereoized(noise);
    expect(Math.abs(loudnessLufs(output) - loudnessLufs([noise, noise]))).toBeLessThan(1);
    const bass = (signal) => bandEnergy(spectrum(signal), 20, 150);
    expect(db(bass(minus(output[0], noise)) / bass(noise))).toBeLessThan(-30);
    expect(correlationAbove(during(output, 0.08, 0.3), 500)).toBeLessThan(0.6);
  });

  test('is the same from one channel as from two equal ones', async () => {
    const noise = pinkNoise(2, 1);
    expect(nullDb((await render([noise], 'stereoize')).channels, await stereoized(noise))).toBeLessThan(-100);
  });

  test('widens with the amount, and is untouched at 0', async () => {
    const noise = pinkNoise(3, 1.5);
    expect(nullDb(await stereoized(noise, 'amount=0'), [noise, noise])).toBe(Number.NEGATIVE_INFINITY);
    expect(correlationAbove(await stereoized(noise, 'amount=0.3'), 500)).toBeCloseTo(0.7, 1);
    expect(correlationAbove(await stereoized(noise, 'amount=1'), 500)).toBeLessThan(0.2);
  });

  test('gives channels that no delay makes alike', async () => {
    const [left, right] = await stereoized(whiteNoise(4, 0.5), 'amount=1,bassHz=50');
    const part = (signal, lag) => signal.subarray(9600 + lag, 14400 + lag);
    const likeness = Array.from({ length: 4801 }, (_, lag) => correlation(part(left, 0), part(right, lag - 2400)));
    expect(peak(likeness)).toBeLessThan(0.25);
  });
});

describe('the foreground', () => {
  test.for(['Front_Center', 'Side_Left', 'Rear_Right'])('keeps the phrase %s in the centre', async (name, context) => {
    need(context, 'ffmpeg', 'speech');
    // The second starts in the middle of a vowel, with no silence to learn from.
    for (const speech of [phrase(name), between(phrase(name), 0.17)]) {
      const output = await stereoized(speech);
      expect(correlation(...output)).toBeGreaterThan(0.9);
      expect(correlationAbove(output, 500)).toBeGreaterThan(0.9);
    }
  });

  test('keeps any steady tone in the centre', async () => {
    const property = fc.asyncProperty(
      fc.integer({ min: 100, max: 12000 }),
      fc.integer({ min: -50, max: 0 }),
      async (hz, dbfs) => {
        const output = await stereoized(sine(hz, 1, 10 ** (dbfs / 20)));
        expect(correlation(...output)).toBeGreaterThan(0.95);
        expect(Math.abs(levelDb(output[0]) - levelDb(output[1]))).toBeLessThan(1);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 8 });
  });

  test('keeps clicks in the centre, over noise that widens', async () => {
    const clicks = generate(2 * RATE, (n) => (n % 24000 === 12000 ? 1 : 0));
    const [left, right] = await stereoized(mix(clicks, pinkNoise(5, 2, 0.001)));
    expect(correlation(left, right)).toBeGreaterThan(0.95);
    expect(correlationAbove(during([left, right], 0.9, 1.2), 500)).toBeLessThan(0.6);
  });

  test('leaves a voice where it is while the noise around it widens', async (context) => {
    need(context, 'ffmpeg', 'speech');
    const voice = talk();
    const output = await stereoized(mix(voice, pinkNoise(6, voice.length / RATE, 0.02)));
    expect(correlationAbove(during(output, 0.2, 1), 500)).toBeLessThan(0.6);
    expect(correlationAbove(during(output, 2.6, 3.4), 500)).toBeLessThan(0.6);
    expect(correlation(...during(output, 1.1, 1.3))).toBeGreaterThan(0.9);
    for (const channel of output) expect(meanProduct(channel, voice) / power(voice)).toBeCloseTo(1, 1);
    expect(db(power(minus(...output)) / 4 / 0.02 ** 2)).toBeLessThan(-3);
  });

  test('is raised against the background by the focus', async () => {
    const input = mix(sine(1000, 1.5, 0.1), pinkNoise(7, 1.5, 0.02));
    const [plain, focused] = [await stereoized(input), await stereoized(input, 'focusDb=6')].map((output) =>
      spectrum(between(monoOf(output), 0.2)),
    );
    const changeDb = (lowHz, highHz) => db(bandEnergy(focused, lowHz, highHz) / bandEnergy(plain, lowHz, highHz));
    expect(changeDb(990, 1010) - changeDb(3000, 16000)).toBeGreaterThan(4.5);
  });

  test.for([
    ['a tone', () => sine(440, 3)],
    ['noise', () => pinkNoise(1, 3)],
    ['speech over noise', () => mix(talk(), pinkNoise(2, 6, 0.01))],
    ['the demo', () => monoOf(demo(5))],
    ['drums', () => monoOf(recording('loop_amen_full', 5))],
    ['a guitar', () => monoOf(recording('guit_em9', 5))],
  ])('the focus keeps the loudness of %s', async ([, make], context) => {
    need(context, 'ffmpeg', 'music', 'speech');
    const input = make();
    const plainLufs = loudnessLufs(await stereoized(input));
    for (const focusDb of [3, 6]) {
      expect(Math.abs(loudnessLufs(await stereoized(input, `focusDb=${focusDb}`)) - plainLufs)).toBeLessThan(0.5);
    }
  });
});

describe('the controller', () => {
  test.for([
    ['pink', pinkNoise, 0.7],
    ['white', whiteNoise, 0.7],
    ['pink', pinkNoise, 0.3],
  ])('holds %s noise at its target over 40 dB', async ([, make, amount]) => {
    for (const rms of [0.2, 0.02, 0.002]) {
      for (const view of (await viewsOf([make(8, 2, rms)], `amount=${amount}`)).slice(6)) {
        expect(Math.abs(view.audibility / view.targetAudibility - 1)).toBeLessThan(0.2);
        expect(view.targetAudibility).toBeCloseTo(amount, 1);
      }
    }
  });

  test.for(['vinyl_hiss', 'ambi_sauna'])('holds %s at its target over 30 dB', async (name, context) => {
    need(context, 'ffmpeg', 'music');
    const sound = monoOf(recording(name, 4));
    for (const dbfs of [-20, -50]) {
      const views = (await viewsOf([scaled(sound, 10 ** ((dbfs - levelDb(sound)) / 20))])).slice(10);
      expect(Math.abs(mean(views.map((view) => view.audibility / view.targetAudibility)) - 1)).toBeLessThan(0.2);
    }
  });

  test('lowers its target for speech, unless told not to', async (context) => {
    need(context, 'ffmpeg', 'speech');
    const speech = [phrase('Rear_Left')];
    const [view, unprotected] = [(await viewsOf(speech))[10], (await viewsOf(speech, 'protect=0'))[10]];
    expect(view.prominence).toBe(1);
    expect(view.targetAudibility).toBeLessThan(0.2);
    expect(unprotected.targetAudibility).toBeGreaterThan(0.6);
    expect(unprotected.audibility).toBeGreaterThan(2 * view.audibility);
  });

  test('shows levels that add up to the signal', async () => {
    const view = (await viewsOf([mix(sine(1000, 1, 0.2), whiteNoise(9, 1, 0.01))])).at(-1);
    const totalDb = (levels) => db(sum(levels.map((level) => 10 ** (level / 10))));
    expect(totalDb(view.foregroundDb)).toBeCloseTo(db(0.02), 0);
    expect(Math.abs(totalDb(view.backgroundDb) - db(0.01 ** 2 + 0.01 * 0.02))).toBeLessThan(2);
    expect(totalDb(view.addedDb)).toBeLessThan(totalDb(view.backgroundDb));
    const [silent] = await viewsOf([silence(0.1)]);
    expect(JSON.parse(JSON.stringify(silent))).toEqual(silent);
  });
});

describe('mono-safe', () => {
  test.for(['demo', 'loop_amen_full', 'loop_safari'])('widens %s and leaves its mono sum', async (name, context) => {
    need(context, 'ffmpeg', 'music');
    const music = monoOf(name === 'demo' ? demo(5) : recording(name, 5));
    const output = await stereoized(music, 'monoSafe=true,focusDb=3');
    expect(nullDb([monoOf(output)], [music])).toBeLessThan(-100);
    expect(correlationAbove(output, 500)).toBeLessThan(0.85);
  });
});

test('changes its live keys without a click', async () => {
  const tone = sine(1000, 2);
  const changes = { 24000: 'amount=1,focusDb=6', 48000: 'monoSafe=true', 72000: 'amount=0,engage=always' };
  const beforeBlock = (chain, frame) => {
    if (frame in changes) expect(chain.update(specsOf(`stereoize:${changes[frame]}`))).toBe(true);
  };
  const [left] = await stream([tone, tone], 'stereoize', { blockFrames: [480], beforeBlock });
  expect(strayDb(between(left, 0.3), 1000)).toBeLessThan(-55);
});

test('ends in zeros within its tail', async () => {
  const { channels } = await render([pinkNoise(1, 0.5)], 'stereoize', { tail: true });
  expect(peak(between(channels[0], 0.5, 0.52))).toBeGreaterThan(0.01);
  expect(peak(channels[0].subarray(-100))).toBeLessThan(1e-6);
});

test('feeds the surrounds of an upmix with the background, and the centre with the voice', async (context) => {
  need(context, 'ffmpeg', 'speech');
  const voice = talk();
  const { by } = await render([mix(voice, pinkNoise(6, voice.length / RATE, 0.01))], ['stereoize', 'upmix']);
  expect(levelDb(between(by.Ls, 0.3, 1))).toBeGreaterThan(-52);
  expect(levelDb(between(by.C, 1.1, 1.3)) - levelDb(between(by.Ls, 1.1, 1.3))).toBeGreaterThan(20);
});

test('refuses surround, and names the fix', async () => {
  await expect(render(Array(6).fill(silence(0.1)), 'stereoize')).rejects.toThrow(
    /mono or stereo.*put downmix before it/,
  );
});
