/** What the chain promises of every stage. A stage whose defaults do nothing on stereo gets a case in CASES. */
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { createChain } from '../../../dsp/core/chain.ts';
import { usualLayout } from '../../../dsp/core/layout-text.ts';
import { formatStage, parseStage } from '../../../dsp/core/stage-text.ts';
import { STAGES } from '../../../dsp/stages/index.ts';
import { STAGE_FILES } from '../../../main/files/stage-files.ts';
import { nullDb, peak } from '../../support/measure.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { generate, pinkNoise, RATE, silence } from '../../support/signals.ts';

const CASES = {
  'cue-decode': { stages: ['mic-downmix:array=ms', 'cue-decode'] },
  dialogue: { stages: ['dialogue:backgroundDb=off'], channelCount: 6 },
  downmix: { stages: ['downmix:layout=5.1', 'downmix:mode=ltrt'], channelCount: 8 },
  eq: {
    stages: [{ type: 'eq', params: { file: fileURLToPath(new URL('eq/mixed.txt', import.meta.url)) } }].map(
      formatStage,
    ),
  },
  matrix: { stages: ['matrix:start=ms,routes=R:R:~-3dB'] },
  gain: { stages: ['gain:gainDb=-3'] },
  stereoize: { stages: ['stereoize:engage=always,focusDb=2'] },
  speakers: { stages: ['speakers:trimDb=L:-2,delayMs=C:3,polarity=R:-1,bassHz=80'], channelCount: 6 },
  limiter: { stages: ['limiter:ceilingDbtp=-14'] },
};

describe.for(STAGES.map(({ type }) => type))('%s', (type) => {
  const { stages = [type], channelCount = 2 } = CASES[type] ?? {};
  const each = (make) => Array.from({ length: channelCount }, (_, channel) => make(channel));
  const noise = each((channel) => pinkNoise(channel, 0.5));

  test('gives the same result at any block size', async () => {
    const whole = await stream(noise, stages, { blockFrames: [2048] });
    expect(nullDb(await stream(noise, stages, { blockFrames: [1, 7, 480, 64, 1021] }), whole)).toBeLessThan(-140);
  });

  test('forgets everything on a reset, and leaves its input alone', async () => {
    const chain = await createChain(specsOf(stages), {
      sampleRate: RATE,
      layout: usualLayout(channelCount),
      files: STAGE_FILES,
    });
    const [first, second] = [0, 1].map(() => chain.output.rows.map(() => silence(0.5)));
    chain.process(noise, first);
    chain.reset();
    chain.process(noise, second);
    expect(nullDb(second, first)).toBe(Number.NEGATIVE_INFINITY);
    const lastBlock = noise[0].subarray(-(noise[0].length % 2048));
    expect(chain.input.rows[0].subarray(0, lastBlock.length)).toEqual(lastBlock);
    chain.dispose();
  });

  test.for([8000, 44100, 192000, 384000])('keeps silence silent and full scale finite at %i Hz', async (rate) => {
    const quiet = await render(
      each(() => silence(0.1, rate)),
      stages,
      { rate },
    );
    expect(Math.max(...quiet.channels.map(peak))).toBe(0);
    const loud = await render(
      each((channel) => generate(0.2 * rate, (n) => ((n >> (4 + channel)) & 1 ? 1 : -1))),
      stages,
      { rate },
    );
    expect(loud.channels[0]).toHaveLength(0.2 * rate);
    expect(Math.max(...loud.channels.map(peak))).toBeLessThan(16);
  });

  test('treats NaN and infinity as silence, and reports them', async () => {
    const withValues = (a, b) =>
      noise.map((channel, index) => (index === 0 ? channel.with(100, a).with(5000, b) : channel));
    const damaged = await render(withValues(Number.NaN, Number.POSITIVE_INFINITY), stages);
    expect(nullDb(damaged.channels, (await render(withValues(0, 0), stages)).channels)).toBe(Number.NEGATIVE_INFINITY);
    expect(damaged.warnings.join()).toMatch(/2 input samples were NaN/);
  });

  test('reads back the text that it writes', () => {
    for (const text of stages)
      expect(formatStage(parseStage(formatStage(parseStage(text))))).toBe(formatStage(parseStage(text)));
  });
});
