/** The engine on Windows and macOS, as far as a fake of their sound systems can show. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { COUNTS_DROPOUTS, isAlive, until } from '../../support/card.ts';
import { tempFolder } from '../../support/files.ts';
import { need, ROOT } from '../../support/parts.ts';
import { sine } from '../../support/signals.ts';
import { fileSource, startEngine, wavOf } from './support.ts';

const WASAPI = 'Windows WASAPI';
const LIVE = { id: 'live', kind: 'live' };
const onWindows = (...names) =>
  ['MME', 'Windows DirectSound', WASAPI].flatMap((hostApi) => names.map((name) => ({ hostApi, name, outputs: 2 })));
const song = (rate) => fileSource(wavOf([sine(440, 30, 0.1, rate)], rate));

function machineWith(devices) {
  const path = join(tempFolder(), 'devices.json');
  const plugIn = (present) => writeFileSync(path, JSON.stringify(present));
  plugIn(devices);
  const fake = JSON.stringify(join(ROOT, 'tests/support/fake-naudiodon.cjs'));
  const opened = () => readFileSync(`${path}.log`, 'utf8').trim().split('\n');
  return { env: { FAKE_DEVICES: path, NODE_OPTIONS: `--require ${fake}` }, plugIn, opened };
}

async function playOn(machine, playback) {
  const started = await startEngine(playback, machine);
  started.engine.play();
  await started.engine.settled();
  return started;
}

// The fake replaces the addon as its file is loaded, so the file must be there.
beforeEach((context) => need(context, 'card'));

test("Windows plays through WASAPI by default, and the latency includes each host API's own", async () => {
  const machine = machineWith(onWindows('Speakers'));
  const { engine, change } = await playOn(machine, { source: song(48000), output: { bufferFrames: 480 } });
  expect(engine.status.device.id).toBe(`${WASAPI}/Speakers`);
  const { latencyMs } = engine.status;
  for (const [hostApi, askedMs] of Object.entries({ MME: 90, 'Windows DirectSound': 120 })) {
    await change({ output: { deviceId: `${hostApi}/Speakers` } });
    // It takes the place of the two buffers that any device holds.
    expect(engine.status.latencyMs - latencyMs).toBeCloseTo(askedMs - 20, 0);
  }
});

test('a dropout that WASAPI does not report is counted', COUNTS_DROPOUTS, async () => {
  const { engine } = await playOn(machineWith(onWindows('Speakers')), { source: song(48000) });
  await until(() => engine.statistics.playedS > 1.4);
  expect(engine.status.dropouts).toBe(0);
  process.kill(engine.pid, 'SIGSTOP');
  await sleep(400);
  process.kill(engine.pid, 'SIGCONT');
  await until(() => engine.status.dropouts > 0);
  expect(engine.status).toMatchObject({ state: 'playing', dropouts: 1 });
});

test('after a refused format, a device plugged in later plays on from the same place', async () => {
  const machine = machineWith(onWindows('Speakers'));
  const { engine, change } = await playOn(machine, { source: song(44100) });
  expect(engine.status.notices.join()).toMatch(/refuses 44100 Hz/);
  const { pid } = engine;
  engine.seek(10);
  await change({ monitor: { volumeDb: -6 } });
  expect(engine.pid).toBe(pid);
  machine.plugIn(onWindows('Speakers', 'USB'));
  await change({ output: { deviceId: `${WASAPI}/USB` } });
  expect(engine.status).toMatchObject({ state: 'playing', device: { name: 'USB' }, fault: null });
  expect(engine.status.positionS).toBeGreaterThanOrEqual(10);
  await until(() => !isAlive(pid));

  // The system's default is followed too.
  await change({ output: { deviceId: null } });
  engine.pause();
  await engine.settled();
  machine.plugIn(onWindows('Headset', 'Speakers', 'USB'));
  engine.play();
  await until(() => machine.opened().at(-1) === 'out Headset');
});

test('an input that macOS silences is named, with the fix', async () => {
  const machine = machineWith([{ hostApi: 'Core Audio', name: 'Interface', inputs: 2, outputs: 2, isDenied: true }]);
  const { engine } = await playOn(machine, { source: LIVE });
  await until(() => /"Interface" gives only digital silence.*Privacy & Security/.test(engine.status.notices.join()));
  expect(machine.opened()).toEqual(['inout Interface']);
});

test('a device that refuses a duplex stream gets two streams', async () => {
  const device = { hostApi: 'Core Audio', name: 'Interface', inputs: 2, outputs: 2, refusesDuplex: true };
  const machine = machineWith([device]);
  const { engine, frames } = await playOn(machine, { source: LIVE, output: { bufferFrames: 512 } });
  await until(() => frames.some(({ input }) => input.peaks[0] > 0.005));
  expect(machine.opened()).toEqual(['out Interface', 'in Interface']);
  expect(engine.status.notices).toEqual([]);
});
