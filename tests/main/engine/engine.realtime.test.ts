/** The whole engine on the silent device: transport, meters and recording. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { watchSchema } from '../../../main/api/schemas/meters.ts';
import { until } from '../../support/card.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../support/files.ts';
import { nullDb } from '../../support/measure.ts';
import { need } from '../../support/parts.ts';
import { render } from '../../support/render.ts';
import { between, generate, pinkNoise, RATE, scaled, seededRandom, sine } from '../../support/signals.ts';
import { fileSource, startEngine, wavOf } from './support.ts';

test('a meter frame holds every measurement, and the stopped engine sends one for each change', async () => {
  const tone = sine(1000, 6, 0.1);
  const { engine, frames, change, nextFrames } = await startEngine({
    source: fileSource(wavOf([tone, tone])),
    chain: [{ type: 'gain', bypass: true }, 'upmix:centreDb=0'],
  });
  expect(frames).toMatchObject([{ playing: false, output: { layout: '5.1' }, stageViews: [null, {}] }]);
  engine.watch(watchSchema.parse({ spectrumInputs: [0], spectrumOutputs: [2, 0], correlations: true }));
  engine.play();
  const frame = (await nextFrames(20))[19];
  expect(frame.input.peaks[0]).toBeCloseTo(0.1, 3);
  expect(frame.input.rms[1]).toBeCloseTo(0.1 * Math.SQRT1_2, 3);
  const centre = frame.output.peaks[2];
  expect(centre).toBeGreaterThan(0.09);
  // BS.1770: a 1 kHz sine at full scale on one front speaker reads −3.01 LUFS.
  expect(frame.loudness.momentaryLufs).toBeCloseTo(20 * Math.log10(centre) - 3.01, 0);
  expect(frame.loudness.integratedLufs).toBeCloseTo(frame.loudness.momentaryLufs, 0);
  expect(frame.loudness.truePeakDbtp).toBeGreaterThanOrEqual(20 * Math.log10(centre));
  expect(frame.foldDownNullDb).toBeLessThan(-100);
  expect(frame.correlation).toBeCloseTo(1, 3);
  expect(frame.goniometer).toHaveLength(512);
  expect(Math.max(...frame.goniometer)).toBeCloseTo(0.1, 2);
  expect(frame.correlations).toHaveLength(36);
  const loudestBand = frame.inputSpectra[0].indexOf(Math.max(...frame.inputSpectra[0]));
  expect(Math.abs(loudestBand - (119 * Math.log(1000 / 20)) / Math.log(1000))).toBeLessThan(1);
  expect(frame.outputSpectra[0][loudestBand] - frame.outputSpectra[1][loudestBand]).toBeGreaterThan(20);

  await change({
    chain: ['upmix', 'gain:gainDb=-6.02'],
    monitor: { volumeDb: 12, ceilingDbtp: -20, listenTo: 'source' },
  });
  engine.resetMeters();
  const later = (await nextFrames(25)).at(-1);
  expect(later.foldDownNullDb).toBeCloseTo(-6, 0);
  expect(later.matchGainDb).toBeLessThan(-1);
  expect(later.limiterReductionDb).toBeCloseTo(12 + later.matchGainDb, 0);

  engine.pause();
  await engine.settled();
  expect(frames.at(-1)).toMatchObject({ playing: false, correlation: null, output: { peaks: [0, 0, 0, 0, 0, 0] } });
  const count = frames.length;
  await change({ chain: ['upmix:layout=7.1'] });
  expect(frames.slice(count)).toMatchObject([{ output: { layout: '7.1' } }]);
});

test('seeks, pauses and resumes in place, loops a region, and rewinds at the end', async () => {
  // The level says where in the file the audio is from.
  const ramp = generate(10 * RATE, (n) => n / RATE / 100);
  const { engine, frames, change, nextFrames } = await startEngine({
    source: fileSource(wavOf([ramp, ramp])),
    chain: ['upmix'],
  });
  engine.seek(4);
  engine.play();
  const started = await nextFrames(8);
  expect(started[0].positionS).toBeCloseTo(4, 1);
  for (const { input, positionS } of started) expect(100 * input.peaks[0]).toBeCloseTo(positionS, 2);

  engine.pause();
  await engine.settled();
  const pausedS = engine.status.positionS;
  expect(Math.abs(pausedS - frames.findLast(({ playing }) => playing).positionS)).toBeLessThan(0.2);
  engine.play();
  expect(Math.abs((await nextFrames(1))[0].positionS - pausedS)).toBeLessThan(0.05);

  engine.seek(1);
  await change({ loop: true, region: { startS: 1, endS: 1.3 } });
  const looped = (await nextFrames(28)).slice(8).map(({ positionS }) => positionS);
  expect(looped.filter((positionS) => positionS < 1 || positionS > 1.3)).toEqual([]);
  expect(looped.filter((positionS, index) => positionS < looped[index - 1]).length).toBeGreaterThanOrEqual(2);

  await change({ loop: false });
  engine.seek(9.8);
  await until(() => engine.status.state === 'stopped');
  expect(engine.status.positionS).toBe(0);
});

test('a missing file is a problem and no fault, and the next file plays', async () => {
  const { engine, change, nextFrames } = await startEngine({ source: fileSource(join(tempFolder(), 'gone.wav')) });
  engine.play();
  await engine.settled();
  expect(engine.status).toMatchObject({
    state: 'stopped',
    problems: [{ part: 'source', message: expect.stringContaining('gone.wav') }],
  });
  await change({
    source: fileSource(wavOf([sine(440, 2).with(10, Number.NaN)], 44100)),
    output: { sampleRate: 48000 },
  });
  engine.play();
  expect((await nextFrames(3))[0].output.peaks[0]).toBeCloseTo(0.25, 2);
  await engine.settled();
  expect(engine.status).toMatchObject({ problems: [], sampleRate: 48000, monitorLayout: '2.0' });
  expect(engine.status.notices.join()).toMatch(/converts 44100 Hz to 48000 Hz.*NaN/);
});

test("a file's warnings go as soon as another source is chosen", async () => {
  const folder = tempFolder();
  const [left] = ['L', 'R'].map((name) => writeFloatWav(join(folder, `Mix.${name}.wav`), [sine(440, 0.1)]));
  const { engine, statuses, send } = await startEngine({ source: fileSource(left) });
  expect(engine.status.notices.join()).toMatch(/multi-mono set/);
  statuses.length = 0;
  send({ source: null });
  // A pause is answered at once, before the file is closed.
  engine.pause();
  await engine.settled();
  expect(statuses.flatMap((status) => status.notices)).toEqual([]);
});

test("a recording holds the chain's output, never replaces a file, and stays readable when the engine is killed", async (context) => {
  need(context, 'ffmpeg');
  const input = [pinkNoise(1, 8), scaled(pinkNoise(2, 8), 0.5)];
  const source = wavOf(input);
  const path = join(tempFolder(), 'take.wav');
  const { engine } = await startEngine({ source: fileSource(source), chain: ['upmix'], monitor: { volumeDb: -30 } });
  await expect(engine.record(source)).rejects.toThrow(/never replaces a file/);
  await engine.record(path);
  engine.play();
  await until(() => engine.status.recording?.seconds > 1);
  process.kill(engine.pid, 'SIGKILL');
  await until(() => engine.status.state === 'fault');
  const bytes = readFileSync(path);
  const promisedBytes = bytes.readUInt32LE(bytes.indexOf('data') + 4);
  expect(promisedBytes / 24 / RATE).toBeGreaterThanOrEqual(0.5);
  const half = (channels) => channels.map((channel) => between(channel, 0, 0.5));
  const { channels } = await render(
    input.map((channel) => between(channel, 0, 1)),
    ['upmix'],
  );
  expect(nullDb(half(ffmpegDecode(path, 6)), half(channels))).toBeLessThan(-140);
});

test('after a storm of orders in any order, it plays what was asked for last', async () => {
  const sources = [
    wavOf([sine(440, 0.3), sine(440, 0.3)]),
    wavOf(new Array(6).fill(sine(440, 0.3)), 44100),
    'gone.wav',
  ].map(fileSource);
  const { engine, statuses, send, change, nextFrames } = await startEngine({ source: sources[0] });
  const random = seededRandom(1);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const orders = [
    () => engine.play(),
    () => engine.play(),
    () =>
      pick([
        () => engine.pause(),
        () => engine.checkSpeakers(random() < 0.5),
        () => send({ source: pick([...sources, null]) }),
      ])(),
    () => engine.seek(0.4 * random()),
    () => engine.setTrackedPose({ yawDeg: 180 * random(), pitchDeg: 0, rollDeg: 0 }),
    () =>
      send({
        chain: pick([
          [],
          ['upmix:layout=7.1'],
          ['upmix', 'limiter'],
          ['downmix:layout=1.0'],
          ['binaural'],
          ['eq:file=gone.txt'],
        ]),
      }),
    () =>
      send({
        monitor: {
          output: pick(['speakers', 'headphones']),
          listenTo: pick(['source', 'processed', 'foldDown', 'mono']),
        },
      }),
    () => send({ loop: random() < 0.7, region: pick([null, { startS: 0.1, endS: 0.1001 }, { startS: 5, endS: 6 }]) }),
  ];
  for (let count = 0; count < 150; count++) {
    pick(orders)();
    await new Promise((resolve) => setTimeout(resolve, 80 * random() ** 3));
  }
  await change({ source: sources[0], chain: ['gain:gainDb=-6.02'], loop: true, region: null });
  engine.play();
  await engine.settled();
  expect((await nextFrames(8))[7].output.peaks).toEqual([expect.closeTo(0.125, 3), expect.closeTo(0.125, 3)]);
  expect(statuses.map(({ fault }) => fault).filter(Boolean)).toEqual([]);
  expect(engine.status.problems).toEqual([]);
});
