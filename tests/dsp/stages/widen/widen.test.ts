import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { realSpeakerLayout } from '../../../../dsp/stages/widen/geometry.ts';
import { ffmpegDecode } from '../../../support/files.ts';
import { clickOn, readSofa } from '../../../support/heads.ts';
import {
  bandCorrelation,
  bandEnergy,
  db,
  levelDb,
  loudnessLufs,
  nullDb,
  spectrum,
  thirdOctaves,
} from '../../../support/measure.ts';
import { recording } from '../../../support/music.ts';
import { KEMAR, need, ROOT, SAMPLES } from '../../../support/parts.ts';
import { render, stream } from '../../../support/render.ts';
import { generate, mix, pinkNoise, RATE, scaled, silence } from '../../../support/signals.ts';

const FORMS = ['linkwitz-riley', 'butterworth', 'sum-difference', 'all-pass'];
const noise = pinkNoise(1, 1.3);
const widened = async (input, keys = '', rate = RATE) => (await render(input, `widen:${keys}`, { rate })).channels;
const click = (gains, rate = RATE) =>
  gains.map((gain) => generate(0.1 * rate, (n) => (n === Math.round(0.02 * rate) ? gain : 0)));
const spectra = (channels, rate = RATE) => channels.map((channel) => spectrum(channel, { rate }));

/** The gain in a band for a click with these gains on the two inputs. */
async function gainDb(gains, keys, lowHz, highHz) {
  const energy = (channels) => spectra(channels).reduce((total, bins) => total + bandEnergy(bins, lowHz, highHz), 0);
  return db(energy(await widened(click(gains), keys)) / energy(click(gains)));
}

describe('decorrelation', () => {
  test.for([8000, 44100, 48000, 192000])('keeps the bass together and parts the highs at %i Hz', async (rate) => {
    const input = pinkNoise(2, 0.6, 0.1, rate);
    const [left, right] = spectra(await widened([input, input], 'virtualize=false', rate), rate);
    expect(bandCorrelation(left, right, 60, 200)).toBeGreaterThan(0.97);
    expect(bandCorrelation(left, right, 2000, rate)).toBeLessThan(0.65);
  });

  test.for(FORMS)('in the %s form is the patent’s all-pass in the highs, and does not colour', async (form) => {
    for (const [width, g] of [
      ['full', 0.8],
      ['half', 0.4],
    ]) {
      const [left, right] = spectra(await widened(click([1, 1]), `virtualize=false,form=${form},width=${width}`));
      // The inner product of the two impulse responses, over whole periods of 1920 Hz.
      const tilt = form === 'sum-difference' ? 10 ** ((g === 0.8 ? 3 : 1.5) / 10) : 1;
      const plain = -g * g + (1 - g * g) ** 2 / (1 + g * g);
      const expected = (1 + plain - tilt * (1 - plain)) / (1 + plain + tilt * (1 - plain));
      expect(bandCorrelation(left, right, 7680, 19200)).toBeCloseTo(expected, 1);
      expect(bandCorrelation(left, right, 60, 200)).toBeGreaterThan(0.97);
      for (const [low, high] of thirdOctaves(200)) {
        for (const bins of [left, right]) {
          expect(Math.abs(db((bandEnergy(bins, low, high) * bins.binHz) / (high - low)))).toBeLessThan(
            tilt > 1 ? 2 : 0.7,
          );
        }
      }
    }
  });

  test('leaks less with the Linkwitz-Riley crossover than with the patent’s, and follows the crossover', async () => {
    const at480Hz = async (keys) =>
      bandCorrelation(...spectra(await widened(click([1, 1]), `virtualize=false,${keys}`)), 470, 490);
    expect(await at480Hz('form=linkwitz-riley')).toBeGreaterThan(0.98);
    expect(await at480Hz('form=butterworth')).toBeLessThan(0.75);
    expect(await at480Hz('crossoverHz=300')).toBeLessThan(0);
  });

  test('passes the input, lined up, when both halves are off', async () => {
    const input = [noise, pinkNoise(2, 1.3)];
    expect(nullDb(await widened(input, 'width=none,virtualize=false'), input)).toBeLessThan(-100);
  });
});

