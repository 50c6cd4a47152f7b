/** What comes out of the virtual card. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { routeOf } from '../../../main/plan/studio/route.ts';
import { COUNTS_DROPOUTS, OUTPUTS_5_1, startCard, until } from '../../support/card.ts';
import { wireOutputToInput } from '../../support/latency.ts';
import { levelDb, peak } from '../../support/measure.ts';
import { KEMAR, need } from '../../support/parts.ts';
import { generate, RATE, scaled, sine } from '../../support/signals.ts';
import { amplitudeAt, fileSource, startEngine, wavOf, worstClick } from './support.ts';

/** A tone at −12 dBFS that broke off would read between −12 and −37. */
const CLICK_DB = -60;
const LIVE = { id: 'live', kind: 'live' };

test('no edit clicks during a steady tone, and nothing passes the ceiling', COUNTS_DROPOUTS, async (context) => {
  need(context, 'card', 'kemar');
  const card = await startCard();
  const tone = sine(440, 30);
  const source = fileSource(wavOf([tone, scaled(tone, 0.5)]));
  const { engine, change, send } = await startEngine(
    { source, chain: ['upmix'], loop: true, monitor: { ceilingDbtp: -6 } },
    card,
  );
  const recording = await card.record();
  engine.seek(1);
  const transport = (act) => () => {
    act();
    return engine.settled();
  };
  const edit = (changes) => () => change(changes);
  const steps = {
    play: transport(() => engine.play()),
    seek: transport(() => engine.seek(7.0011)),
    source: edit({ monitor: { listenTo: 'source' } }),
    mono: edit({ monitor: { listenTo: 'mono' } }),
    'solo and dim': edit({ monitor: { listenTo: 'processed', soloed: ['C'], dim: true } }),
    bypass: edit({ chain: [{ type: 'upmix', bypass: true }], monitor: { soloed: [], dim: false } }),
    layout: edit({ chain: ['upmix:layout=7.1.4'] }),
    'add a stage': edit({ chain: ['upmix:layout=7.1.4', 'limiter'] }),
    'remove a stage': edit({ chain: ['upmix:layout=7.1.4'] }),
    drag: transport(() => {
      for (let delayMs = 1; delayMs < 40; delayMs++)
        send({ monitor: { speakers: { delayMs: { L: delayMs / 7 }, bassHz: 80 } } });
    }),
    'short loop': transport(() => {
      send({ region: { startS: 2, endS: 2.1013 } });
      engine.seek(2);
    }),
    headphones: edit({ region: null, monitor: { output: 'headphones' } }),
    head: edit({ monitor: { binaural: { hrtf: KEMAR } } }),
    room: edit({ monitor: { binaural: { hrtf: KEMAR, room: 'hall' } } }),
    'too loud': edit({ monitor: { output: 'speakers', volumeDb: 12 } }),
    pause: transport(() => engine.pause()),
  };
  const startsS = {};
  for (const [name, step] of Object.entries(steps)) {
    startsS[name] = recording.frames() / RATE;
    await step();
    expect(engine.status.dropouts, name).toBe(0);
    await recording.next(name === 'too loud' ? 0.6 : 0.15);
  }
  const heard = recording.since();
  const click = worstClick(heard, 440);
  expect(engine.status).toMatchObject({ dropouts: 0, problems: [] });
  expect(click.db, JSON.stringify({ click, startsS })).toBeLessThan(CLICK_DB);
  const loudest = Math.max(...heard.map(peak));
  expect(loudest).toBeLessThanOrEqual(10 ** (-6 / 20));
  expect(loudest).toBeGreaterThan(0.45);
  // No gap either: from the first sound to the last, some speaker always plays.
  const windows = Array.from({ length: heard[0].length / 240 }, (_, at) =>
    heard.some((row) => peak(row.subarray(240 * at, 240 * at + 240)) > 1e-4),
  );
  expect(windows.slice(windows.indexOf(true), windows.lastIndexOf(true))).not.toContain(false);
});

