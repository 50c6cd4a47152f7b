import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../../dsp/core/layouts.ts';
import { ffmpegDecode } from '../../../support/files.ts';
import { db, loudnessLufs, nullDb, peak, totalPower } from '../../../support/measure.ts';
import { recording } from '../../../support/music.ts';
import { need, ROOT } from '../../../support/parts.ts';
import { render } from '../../../support/render.ts';
import { mix, pinkNoise, scaled } from '../../../support/signals.ts';

/** Something shared and something of its own in every channel. */
const material = (channelCount, seconds = 0.15) =>
  Array.from({ length: channelCount }, (_, channel) =>
    mix(scaled(pinkNoise(99, seconds), 1 / (1 + channel)), pinkNoise(channel, seconds, 0.04)),
  );

/** The default stereo fold-down, written out. */
function foldByHand({ channels, layout }) {
  const gainOf = (name, side) =>
    name === side ? 1 : name === 'C' || (name[0] === side && name !== 'LFE') ? Math.SQRT1_2 : 0;
  return ['L', 'R'].map((side) =>
    mix(...layout.speakers.map(({ name }, index) => scaled(channels[index], gainOf(name, side)))),
  );
}

test.for(['demo', 'loop_safari', 'loop_electric', 'guit_em9', 'guit_e_fifths'])(
  '%s nulls, keeps its loudness, and reaches the surrounds',
  async (name, context) => {
    need(context, 'ffmpeg', 'music');
    const input = name === 'demo' ? ffmpegDecode(join(ROOT, 'assets/demo.flac'), 2, ['-t', '8']) : recording(name);
    for (const layout of ['5.1', '7.1.4']) {
      const result = await render(input, `upmix:layout=${layout}`);
      expect(nullDb(foldByHand(result), input)).toBeLessThan(-100);
      const weights = result.layout.speakers.map((speaker) => (/^[LR]s$/.test(speaker.name) ? 1.41 : 1));
      expect(Math.abs(loudnessLufs(result.channels, weights) - loudnessLufs(input))).toBeLessThan(2);
      const surroundDb = db(totalPower(result.channels.slice(4)) / totalPower(result.channels));
      expect(surroundDb).toBeGreaterThan(-22);
      expect(surroundDb).toBeLessThan(-4);
    }
  },
);

test('the fold-down is exact at every setting of every control, with the levels of your choice', async () => {
  const amount = (max) => fc.oneof(fc.constantFrom(0, max), fc.double({ min: 0, max, noNaN: true }));
  const level = fc.option(fc.integer({ min: -30, max: 6 }));
  const controls = fc.record({
    centre: amount(1),
    width: amount(1),
    ambience: amount(2),
    surround: amount(2),
    height: amount(2),
    transients: amount(1),
    lfe: fc.boolean(),
    decorrelator: fc.constantFrom('phase', 'delay'),
    steady: fc.constantFrom('inverse', 'random'),
    decorrelatedDb: fc.option(fc.integer({ min: -24, max: 0 })),
    layout: fc.constantFrom('3.0', 'quad', '5.1', '7.1', '5.1.4', '9.1.6', 'L+R+A@75+B@-100/40+Back@180+Top'),
  });
  const levels = fc.record({ centreDb: level, surroundDb: level, heightDb: level, lfeDb: level });
  const input = material(2);
  const property = fc.asyncProperty(controls, levels, async (params, chosen) => {
    const up = await render(input, { type: 'upmix', params: { ...params, ...chosen } });
    const down = await render(up.channels, { type: 'downmix', params: chosen }, { layout: params.layout });
    expect(nullDb(down.channels, input)).toBeLessThan(-100);
    expect(Math.max(...up.channels.map(peak))).toBeLessThan(5 * peak(input[0]));
  });
  await fc.assert(property, { seed: 2, numRuns: 80 });
});

test.for(STANDARD_LAYOUTS.map(({ name }) => name))(
  '%s goes to every larger layout, and folds back unless a warning says why not',
  async (from) => {
    const input = material(parseLayout(from).speakers.length, 0.1);
    for (const to of STANDARD_LAYOUTS.filter((layout) => layout.speakers.length > input.length)) {
      const up = await render(input, `upmix:layout=${to.name}`, { layout: from });
      const down = await render(up.channels, `downmix:layout=${from}`, { layout: to.name });
      if (up.warnings.length === 0) expect(nullDb(down.channels, input), `to ${to.name}`).toBeLessThan(-100);
      else expect(up.warnings.join(), `to ${to.name}`).toMatch(/no speaker for (LFE|[LR]b|[LR]t[fmb]|C|Cs),/);
      expect(Math.abs(db(totalPower(up.channels) / totalPower(input))), `to ${to.name}`).toBeLessThan(3.5);
    }
  },
);

test("a fold-down matrix of one's own is exact too", async () => {
  const input = material(2);
  const fold = [
    [1, 0, Math.SQRT1_2, 0, 0.866, -0.5],
    [0, 1, Math.SQRT1_2, 0, -0.5, 0.866],
  ];
  const { channels } = await render(input, { type: 'upmix', params: { foldGains: fold } });
  expect(
    nullDb(
      fold.map((row) => mix(...row.map((gain, index) => scaled(channels[index], gain)))),
      input,
    ),
  ).toBeLessThan(-100);
});

test('what cannot work is explained', async () => {
  await expect(render(material(8), 'upmix')).rejects.toThrow(/cannot make 5.1 from the larger 7.1; use downmix/);
  await expect(render(material(2), 'upmix:steadyGains=1:0/0:1')).rejects.toThrow(
    /steadyGains: 2.0 to 5.1 needs 6 rows of 5 gains/,
  );
  const { warnings, channels } = await render(material(2), 'upmix:foldGains=0:0:1:0:0:0/0:0:1:0:0:0');
  expect(warnings.join()).toMatch(/cannot be exact/);
  expect(Math.max(...channels.map(peak))).toBeLessThan(1);
});
