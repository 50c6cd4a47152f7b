import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ffmpegDecode } from '../../../support/files.ts';
import { db, levelDb, loudnessLufs, sum, totalPower } from '../../../support/measure.ts';
import { need, ROOT } from '../../../support/parts.ts';
import { render } from '../../../support/render.ts';
import { ffmpegSurround, musicalNoise, part, SCENES, scene, siSdrDb } from '../../../support/scenes.ts';
import { between, minus, mix, pinkNoise, RATE, scaled, silence, whiteNoise } from '../../../support/signals.ts';

const surroundShareDb = (channels) => db(totalPower(channels.slice(4)) / totalPower(channels));
const preset = (name) => JSON.parse(readFileSync(join(ROOT, `assets/presets/${name}.json`), 'utf8')).chain;

describe('a voice in the centre and an instrument on each side', () => {
  test("C is cleaner than ffmpeg's in every scene, and dry sound stays in front", async (context) => {
    need(context, 'ffmpeg', 'music', 'speech');
    const leadsDb = [];
    for (const [index, sources] of SCENES.heldOut.slice(0, 4).entries()) {
      const isReverberant = index % 2 === 1;
      const { input, fronts, name } = scene(sources, { seconds: 2, isReverberant });
      const { channels } = await render(input, 'upmix');
      leadsDb.push(siSdrDb(channels[2], fronts[2]) - siSdrDb(ffmpegSurround(input)[2], fronts[2]));
      if (!isReverberant) expect(surroundShareDb(channels), name).toBeLessThan(-18);
    }
    expect(Math.min(...leadsDb)).toBeGreaterThan(1);
    expect(sum(leadsDb) / leadsDb.length).toBeGreaterThan(4);
  });

  test('is separated at any level, and in the surround pair of a 5.1 input too', async (context) => {
    need(context, 'ffmpeg', 'music', 'speech');
    const { input, fronts } = scene(SCENES.heldOut[0], { seconds: 2 });
    const usualDb = siSdrDb((await render(input, 'upmix')).by.C, fronts[2]);
    expect(usualDb).toBeGreaterThan(10);
    const quiet = input.map((side) => scaled(side, 1e-3));
    expect(siSdrDb((await render(quiet, 'upmix')).by.C, fronts[2])).toBeCloseTo(usualDb, 1);
    const { by } = await render([...Array(4).fill(silence(2)), ...input], 'upmix:layout=7.1');
    expect(siSdrDb(mix(by.Lb, by.Rb), fronts[2])).toBeGreaterThan(usualDb - 1);
  });
});

describe.for([
  ['pink', pinkNoise],
  ['white', whiteNoise],
])('%s noise', ([, makeNoise]) => {
  test('that is uncorrelated gets no musical noise', async () => {
    const { by } = await render([makeNoise(1, 3), makeNoise(2, 3)], 'upmix');
    for (const name of ['L', 'C', 'Ls']) expect(musicalNoise(between(by[name], 0.5)), name).toBeLessThan(1.2);
  });

  test.for([16000, 44100, 96000])('up to 1 ms late in one channel stays in front at %i Hz', async (rate) => {
    const noise = makeNoise(1, 0.6, 0.1, rate);
    for (const frames of [1, -Math.round(0.0002 * rate), Math.round(0.001 * rate)]) {
      const { channels } = await render([noise, noise.map((_, n) => noise[n - frames] ?? 0)], 'upmix', { rate });
      expect(surroundShareDb(channels), `${frames} samples`).toBeLessThan(-25);
    }
  });
});

describe('presets', () => {
  test.for(['music-5.1', 'music-7.1.4', 'music-9.1.6', 'music-wrap'])(
    '%s keeps the three fronts within 6 dB on a narrow song',
    async (name, context) => {
      need(context, 'ffmpeg');
      const [left, right] = ffmpegDecode(join(ROOT, 'assets/demo.flac'), 2, ['-ss', '6', '-t', '2', '-ar', `${RATE}`]);
      for (const width of [0, 0.3]) {
        const [middle, side] = [mix(left, right), scaled(minus(left, right), width)];
        const { by } = await render([mix(middle, side), minus(middle, side)], preset(name));
        const levelsDb = [by.L, by.C, by.R].map(levelDb);
        expect(Math.max(...levelsDb) - Math.min(...levelsDb)).toBeLessThan(6);
      }
    },
  );

  test.for(['guit_em9', 'loop_tabla', 'guit_harmonics', 'ambi_glass_hum'])(
    'mono-to-surround keeps the loudness of %s, and reaches the surrounds',
    async (name, context) => {
      need(context, 'ffmpeg', 'music');
      const music = part(name, 3);
      for (const input of [[music], [music, music]]) {
        const { channels } = await render(input, preset('mono-to-surround'));
        expect(Math.abs(loudnessLufs(channels, [1, 1, 1, 0, 1.41, 1.41]) - loudnessLufs(input))).toBeLessThan(1);
        expect(surroundShareDb(channels)).toBeGreaterThan(-20);
      }
    },
  );
});