test(
  'a live centred tone comes out of the centre with no break, also while the chain changes',
  COUNTS_DROPOUTS,
  async (context) => {
    need(context, 'card');
    const card = await startCard();
    const { engine, change } = await startEngine({ source: LIVE, chain: ['upmix'] }, card);
    const recording = await card.record();
    card.feed(wavOf([sine(440, 30), sine(440, 30)]));
    engine.play();
    await until(async () => peak((await recording.next(0.1))[OUTPUTS_5_1.C]) > 0.2);
    await recording.next(0.3);
    const from = recording.frames();
    const steady = await recording.next(5);
    expect(amplitudeAt(steady[OUTPUTS_5_1.C], 440)).toBeCloseTo(0.25 * Math.SQRT2, 1);
    expect(Math.max(...steady.toSpliced(OUTPUTS_5_1.C, 1).map(levelDb))).toBeLessThan(-60);
    for (const chain of [[], ['upmix', 'limiter']]) await change({ chain });
    await recording.next(0.6);
    expect(worstClick(recording.since(from), 440).db).toBeLessThan(CLICK_DB);
    expect(engine.status.dropouts).toBe(0);
  },
);

test('between two devices, the reported latency is the delay from input to output, within two buffers', async (context) => {
  need(context, 'card');
  const card = await startCard();
  const measureDelayMs = wireOutputToInput(card);
  const source = { ...LIVE, deviceId: 'ALSA/pulse' };
  const { engine } = await startEngine({ source, chain: ['limiter:lookAheadMs=20'], monitor: { volumeDb: -12 } }, card);
  engine.play();
  await engine.settled();
  const delayMs = await measureDelayMs(1, 1.5);
  expect(Math.abs(engine.status.latencyMs - delayMs)).toBeLessThan((2000 * engine.status.bufferFrames) / RATE);
});

test(
  'on one device, the delay is under 70 ms and is reported, also after a dropout',
  COUNTS_DROPOUTS,
  async (context) => {
    need(context, 'card');
    const card = await startCard();
    const measureDelayMs = wireOutputToInput(card);
    const { engine } = await startEngine(
      { source: LIVE, monitor: { volumeDb: -12 }, output: { bufferFrames: 512 } },
      card,
    );
    const check = async () => {
      const delayMs = await measureDelayMs();
      expect(delayMs).toBeLessThan(70);
      expect(Math.abs(engine.status.latencyMs - delayMs)).toBeLessThan(11);
    };
    engine.play();
    await engine.settled();
    await check();
    const { dropouts } = engine.status;
    process.kill(engine.pid, 'SIGSTOP');
    await sleep(200);
    process.kill(engine.pid, 'SIGCONT');
    await until(() => engine.status.dropouts > dropouts);
    await check();
  },
);

test(
  'meter frames arrive as their audio is heard, and a stall counts as a dropout',
  COUNTS_DROPOUTS,
  async (context) => {
    need(context, 'card');
    const card = await startCard();
    const burst = generate(20 * RATE, (n) => (n > RATE ? 0.25 * Math.sin(n / 10) : 0));
    const { engine, frames } = await startEngine({ source: fileSource(wavOf([burst, burst])), chain: ['upmix'] }, card);
    const recording = await card.record();
    engine.play();
    await until(() => frames.some(({ input }) => input.peaks[0] > 0.1));
    const seenAt = recording.frames();
    await recording.next(0.5);
    const heardAt = recording.since()[OUTPUTS_5_1.C].findIndex((sample) => sample > 0.1);
    // The audio was made 0.4 s before it is heard.
    expect(Math.abs(seenAt - heardAt) / RATE).toBeLessThan(0.15);
    expect(engine.status.dropouts).toBe(0);
    process.kill(engine.pid, 'SIGSTOP');
    await recording.next(0.4);
    process.kill(engine.pid, 'SIGCONT');
    await until(() => engine.status.dropouts > 0);
    expect(engine.status.state).toBe('playing');
  },
);

test('the device that is left never plays the outputs or the volume of a profile on another device', async (context) => {
  need(context, 'card');
  const card = await startCard();
  const monitor = { output: 'headphones', headphoneRoute: routeOf([6, 7]), volumeDb: -40 };
  const { engine, change } = await startEngine({ source: fileSource(wavOf([sine(440, 10)])), monitor }, card);
  const recording = await card.record();
  engine.play();
  await until(() => peak(recording.since()[6]) > 0);
  await change({ output: { deviceId: 'null' }, monitor: { headphoneRoute: routeOf([0, 1]), volumeDb: 0 } });
  await recording.next(0.1);
  expect(recording.since().slice(0, 2).map(peak)).toEqual([0, 0]);
});

test('a buffer that is too short to count dropouts on a sound server has a notice', async (context) => {
  need(context, 'card');
  const { engine, change } = await startEngine({ source: LIVE, output: { bufferFrames: 128 } }, await startCard());
  expect(engine.status.notices.join()).toMatch(/128 frames can click/);
  await change({ output: { bufferFrames: 256 } });
  expect(engine.status.notices.join()).not.toMatch(/can click/);
});
