/** The monitor, run without a device or a clock. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FACING_FRONT } from '../../../main/api/schemas/tracker.ts';
import { SpeakerCheck } from '../../../main/engine/control/speaker-check.ts';
import { tempFolder } from '../../support/files.ts';
import { bandEnergy, db, levelDb, loudnessLufs, nullDb, peak, spectrum } from '../../support/measure.ts';
import { render } from '../../support/render.ts';
import { between, mix, pinkNoise, scaled, silence, sine } from '../../support/signals.ts';
import { startGraph } from './graph.ts';
import { amplitudeAt } from './support.ts';

const WEIGHTS_5_1 = [1, 1, 1, 0, 1.41, 1.41];
const noise = [0, 1].map((seed) => mix(pinkNoise(seed, 4, 0.05), pinkNoise(2, 4, 0.05)));

const part = (channels, fromS, toS = undefined) => channels.map((channel) => between(channel, fromS, toS));

test('plays exactly what an export holds', async () => {
  const { play } = await startGraph(noise, { chain: ['upmix'] });
  const { channels } = await render(noise, ['upmix']);
  expect(nullDb(play(1), part(channels, 0, 1))).toBeLessThan(-140);
});

test('the source, the fold-down and a chain of another latency all line up to the sample', async () => {
  const { set, play } = await startGraph(noise, { chain: ['upmix'], listenTo: 'foldDown', matchLoudness: false });
  const edits = [
    { chain: ['upmix'], listenTo: 'source' },
    { chain: [] },
    { chain: ['limiter:lookAheadMs=20'] },
    { chain: ['upmix:layout=7.1.4,centreDb=0', 'limiter'], listenTo: 'foldDown' },
    { chain: ['upmix:layout=quad', 'downmix'] },
  ];
  const heard = [play(0.3)];
  for (const edit of edits) {
    await set({ ...edit, matchLoudness: false });
    heard.push(play(0.3));
  }
  for (const [index, channels] of heard.entries()) {
    expect(nullDb(channels.slice(0, 2), part(noise, 0.3 * index, 0.3 * (index + 1))), `edit ${index}`).toBeLessThan(
      -90,
    );
  }
});

test.for(['source', 'foldDown', 'mono'])(
  '%s is as loud as the processed sound from the moment it is chosen',
  async (listenTo) => {
    const chain = ['upmix', 'gain:gainDb=-7'];
    const { set, play } = await startGraph(noise, { chain });
    play(1);
    await set({ chain, listenTo });
    const processed = part((await render(noise, chain)).channels, 1.03, 1.5);
    const heard = part(play(0.5), 0.03);
    expect(Math.abs(loudnessLufs(heard, WEIGHTS_5_1) - loudnessLufs(processed, WEIGHTS_5_1))).toBeLessThan(0.3);
    expect(heard.map((channel) => peak(channel) > 0)).toEqual(
      [0, 1, 2, 3, 4, 5].map((n) => (listenTo === 'mono' ? n === 2 : n < 2)),
    );
  },
);

test('the match follows a large edit within half a second', async () => {
  const { graph, set, play } = await startGraph(noise, { chain: ['gain'], listenTo: 'source' });
  play(2);
  await set({ chain: ['gain:gainDb=-15'], listenTo: 'source' });
  play(0.5);
  expect(Math.abs(graph.monitor.matchGainDb + 15)).toBeLessThan(1);
});

test.for([
  [{ soloed: ['C'] }, '..x...'],
  [{ soloed: ['surround', 'L'], muted: ['Rs'] }, 'x...x.'],
  [{ muted: ['front'] }, '...xxx'],
  [{ soloed: ['Ltf'] }, 'xxxxxx'],
])('%j leaves %s', async ([settings, wanted]) => {
  const { play } = await startGraph(new Array(6).fill(sine(100, 1)), settings);
  expect(
    play(0.1)
      .map((channel) => (peak(channel) > 0 ? 'x' : '.'))
      .join(''),
  ).toBe(wanted);
});

test('folds down for a device with too few outputs, and says so, unless the user has routed the layout', async () => {
  const input = [100, 200, 300, 400, 500, 600].map((frequencyHz) => sine(frequencyHz, 1, 0.1));
  const { graph, set, play } = await startGraph(input, {}, 2);
  const gains = (channel) =>
    input.map((_, index) => Number((amplitudeAt(channel, 100 * (index + 1)) / 0.1).toFixed(2)));
  expect(gains(play(0.2)[0])).toEqual([1, 0, 0.71, 0, 0.71, 0]);
  expect(graph.notices).toEqual(['"null" has 2 outputs, so the monitor folds 5.1 down to 2.0.']);
  await set({ routes: { null: { 5.1: [[0, 0, 0, 0.5, 0, 1]] } } });
  expect(gains(between(play(0.4)[0], 0.2))).toEqual([0, 0, 0, 0.5, 0, 1]);
  expect(graph.notices).toEqual([]);
});

test("stereo gets the room's subwoofer, and the alignment of speakers that it lacks is no error", async () => {
  const { graph, play } = await startGraph([sine(30, 1), silence(1)], {
    speakers: { bassHz: 120, trimDb: { Ls: -2, LFE: -6 } },
  });
  const heard = part(play(0.7), 0.3);
  expect(graph.problems).toEqual([]);
  expect(amplitudeAt(heard[3], 30)).toBeCloseTo(0.125, 2);
  expect(amplitudeAt(heard[0], 30)).toBeLessThan(0.002);
});

test('the speaker check walks pink noise at −20 dBFS round the room', async () => {
  const { play } = await startGraph(new Array(6).fill(silence(0)), {});
  const check = new SpeakerCheck();
  const heard = play(12, (monitor, seconds) => check.advance(monitor, seconds));
  const turns = [0, 2, 1, 5, 4, 3].map((output, turn) => {
    const channels = part(heard, 2 * turn + 0.1, 2 * turn + 2);
    expect(channels.map((channel) => peak(channel) > 0).filter(Boolean)).toHaveLength(1);
    return channels[output];
  });
  for (const turn of turns.slice(0, 5)) expect(Math.abs(levelDb(turn) + 20)).toBeLessThan(0.3);
  const octaveDb = (signal, lowHz) => db(bandEnergy(spectrum(signal), lowHz, 2 * lowHz));
  for (const lowHz of [100, 400, 6400])
    expect(Math.abs(octaveDb(turns[0], lowHz) - octaveDb(turns[0], 1600))).toBeLessThan(1);
  expect(octaveDb(turns[5], 40) - octaveDb(turns[5], 500)).toBeGreaterThan(30);
});

test('a stage that does not fit is skipped and reported, and the rest plays', async () => {
  const { graph, play } = await startGraph(noise, {
    chain: [{ type: 'nonsense' }, 'downmix:layout=5.1', 'gain:gainDb=-20'],
  });
  expect(graph.problems.map(({ part: where, stageIndex }) => [where, stageIndex])).toEqual([
    ['chain', 0],
    ['chain', 1],
  ]);
  expect(nullDb([play(0.1)[0]], [scaled(between(noise[0], 0, 0.1), 0.1)])).toBeLessThan(-120);
});

const DRY = { output: 'headphones', binaural: { room: 'none' } };
const leftOverRightDb = ([left, right]) => levelDb(between(left, 0.2)) - levelDb(between(right, 0.2));

test("on headphones the head faces the window's angle plus the tracker's", async () => {
  const { graph, set, play } = await startGraph([noise[0], silence(4)], DRY, 2);
  expect(leftOverRightDb(play(0.5))).toBeGreaterThan(3);
  await set({ ...DRY, binaural: { room: 'none', yawDeg: 10 } });
  graph.turnHead({ ...FACING_FRONT, yawDeg: 20 });
  expect(Math.abs(leftOverRightDb(play(0.5)))).toBeLessThan(0.3);
  expect(graph.monitor.head.yawDeg).toBe(30);
});

test("simulating the device puts the two speakers where widen's are", async () => {
  const chain = [{ type: 'widen', params: { spacingCm: 20, distanceCm: 50 }, bypass: true }];
  const input = [noise[0], silence(4)];
  const { play } = await startGraph(input, { ...DRY, chain, simulateDevice: true }, 2);
  const angleDeg = (Math.atan(10 / 50) * 180) / Math.PI;
  const { channels } = await render(part(input, 0, 0.5), ['binaural:room=none'], {
    layout: `L@${angleDeg}/0/0.51+R@-${angleDeg}/0/0.51`,
  });
  expect(leftOverRightDb(play(0.5))).toBeCloseTo(leftOverRightDb(channels), 0);
});

test('an EQ or a head that fails to load leaves the old one playing', async () => {
  const [good, bad] = ['good.txt', 'bad.sofa'].map((name) => join(tempFolder(), name));
  writeFileSync(good, 'Preamp: -12 dB\nFilter 1: ON PK Fc 10000 Hz Gain 1 dB Q 4\n');
  writeFileSync(bad, 'no head');
  const { graph, set, play } = await startGraph([sine(500, 4), sine(500, 4)], DRY, 2);
  const level = () => levelDb(between(play(0.4)[0], 0.2));
  const plainDb = level();
  await set({ ...DRY, eqFile: good });
  expect(level() - plainDb).toBeCloseTo(-12, 1);
  await set({ ...DRY, eqFile: `${good}.gone`, binaural: { room: 'none', hrtf: bad } });
  expect(level() - plainDb).toBeCloseTo(-12, 1);
  expect(graph.problems.map(({ message }) => /bad\.sofa|good\.txt\.gone/.exec(message)?.[0])).toEqual([
    'bad.sofa',
    'good.txt.gone',
  ]);
  await set({ ...DRY, eqFile: good });
  expect(graph.problems).toEqual([]);
});