describe('a held centred note', () => {
  const presets = readdirSync(join(ROOT, 'assets/presets'))
    .flatMap((file) => JSON.parse(readFileSync(join(ROOT, 'assets/presets', file), 'utf8')).chain)
    .filter(({ type }) => type === 'widen');

  /** The stage is linear, so a click's spectrum gives the level of every steady note, and of every harmonic. */
  async function centred(stage, rate) {
    const { channels } = await render(click([1, 1], rate), stage, { rate });
    const [left, right] = channels.map((channel) => spectrum(channel, { rate, minSize: rate / 3 }));
    let worstDb = 0;
    for (let hz = 200; hz < Math.min(8000, rate / 2 - 10); hz += left.binHz) {
      const [a, b] = [left, right].map((bins) => bandEnergy(bins, hz, hz + 1.01 * left.binHz));
      worstDb = Math.max(worstDb, Math.abs(db(a / b)));
    }
    return { worstDb, correlation: bandCorrelation(left, right, 2000, rate) };
  }

  test.for([8000, 11025, 44100, 96000])('stays balanced at %i Hz, by default and in every preset', async (rate) => {
    expect(presets.length).toBeGreaterThan(3);
    for (const stage of [{ type: 'widen' }, ...presets]) {
      const { worstDb, correlation } = await centred(stage, rate);
      expect(worstDb, JSON.stringify(stage)).toBeLessThan(3);
      expect(Math.abs(correlation), JSON.stringify(stage)).toBeLessThan(0.8);
    }
  });

  test.for([...FORMS.slice(1).map((form) => `form=${form}`), 'crossoverHz=300', 'crossoverHz=3000', 'virtualDeg=90'])(
    'stays balanced with %s',
    async (keys) => expect((await centred(`widen:${keys}`, RATE)).worstDb).toBeLessThan(3),
  );
});

describe('at the ears, with speakers at ±10°', () => {
  const convolve = (signal, taps) =>
    generate(signal.length, (n) => taps.reduce((total, tap, lag) => total + (lag <= n ? tap * signal[n - lag] : 0), 0));

  /** A file's own responses, nearest to each speaker, so that nothing of the product's head code takes part. */
  function listener(path) {
    const { rate, positions, pairs } = readSofa(path);
    const nearest = (azimuthDeg) => {
      const misses = positions.map(([azimuth, elevation]) =>
        Math.hypot(((azimuth - azimuthDeg + 540) % 360) - 180, elevation),
      );
      return pairs[misses.indexOf(Math.min(...misses))];
    };
    const speakers = [nearest(10), nearest(-10)];
    const differenceDb = (channels, lowHz = 700, highHz = 4000) => {
      const ears = [0, 1].map((ear) =>
        mix(...channels.map((channel, index) => convolve(channel, speakers[index][ear]))),
      );
      const [left, right] = spectra(ears, rate).map((bins) => bandEnergy(bins, lowHz, highHz));
      return db(left / right);
    };
    return { rate, differenceDb };
  }

  test.for([
    ['the default head', KEMAR, 'kemar', 4],
    ['FABIAN', join(SAMPLES, 'sofa/fabian-two-planes-44k.sofa'), 'samples', 3],
    ['Listen 1002', join(SAMPLES, 'sofa/listen-1002-48k.sofa'), 'samples', 3],
  ])('%s hears a hard-panned source further out', async ([, path, part, floorDb], context) => {
    need(context, part);
    const { rate, differenceDb } = listener(path);
    for (const [gains, side] of [
      [[1, 0], 1],
      [[0, 1], -1],
    ]) {
      const input = click(gains, rate);
      expect(side * (differenceDb(await widened(input, '', rate)) - differenceDb(input))).toBeGreaterThan(floorDb);
    }
    const centred = pinkNoise(3, 0.4, 0.1, rate);
    const leanDb =
      differenceDb(await widened([centred, centred], '', rate), 20, rate) - differenceDb([centred, centred], 20, rate);
    expect(Math.abs(leanDb)).toBeLessThan(1);
  });

  test('follows the virtual angle and the real spacing', async (context) => {
    need(context, 'kemar');
    const { rate, differenceDb } = listener(KEMAR);
    const heard = async (keys) => differenceDb(await widened(click([1, 0], rate), keys, rate));
    const usual = await heard('');
    expect(await heard('virtualDeg=20')).toBeLessThan(usual - 2);
    expect(await heard('spacingCm=50')).toBeLessThan(usual - 2);
  });

  test('is heard through the binaural stage as the view predicts', async () => {
    let view = null;
    await stream(clickOn(0, 2), 'widen', {
      beforeBlock: (chain) => {
        view = chain.links[0].stage.inspect();
      },
    });
    const { name: layout } = realSpeakerLayout(view);
    expect(layout).toBe('L@10.2/0/0.508+R@-10.2/0/0.508');
    for (const [stages, curve] of [
      [[], view.plainEarDifferenceDb],
      [['widen'], view.earDifferenceDb],
    ]) {
      const [left, right] = spectra(
        (await render(click([1, 0]), [...stages, 'binaural:room=none'], { layout })).channels,
      );
      const heardDb = db(bandEnergy(left, 1780, 2240) / bandEnergy(right, 1780, 2240));
      expect(Math.abs(heardDb - curve[view.frequenciesHz.findIndex((hz) => hz > 1990)])).toBeLessThan(1);
    }
  });

  test('fits the head that it is given', async (context) => {
    need(context, 'samples');
    const hrtf = join(SAMPLES, 'sofa/fabian-two-planes-44k.sofa');
    const { rate, differenceDb } = listener(hrtf);
    const input = click([1, 0], rate);
    const own = (await render(input, { type: 'widen', params: { hrtf } }, { rate })).channels;
    expect(nullDb(own, await widened(input, '', rate))).toBeGreaterThan(-30);
    expect(differenceDb(own) - differenceDb(input)).toBeGreaterThan(4);
  });
});

