import { describe, expect, test } from 'vitest';
import { createChain } from '../../../../dsp/core/chain.ts';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { levelDb, nullDb } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';
import { render, specsOf, stream } from '../../../support/render.ts';
import { between, minus, mix, RATE, scaled, silence } from '../../../support/signals.ts';
import { atLoudness, bed, scene, siSdrDb, voice } from '../../../support/speech.ts';

const ALONE = 'dialogue:backgroundDb=off';

describe('the dialogue stage', () => {
  test('splits a mix into two parts that sum to it, at any block size', async (context) => {
    need(context, 'ffmpeg', 'speech', 'music');
    const input = scene('loop_garzul').channels.map((channel) => between(channel, 1.5, 3.5));
    const [speech, rest] = [await render(input, ALONE), await render(input, 'dialogue:dialogueDb=off')];
    const both = speech.channels.map((channel, index) => mix(channel, rest.channels[index]));
    expect(nullDb(both, input)).toBeLessThan(-120);
    expect(nullDb(speech.channels, input)).toBeGreaterThan(-10);
    expect(nullDb(rest.channels, input)).toBeGreaterThan(-10);
    const pieces = await stream(input, ALONE, { blockFrames: [1, 383, 2048, 77] });
    expect(nullDb(pieces, await stream(input, ALONE))).toBe(Number.NEGATIVE_INFINITY);
  });

  test('changes nothing with both levels at 0, and is 89 ms late', async () => {
    const chain = await createChain(specsOf('dialogue'), { sampleRate: RATE, layout: parseLayout('2.0') });
    expect(Math.round((1000 * chain.latencyFrames) / RATE)).toBe(89);
    chain.dispose();
    const input = [silence(0.2).map((_, n) => Math.sin(n * n))];
    expect((await render(input, 'dialogue')).channels).toEqual(input);
  });

  test.for([
    ['an adult voice', 1],
    ["a voice as high as a child's", 1.5],
  ])('takes %s out of music', async ([, speed], context) => {
    need(context, 'ffmpeg', 'speech', 'music');
    const { mid, speech } = scene('loop_mika', { speed });
    const [found] = (await render([mid], ALONE)).channels;
    const [after, before] = [found, mid].map((signal) => siSdrDb(between(signal, 2), between(speech, 2)));
    expect(after - before).toBeGreaterThan(5.5);
  });

  test('raises speech by the amount asked for, on either side, and leaves music alone', async (context) => {
    need(context, 'ffmpeg', 'speech', 'music');
    const { by } = await render([voice(), silence(4)], 'dialogue:dialogueDb=6');
    expect(levelDb(by.L) - levelDb(voice())).toBeCloseTo(6, 0);
    expect(levelDb(by.R)).toBe(Number.NEGATIVE_INFINITY);
    const music = bed('loop_amen_full', 2);
    expect(nullDb((await render(music, 'dialogue:dialogueDb=6')).channels, music)).toBeLessThan(-25);
  });

  test('in 5.1, takes the speech from the centre and not the music from beside it', async (context) => {
    need(context, 'ffmpeg', 'speech', 'music');
    const [speech] = atLoudness(-23, [between(voice(), 0, 3)]);
    const [left, right] = atLoudness(-21, bed('loop_garzul', 3));
    const { by } = await render([left, right, speech, left, left, right], 'dialogue:dialogueDb=off,backgroundDb=-6');
    const gain = 10 ** (-6 / 20);
    expect(levelDb(by.C) - levelDb(scaled(speech, gain))).toBeLessThan(-12);
    expect(levelDb(minus(by.L, scaled(left, gain))) - levelDb(by.L)).toBeLessThan(-20);
    const others = [left, left, right].map((channel) => scaled(channel, gain));
    expect(nullDb([by.LFE, by.Ls, by.Rs], others)).toBeLessThan(-120);
  });
});
