import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isAlive, startCard, until } from '../../support/card.ts';
import { peak } from '../../support/measure.ts';
import { need } from '../../support/parts.ts';
import { sine } from '../../support/signals.ts';
import { amplitudeAt, fileSource, startEngine, wavOf } from './support.ts';

const toneFile = (frequencyHz, seconds) => fileSource(wavOf([sine(frequencyHz, seconds), sine(frequencyHz, seconds)]));

test('after each kind of fault it says so within 2 s, keeps its place and settings, and plays again', async (context) => {
  need(context, 'card');
  const card = await startCard();
  const first = {
    source: toneFile(440, 30),
    chain: ['gain:gainDb=-6.02'],
    output: { deviceId: 'ALSA/default', bufferFrames: 1024 },
  };
  const { engine, frames, nextFrames } = await startEngine(first, card);
  const names = async () => (await engine.listDevices()).devices.map(({ name }) => name);
  const strike = async (cause, message) => {
    const { pid } = engine;
    const startMs = performance.now();
    await cause(pid);
    await until(() => engine.status.state === 'fault');
    expect(performance.now() - startMs).toBeLessThan(2000);
    expect(engine.status.fault).toMatch(message);
    expect(engine.status.positionS).toBe(frames.findLast(({ playing }) => playing).positionS);
    await until(() => !isAlive(pid));
  };
  const resume = async () => {
    const { positionS } = engine.status;
    engine.play();
    const played = await nextFrames(14);
    expect(played[0].positionS - positionS).toBeCloseTo(1 / 30, 2);
    expect(played[13].output.peaks[0]).toBeCloseTo(0.125, 3);
    expect(engine.status).toMatchObject({ state: 'playing', fault: null, device: { name: 'default' } });
  };
  engine.seek(5);
  await engine.settled();
  await resume();
  await strike((pid) => process.kill(pid, 'SIGKILL'), /engine stopped unexpectedly \(SIGKILL\)/);
  await resume();
  await strike((pid) => process.kill(pid, 'SIGSTOP'), /engine stopped answering/);
  await resume();
  await strike(() => card.unplug(), /"default" stopped answering, and may be unplugged/);
  expect(await names()).not.toContain('pulse');
  await card.plugIn();
  expect(await names()).toContain('pulse');
  await resume();
  await strike(() => card.freeze(), /"default" stopped answering/);
});

test('fifty cycles of stop, switch and start all sound, with no growth in memory, threads, files or processes', async (context) => {
  need(context, 'card');
  const card = await startCard();
  const sources = [toneFile(440, 20), toneFile(1000, 20)];
  const { engine, send } = await startEngine({ source: sources[0], output: { bufferFrames: 256 } }, card);
  const recording = await card.record();
  const { pid } = engine;
  const usage = () => ({
    megabytes: engine.statistics.memoryBytes / 2 ** 20,
    threads: readdirSync(`/proc/${pid}/task`).length,
    files: readdirSync(`/proc/${pid}/fd`).length,
    children: readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'),
  });
  const usages = [];
  for (let cycle = 0; cycle < 50; cycle++) {
    const chain = [[], ['upmix'], ['upmix:layout=7.1.4']][cycle % 3];
    send({ source: sources[cycle % 2], chain, output: { deviceId: cycle % 5 < 2 ? 'ALSA/pulse' : null } });
    engine.play();
    await until(async () => {
      const heard = await recording.next(0.02);
      return heard.some((row) => peak(row) > 0.2 && amplitudeAt(row, cycle % 2 ? 1000 : 440) > 0.2);
    });
    engine.pause();
    await engine.settled();
    usages.push(usage());
  }
  expect(engine.pid).toBe(pid);
  expect(usages[49]).toMatchObject({ threads: usages[9].threads, files: usages[9].files, children: '' });
  // Garbage comes and goes, so the troughs are compared.
  const least = (some) => Math.min(...some.map(({ megabytes }) => megabytes));
  expect(least(usages.slice(35)) - least(usages.slice(15, 30))).toBeLessThan(15);
});
