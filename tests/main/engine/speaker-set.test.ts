/** Speaker sets, headphone outputs, solo and compare, run without a device or a clock. */
import { expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { planChain } from '../../../dsp/core/plan.ts';
import { monitorSchema } from '../../../main/api/schemas/monitor.ts';
import { planMonitor } from '../../../main/engine/control/monitor/plan.ts';
import { NULL_DEVICE } from '../../../main/engine/devices/null-device.ts';
import { speakerSetOfProject } from '../../../main/plan/studio/from-project.ts';
import { routeOf } from '../../../main/plan/studio/route.ts';
import { speakerSetOf } from '../../../main/plan/studio/speaker-set.ts';
import { silenceCause } from '../../../renderer/views/monitor/silence-cause.ts';
import { levelDb, loudnessLufs, nullDb, peak } from '../../support/measure.ts';
import { specsOf } from '../../support/render.ts';
import { between, pinkNoise, RATE, silence, sine } from '../../support/signals.ts';
import { expectedIn, heardOn, identTones, STUDIO_A } from '../../support/studio.ts';
import { startGraph } from './graph.ts';
import { amplitudeAt } from './support.ts';

const from = (channels, startS) => channels.map((channel) => between(channel, startS));
const setOf = (layout, outputs) => speakerSetOf(layout, parseLayout(layout), routeOf(outputs));
const NEAR_FIELDS = setOf('2.0', [13, 14]);

test('moving a speaker of the layout by 2° repatches nothing', async () => {
  const chain = ['matrix:layout=L@32+R@-32+C+LFE+Ls@112+Rs@-112'];
  const { play } = await startGraph(identTones('5.1'), { speakerSet: STUDIO_A, chain }, 16);
  expect(heardOn(from(play(0.3), 0.1))).toEqual(expectedIn('5.1'));
});

test('says what the room lacks, and never plays on an output that the set does not name', async () => {
  const { graph, set, play } = await startGraph(identTones('5.1'), { speakerSet: STUDIO_A }, 10);
  expect(heardOn(from(play(0.3), 0.1)).map(({ output }) => output)).toEqual([1, 5, 6, 9, 10]);
  expect(graph.notices).toEqual([
    '"null" has 10 outputs, so "Studio A" plays without LFE, Ls, Rs, Ltb.',
    '"Studio A" lacks speakers of 5.1: LFE is left out, Ls is folded into Lb, Rs is folded into Rb.',
  ]);
  for (const settings of [{ speakerSet: NEAR_FIELDS }, { output: 'headphones', headphoneRoute: routeOf([13, 14]) }]) {
    await set(settings);
    expect(Math.max(...from(play(0.3), 0.2).map(peak))).toBe(0);
    expect(graph.problems).toMatchObject([{ part: 'monitor', message: expect.stringMatching(/has 10 outputs/) }]);
  }
});

test('says when the headphones would play on other speakers, and when a lone distance does nothing', async () => {
  const { graph, set } = await startGraph(identTones('2.0'), { speakerSet: STUDIO_A, output: 'headphones' }, 16);
  expect(graph.notices).toEqual([expect.stringContaining('share their outputs with C and Ltf of "Studio A"')]);
  const [left, right] = NEAR_FIELDS.speakers;
  await set({ speakerSet: { ...NEAR_FIELDS, speakers: [{ ...left, distanceM: 1 }, right] } });
  expect(graph.notices).toEqual([expect.stringContaining('only L has a distance')]);
});

test.for([null, 80])('the LFE gets its 10 dB with the crossover at %s, and the other bass does not', async (bassHz) => {
  const input = [sine(20, 1, 0.1), silence(1), silence(1), sine(50, 1, 0.1), silence(1), silence(1)];
  const speakerSet = { ...setOf('5.1', [0, 1, 2, 3, 4, 5]), bassHz, lfeGainDb: 10 };
  const heard = from((await startGraph(input, { speakerSet })).play(0.8), 0.3);
  expect(amplitudeAt(heard[3], 50)).toBeCloseTo(0.1 * Math.sqrt(10), 3);
  expect(amplitudeAt(heard[0], 20) + amplitudeAt(heard[3], 20)).toBeCloseTo(0.1, 3);
});

test.for([
  { trimDb: { C: -1.5, 5: 2 }, delayMs: { Rs: 3 }, distanceM: { L: 2.4, R: 2.4, C: 2.1 }, polarity: { LFE: -1 } },
  { bassHz: 100, trimDb: { Lb: -3 } },
  { bassHz: 80, lfeBoost: 'amplifier', trimDb: { LFE: 1 } },
])("a version 1 project's alignment sounds the same as a speaker set: %j", async (speakers) => {
  const input = [0, 1, 2, 3, 4, 5].map((seed) => pinkNoise(seed, 0.3, 0.03));
  const room = setOf('5.1', [0, 1, 2, 3, 4, 5]);
  const device = { hostApi: '', outputs: 8 };
  const speakerSet = speakerSetOfProject(monitorSchema.parse({ speakers }), parseLayout('5.1'), room, device);
  const before = (await startGraph(input, { speakers })).play(0.3);
  const after = (await startGraph(input, { speakerSet }, 8)).play(0.3);
  expect(nullDb(after.slice(0, 6), before)).toBeLessThan(-100);
});

test('Source ignores solos, and Fold-down folds what is soloed', async () => {
  const settings = { speakerSet: STUDIO_A, soloed: ['height'], matchLoudness: false };
  const { set, play } = await startGraph(identTones('7.1.4'), { ...settings, listenTo: 'source' }, 16);
  expect(heardOn(from(play(0.3), 0.1))).toEqual(expectedIn('7.1.4'));
  await set({ ...settings, listenTo: 'foldDown' });
  expect(heardOn(from(play(0.4), 0.2))).toMatchObject([
    { output: 9, levelsDb: { Ltf: -3, Ltb: -3 } },
    { output: 10, levelsDb: { Rtf: -3.5, Rtb: -3.5 } },
  ]);
});

test('every combination of solo, mute and compare gives a reason exactly when no signal reaches an output', () => {
  const choices = [
    [],
    ['L'],
    ['C'],
    ['LFE'],
    ['height'],
    ['front', 'surround', 'height'],
    ['front', 'surround', 'height', 'lfe'],
  ];
  const halfPatched = { ...NEAR_FIELDS, route: [[0, 1]] };
  const places = [
    {},
    { speakerSet: STUDIO_A },
    { speakerSet: NEAR_FIELDS },
    { speakerSet: halfPatched },
    { output: 'headphones' },
  ];
  const chains = [
    ['2.0', 'upmix:layout=7.1.4'],
    ['5.1', 'downmix'],
    ['5.1', 'upmix:layout=7.1.4'],
    ['1.0', 'gain'],
  ];
  let silentCount = 0;
  for (const [layout, stage] of chains) {
    const chain = planChain(specsOf([stage]), parseLayout(layout));
    for (const place of places.map((settings) => monitorSchema.parse(settings))) {
      for (const listenTo of ['source', 'processed', 'foldDown', 'mono']) {
        for (const [soloed, muted] of choices.flatMap((one) => choices.map((other) => [one, other]))) {
          const settings = { ...place, listenTo, soloed, muted };
          const { heard, route, silence: reason } = planMonitor(chain, { settings, routes: {}, device: NULL_DEVICE });
          const reaches = (row) => place.output === 'headphones' || route.some((gains) => gains[row] !== 0);
          const isSilent = !heard.some((gains, row) => gains.some(Boolean) && reaches(row));
          if ((reason !== null) !== isSilent) expect.fail(`${reason}: ${stage} ${JSON.stringify(settings)}`);
          silentCount += Number(isSilent);
        }
      }
    }
  }
  expect(silentCount).toBeGreaterThan(100);
});

test.for([
  [[1, -1, 1, 0, 0, 0], { listenTo: 'mono', muted: ['C'] }, 'The signals on L, R cancel in Mono.'],
  [[0, 0, 0, 1, 0, 0], { listenTo: 'foldDown' }, 'Only LFE has a signal, and Fold-down leaves it out.'],
  [[0, 0, 0, 1, 0, 0], { speakerSet: setOf('2.0', [0, 1]) }, 'The signal on LFE reaches no output.'],
  [[1, 1, 0, 0, 0, 0], { soloed: ['C'] }, 'There is no signal on C, and nothing else is on.'],
  [[1, 1, 0, 0, 0, 0], { listenTo: 'source', soloed: ['C'], volumeDb: -80 }, null],
])('silence that comes from the signal has its reason: %j %j', async ([gains, settings, reason]) => {
  const input = gains.map((gain) => sine(100, 0.3, 0.1 * gain));
  const { graph, play } = await startGraph(input, settings);
  expect(Math.max(...play(0.2).map(peak)) < 1e-7).toBe(reason !== null);
  const levels = { layout: '5.1', peaks: input.map(peak) };
  const { matchGainDb, silentFrames, mix } = graph.monitor;
  const frame = { playing: true, input: levels, output: levels, matchGainDb, monitorSilentS: silentFrames / RATE };
  expect(silenceCause(frame, mix.settings)).toBe(reason);
});

test('speakers and headphones are equally loud, and neither ever plays at the volume of the other', async () => {
  const noise = [0, 1].map((seed) => pinkNoise(seed, 3, 0.05));
  const settings = { speakerSet: setOf('2.0', [2, 3]), headphoneRoute: routeOf([0, 1]), volumeDb: -30 };
  const { graph, set, play, requestOf } = await startGraph(noise, settings, 4);
  const speakers = play(0.5).slice(2);
  const loud = { ...settings, output: 'headphones', volumeDb: 0 };
  // The speakers play on while the headphones are designed.
  graph.updateAtOnce(graph.plan(requestOf(loud)));
  expect(levelDb(play(0.5)[2])).toBeCloseTo(levelDb(between(noise[0], 0.5, 1)) - 30, 2);
  await set(loud);
  const heard = play(1.5);
  expect(peak(heard[2])).toBeLessThanOrEqual(peak(noise[0]) * 10 ** (-30 / 20));
  expect(Math.abs(loudnessLufs(from(heard.slice(0, 2), 0.3)) - loudnessLufs(speakers) - 30)).toBeLessThan(1);
});
