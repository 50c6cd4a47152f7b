/** The whole engine on the silent device, as its files change under it. */
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assetPath } from '../../../main/locations.ts';
import { exportFile } from '../../support/audio-files.ts';
import { until } from '../../support/card.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { sine } from '../../support/signals.ts';
import { fileSource, startEngine, wavOf } from './support.ts';

const tone = (channelCount, seconds, amplitude) => new Array(channelCount).fill(sine(440, seconds, amplitude));

test('Play takes a new bounce, with its layout and from its start if it is shorter; so does a refresh while playing', async () => {
  const path = wavOf(tone(2, 8, 0.1));
  const { engine, nextFrames } = await startEngine({ source: fileSource(path), loop: true });
  engine.seek(6);
  await engine.settled();
  renameSync(writeFloatWav(`${path}.new`, tone(6, 3, 0.3)), path);
  engine.play();
  const frame = (await nextFrames(3))[2];
  expect(frame.positionS).toBeLessThan(1);
  expect(frame.input.peaks).toEqual(new Array(6).fill(expect.closeTo(0.3, 2)));

  renameSync(writeFloatWav(`${path}.new`, tone(2, 3, 0.5)), path);
  engine.refreshFiles();
  await engine.settled();
  expect((await nextFrames(20))[19].input.peaks).toEqual(new Array(2).fill(expect.closeTo(0.5, 2)));
});

async function downmixes() {
  const folder = tempFolder();
  const take = async (name, startS, endS) => {
    const options = { stages: ['mic-downmix'], region: { startS, endS }, cues: true };
    return (await exportFile(assetPath('demo.flac'), join(folder, `${name}.wav`), options)).files;
  };
  const [[right, cues], [sameLength], [shorter]] = [
    await take('a', 4, 8),
    await take('b', 10, 14),
    await take('c', 4, 7),
  ];
  return { right, sameLength, shorter, stage: `cue-decode:cues=${cues}` };
}

test.for(['sameLength', 'shorter'])(
  'cues of other audio (%s) are a problem and no fault, which goes with the right source',
  async (wrong) => {
    const files = await downmixes();
    const { engine, statuses, change, nextFrames } = await startEngine({
      source: fileSource(files[wrong]),
      chain: [files.stage],
      loop: true,
    });
    const { pid } = engine;
    engine.play();
    await until(() => engine.status.problems.length > 0);
    await engine.settled();
    expect(engine.status).toMatchObject({
      state: 'playing',
      monitorLayout: '2.0',
      problems: [{ part: 'chain', stageIndex: 0, message: expect.stringContaining('does not belong to this audio') }],
    });
    await change({ source: fileSource(files.right) });
    expect((await nextFrames(30))[29].output.layout).toBe('5.1');
    expect(engine.status).toMatchObject({ state: 'playing', problems: [] });
    expect([engine.pid, statuses.filter(({ fault }) => fault)]).toEqual([pid, []]);
  },
);

test('play stops with the reason when the cues turn out to be of other audio', async () => {
  const { sameLength, stage } = await downmixes();
  const { status, stderr } = await periphon(['play', sameLength, '--stage', stage, '--device', 'null', '--loop']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/does not belong to this audio/)]);
});

test('Play takes a stem that was missing when the mix was opened', async () => {
  const here = fileSource(wavOf(tone(2, 3, 0.1)));
  const late = { ...fileSource(join(tempFolder(), 'late.wav')), id: 'b' };
  const { engine, nextFrames } = await startEngine({ source: here, stems: [here, late] });
  expect(engine.status.problems).toMatchObject([{ part: 'source' }]);
  writeFloatWav(late.path, tone(2, 3, 0.2));
  engine.play();
  expect((await nextFrames(3))[2].output.peaks).toEqual(new Array(2).fill(expect.closeTo(0.3, 2)));
  expect(engine.status.problems).toEqual([]);
});
