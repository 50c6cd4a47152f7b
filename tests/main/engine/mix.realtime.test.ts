/** Stems and automation as the engine plays them, against an export of the same project. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readAudio } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { levelDb, nullDb } from '../../support/measure.ts';
import { rendered, writeProject } from '../../support/projects.ts';
import { specsOf } from '../../support/render.ts';
import { between, pinkNoise, RATE, sine } from '../../support/signals.ts';
import { amplitudeAt, fileSource, startEngine, wavOf, worstClick } from './support.ts';

const automated = (text, automation) => ({ ...specsOf(text)[0], automation });
const line = (...values) => values.flatMap((value, index) => (index % 2 ? [] : [[value, values[index + 1]]]));

test('a mix plays as it exports, from the start and after a seek', async () => {
  const folder = tempFolder();
  const stem = (name, channels, rate, chain, rest) => ({
    path: writeFloatWav(join(folder, name), channels, rate),
    chain,
    ...rest,
  });
  const sources = [
    stem(
      'voice.wav',
      [pinkNoise(1, 1.5, 0.05)],
      RATE,
      [automated('pan:layout=5.1.2', { azimuthDeg: line(0, 0, 1.4, 170) })],
      {
        startS: 0.31,
        gainDb: -3,
      },
    ),
    stem('band.wav', [pinkNoise(2, 2, 0.05), pinkNoise(3, 2, 0.05)], RATE, specsOf(['limiter']), {}),
    stem('tape.wav', [pinkNoise(4, 1.7, 0.05, 44100)], 44100, [], { startS: 0.2 }),
    stem('muted.wav', [pinkNoise(5, 1, 0.05)], RATE, [], { mute: true }),
  ];
  const chain = [automated('gain', { gainDb: line(0.5, 0, 2, -20) })];
  const project = writeProject(folder, { mode: 'mix', sources, chain });
  await rendered(project, '-o', join(folder, 'mix.wav'), '--depth', '32f');
  const exported = (await readAudio(join(folder, 'mix.wav'))).channels;
  for (const startS of [0, 1]) {
    const take = join(folder, `take-${startS}.wav`);
    const flags = ['--device', 'null', '--buffer', '2048', '--start', `${startS}`, '--record', take];
    const { status, stderr } = await periphon(['play', project, ...flags]);
    expect(status, stderr).toBe(0);
    const played = (await readAudio(take)).channels.map((row) => between(row, 0, 1.9 - startS));
    expect(
      nullDb(
        played,
        exported.map((row) => between(row, startS, 1.9)),
      ),
    ).toBeLessThan(-80);
  }
});

test('gain, solo, a new stage and a new layout reach one stem while the mix plays, and the others play on unbroken', async () => {
  const steady = { ...fileSource(wavOf([sine(440, 20, 0.1), sine(0, 20, 0)])), id: 'steady' };
  const edited = { ...fileSource(wavOf([sine(0, 20, 0), sine(1000, 20, 0.1)])), id: 'edited' };
  const chain = ['downmix:layout=2.0'];
  const { engine, change, nextFrames } = await startEngine({ source: edited, stems: [steady, edited], chain });
  const take = join(tempFolder(), 'take.wav');
  await engine.record(take);
  engine.play();
  const peaksWith = async (settings, other = {}) => {
    await change({
      stems: [
        { ...steady, ...other },
        { ...edited, ...settings },
      ],
    });
    const frame = (await nextFrames(12))[11];
    return { frame, right: frame.output.peaks[1], left: frame.output.peaks[0] };
  };
  expect((await peaksWith({ gainDb: -6.02 })).right).toBeCloseTo(0.05, 3);
  const gained = await peaksWith({ chain: specsOf(['gain:gainDb=-20', 'limiter']) });
  expect([gained.right, gained.frame.input.peaks[1]]).toEqual([expect.closeTo(0.01, 3), expect.closeTo(0.1, 3)]);
  expect(gained.frame.stageViews.map(Boolean)).toEqual([false, true, false]);
  expect((await peaksWith({ chain: specsOf(['gain:gainDb=-6.02', 'limiter']) })).right).toBeCloseTo(0.05, 3);
  const panned = await peaksWith({ chain: specsOf(['pan:layout=5.1,azimuthDeg=-30,widthDeg=0']) });
  expect(panned.frame.input.layout).toBe('5.1');
  expect((await peaksWith({}, { solo: true })).right).toBeLessThan(1e-6);
  await engine.record(null);
  const left = between((await readAudio(take)).channels[0], 0.1);
  expect(worstClick([left], 440).db).toBeLessThan(-70);
  expect(amplitudeAt(left, 440)).toBeCloseTo(0.1, 3);
});

test('a stem that will not open, or whose stage does not fit, is named while the rest play', async () => {
  const good = { ...fileSource(wavOf([sine(440, 5, 0.1)])), chain: specsOf(['cue-decode:cues=/no/such.cues']) };
  const missing = { ...fileSource('/no/such.wav'), id: 'b' };
  const { engine, change, nextFrames } = await startEngine({ source: missing, stems: [missing, good] });
  expect(engine.status.problems).toMatchObject([
    { part: 'source', message: expect.stringContaining('such.wav') },
    { part: 'chain', stageIndex: null, message: expect.stringContaining('In the chain of "source.wav"') },
  ]);
  engine.play();
  await change({ source: good });
  expect(engine.status.problems[1]).toMatchObject({ stageIndex: 0 });
  expect((await nextFrames(5))[4].output.peaks[0]).toBeCloseTo(0.1, 3);
});

test('automation goes round with a loop', async () => {
  const chain = [automated('gain', { gainDb: line(0, 0, 0.5, -40) })];
  const source = fileSource(wavOf([sine(1000, 2, 0.1)]));
  const { engine, nextFrames } = await startEngine({ source, chain, loop: true, region: { startS: 0, endS: 0.5 } });
  const take = join(tempFolder(), 'take.wav');
  await engine.record(take);
  engine.play();
  await nextFrames(40);
  await engine.record(null);
  const [row] = (await readAudio(take)).channels;
  for (const timeS of [0.1, 0.25, 0.4])
    expect(levelDb(between(row, timeS + 0.5, timeS + 0.52))).toBeCloseTo(levelDb(between(row, timeS, timeS + 0.02)), 1);
});
