import { describe, expect, test } from 'vitest';
import { db, levelDb, nullDb, power, sum } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';
import { render, stream } from '../../../support/render.ts';
import { between, mix, pinkNoise, scaled, silence } from '../../../support/signals.ts';
import { atLoudness, scene, siSdrDb, voice } from '../../../support/speech.ts';

const ONLY_SPEECH = 'upmix:dialogue=true,centre=0';
const shortVoice = () => between(voice(), 0, 1.4);
const totalDb = (channels) => db(sum(channels.map(power)));

describe('upmix:dialogue=true', () => {
  test.for([
    [-40, 44100],
    [-14, 96000],
  ])('leaves only speech in the centre, at %d LUFS and %d Hz', async ([lufs, rate], context) => {
    need(context, 'ffmpeg', 'speech', 'music');
    const { channels, mid, speech } = scene('loop_mika', { lufs, rate });
    const { by } = await render(channels, ONLY_SPEECH, { rate });
    const [after, before] = [by.C, mid].map((row) => siSdrDb(row.subarray(2 * rate), speech.subarray(2 * rate)));
    expect(after - before).toBeGreaterThan(5.5);
    const [leakDb, musicDb] = [by.C, mid].map((row) => levelDb(row.subarray(0, 1.8 * rate)));
    expect(leakDb - musicDb).toBeLessThan(-20);
  });

  test.for([
    ['1.0', '5.1', ',ambience=2', ''],
    ['2.0', '7.1.4', ',centre=0.3,lfe=true', ',centreDb=-6,lfeDb=-10'],
    ['2.0', 'quad', '', ''],
    ['5.1', '7.1.4', '', ''],
  ])('folds down exactly, from %s to %s', async ([from, to, params, levels], context) => {
    need(context, 'ffmpeg', 'speech');
    const gains = { '1.0': [1], '2.0': [1, 0.7], 5.1: [0.7, 0.7, 1, 0, 0, 0] }[from];
    const input = gains.map((gain, seed) => mix(scaled(shortVoice(), gain), pinkNoise(seed, 1.4, 0.01)));
    const stages = [`upmix:dialogue=true,layout=${to}${params}${levels}`, `downmix:layout=${from}${levels}`];
    expect(nullDb((await render(input, stages)).channels, input)).toBeLessThan(-120);
  });

  test.for(['exact', 'free'])('keeps a voice out of the room, and its power, when %s', async (foldDown, context) => {
    need(context, 'ffmpeg', 'speech');
    const input = [shortVoice(), shortVoice()];
    const roomy = `upmix:layout=7.1.4,ambience=2,centre=0,foldDown=${foldDown}`;
    const [plain, held] = [await render(input, roomy), await render(input, `${roomy},dialogue=true`)];
    expect(totalDb(plain.channels.slice(4)) - totalDb(held.channels.slice(4))).toBeGreaterThan(15);
    expect(Math.abs(levelDb(held.by.C) - totalDb(input))).toBeLessThan(1);
  });

  test('leaves a voice at one side there, and puts none of it opposite', async (context) => {
    need(context, 'ffmpeg', 'speech');
    const { by, channels } = await render([shortVoice(), silence(1.4)], ONLY_SPEECH);
    expect(totalDb(channels.slice(1)) - levelDb(by.L)).toBeLessThan(-30);
  });

  test('lets a matrix-encoded surround play on under speech', async (context) => {
    need(context, 'ffmpeg', 'speech');
    const [speech] = atLoudness(-23, [voice()]);
    const [effect] = atLoudness(-29, [pinkNoise(1, 4, 0.1)]);
    const input = [1, -1].map((sign) => mix(speech, scaled(effect, sign)));
    const { by } = await render(input, 'upmix:decode=ltrt,dialogue=true');
    expect(Math.abs(totalDb([by.Ls, by.Rs]) - totalDb([effect, effect]))).toBeLessThan(2);
    expect(siSdrDb(mix(by.Ls, by.Rs), speech)).toBeLessThan(-20);
  });

  test('leaves a voice that was matrix-encoded into a surround there', async (context) => {
    need(context, 'ffmpeg', 'speech');
    const input = [0, 0, 0, 0, 1, 0].map((gain) => scaled(shortVoice(), gain));
    const { by } = await render(input, ['downmix:mode=ltrt', 'upmix:decode=ltrt,dialogue=true']);
    expect(levelDb(by.Ls) - totalDb([by.L, by.R, by.C, by.Rs])).toBeGreaterThan(30);
  });

  test('gives the same samples at any block size', async (context) => {
    need(context, 'ffmpeg', 'speech');
    const input = [1, 2].map((seed) => mix(shortVoice(), pinkNoise(seed, 1.4, 0.01)));
    const pieces = await stream(input, ONLY_SPEECH, { blockFrames: [1, 383, 2048, 77] });
    expect(nullDb(pieces, await stream(input, ONLY_SPEECH))).toBe(Number.NEGATIVE_INFINITY);
  });
});