describe('level', () => {
  test.for(['demo', 'loop_amen_full', 'guit_em9', 'guit_harmonics', 'ambi_choir'])(
    '%s keeps its loudness, and its balance when centred',
    async (name, context) => {
      need(context, 'ffmpeg', 'music');
      const music = name === 'demo' ? ffmpegDecode(join(ROOT, 'assets/demo.flac'), 2, ['-t', '5']) : recording(name, 4);
      expect(Math.abs(loudnessLufs(await widened(music)) - loudnessLufs(music))).toBeLessThan(2);
      const mono = scaled(mix(...music), 0.5);
      const [left, right] = await widened([mono, mono]);
      expect(Math.abs(levelDb(left) - levelDb(right))).toBeLessThan(1);
    },
  );

  test('nothing below 200 Hz is boosted, at any setting and for any panning', async () => {
    const settings = fc.record({
      form: fc.constantFrom(...FORMS),
      width: fc.constantFrom('full', 'half', 'none'),
      spacingCm: fc.integer({ min: 2, max: 150 }),
      distanceCm: fc.integer({ min: 20, max: 500 }),
      crossoverHz: fc.integer({ min: 300, max: 3000 }),
      sumDb: fc.integer({ min: 0, max: 6 }),
      differenceDb: fc.integer({ min: 0, max: 6 }),
    });
    const property = fc.asyncProperty(settings, fc.constantFrom(1, 0, -1), async (params, right) => {
      const input = click([1, right]);
      const output = spectra((await render(input, { type: 'widen', params })).channels);
      for (let hz = 0; hz < 195; hz += output[0].binHz) {
        const energy = output.reduce((total, bins) => total + bandEnergy(bins, hz, hz + bins.binHz), 0);
        expect(db(energy / (1 + right * right))).toBeLessThan(0.01);
      }
    });
    await fc.assert(property, { seed: 5, numRuns: 12 });
  });

  test('the sum and difference gains and the bass cut are what they say', async () => {
    const keys = 'width=none,virtualize=false,sumDb=-4,differenceDb=3';
    expect(await gainDb([1, 1], keys, 1000, 8000)).toBeCloseTo(-4, 1);
    expect(await gainDb([1, -1], keys, 1000, 8000)).toBeCloseTo(3, 1);
    expect(await gainDb([1, 1], 'bassHz=200', 97, 103)).toBeCloseTo(db(1 / 17), 0);
    expect(await gainDb([1, 1], '', 20, 200)).toBeCloseTo(0, 1);
  });
});

test('names the fix for mono, and warns of speakers that are wide already', async () => {
  await expect(render([silence(0.1)], 'widen')).rejects.toThrow(/takes stereo.*put stereoize before it/);
  expect((await render(click([1, 1]), 'widen:spacingCm=120')).warnings.join()).toMatch(/already stand at ±50°/);
});
