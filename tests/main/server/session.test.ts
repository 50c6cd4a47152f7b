/** Whole jobs over the socket, as a served window does them. */
import { createSocket } from 'node:dgram';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeInto } from '../../support/documents.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { sine } from '../../support/signals.ts';
import { connect } from '../../support/socket.ts';
import { startServe } from '../../support/window.ts';

const DEMO = { id: 'a', kind: 'file', path: 'demo' };
const PLAYBACK = { source: DEMO, chain: [], monitor: {}, output: { deviceId: 'null' }, loop: true, region: null };

async function serve(cwd) {
  const server = await startServe([], { cwd, env: { PERIPHON_HOME: join(cwd, '.home') } });
  onTestFinished(async () => void (await server.stop()));
  const route = (path, query) => {
    const { origin, search } = new URL(server.address);
    return `${origin}${path}${search}&${new URLSearchParams(query)}`;
  };
  return { ...server, ...(await connect(server.address)), route };
}

test('a dropped file is uploaded, inspected, scanned, exported and downloaded', async () => {
  const folder = tempFolder();
  const { call, event, route } = await serve(folder);
  const body = readFileSync(writeFloatWav(join(folder, 'in.wav'), [sine(440, 1, 0.5), sine(660, 1, 0.25)]));
  const { path } = await (await fetch(route('/upload', { name: 'Été.wav' }), { method: 'POST', body })).json();
  const source = { id: 'a', kind: 'file', path };
  expect(await call('sources.inspect', { source })).toMatchObject({ name: 'Été.wav', layout: '2.0', frames: 48000 });
  await call('sources.scan', { source });
  expect(Math.max(...(await event('waveform')).peaks)).toBeCloseTo(0.5, 2);

  const output = join(folder, 'Été 5.1.wav');
  await call('export.start', { request: { inputs: [{ path }], output, chain: [{ type: 'upmix' }], options: {} } });
  const [job] = await event('exports', ([{ state }]) => !['waiting', 'running'].includes(state));
  expect(job).toMatchObject({ state: 'done', result: { layout: '5.1', frames: 48000 } });
  const download = await fetch(route('/download', { path: job.result.files[0] }));
  expect(decodeURIComponent(download.headers.get('content-disposition'))).toMatch(/^attachment.*Été 5\.1\.wav$/);
  expect(Buffer.from(await download.arrayBuffer()).equals(readFileSync(output))).toBe(true);
});

test('browsing shows folders first, then what suits the purpose; a file that cannot be read says why', async () => {
  const folder = tempFolder();
  for (const name of ['take 10.WAV', 'take 2.flac', 'song.periphon', '.hidden.wav']) writeInto(join(folder, name));
  mkdirSync(join(folder, 'zither'));
  const { call, event } = await serve(folder);
  const names = async (purpose) => (await call('files.list', { folder: null, purpose })).entries.map((e) => e.name);
  expect(await names('audio')).toEqual(['zither', 'take 2.flac', 'take 10.WAV']);
  expect(await names('project')).toEqual(['zither', 'song.periphon']);
  await expect(call('files.list', { folder: 'gone', purpose: 'audio' })).rejects.toThrow(/no such file or folder/);
  await expect(call('sources.inspect', { source: { id: 'a', kind: 'file', path: '-' } })).rejects.toThrow(/pipe/);
  await call('sources.scan', { source: { id: 'a', kind: 'file', path: join(folder, 'take 2.flac') } });
  expect(await event('scanFailed')).toEqual({ sourceId: 'a', message: expect.stringContaining('take 2.flac') });

  // The file that was chosen holds its set, so that "This file alone" opens that one.
  const set = ['L', 'R', 'C'].map((name) => writeFloatWav(join(folder, `Mix.${name}.wav`), [sine(440, 0.1)]));
  expect(await call('sources.expand', { paths: [set[2]] })).toEqual([set[2]]);
  expect(await call('sources.expand', { paths: set })).toEqual([set[0]]);
});

test('settings, recent files and unsaved work outlive a kill', async () => {
  const folder = tempFolder();
  const [one, two] = ['one.periphon', 'two.periphon'].map((name) => join(folder, name));
  const first = await serve(folder);
  for (const path of [one, two]) await first.call('project.save', { path, project: {} });
  await first.call('project.open', { path: one });
  await first.call('settings.update', { settings: { output: { bufferFrames: 1024 }, recentProjects: [] } });
  await first.call('project.keepRecovery', { path: one, project: { targetLufs: -14 } });
  await first.stop('SIGKILL');

  const second = await serve(folder);
  expect(await second.call('app.hello')).toMatchObject({
    settings: { output: { bufferFrames: 1024 }, recentProjects: [one, two] },
    recovery: { path: one, project: { targetLufs: -14 } },
  });
  await second.call('app.close');
  await second.call('recents.clear');
  expect(await second.call('app.hello')).toMatchObject({ recovery: null, settings: { recentProjects: [] } });
});

test("a page that reconnects leaves another run's unsaved work for a page that will offer it", async () => {
  const folder = tempFolder();
  const [staying, crashing] = await Promise.all([serve(folder), serve(folder)]);
  await staying.call('app.hello');
  await crashing.call('project.keepRecovery', { path: null, project: { targetLufs: -14 } });
  await crashing.stop('SIGKILL');
  for (const args of [{ isReconnect: true }, {}]) {
    expect(await staying.call('app.hello', args)).toMatchObject({ recovery: null });
    await staying.call('project.keepRecovery', { path: null, project: null });
  }
  expect((await staying.call('app.hello', { isReconnect: false })).recovery.project.targetLufs).toBe(-14);
});

test('a head tracker turns the head once the settings name it', async () => {
  const { call, event } = await serve(tempFolder());
  const probe = createSocket('udp4');
  await new Promise((bound) => probe.bind(0, '127.0.0.1', bound));
  const { port } = probe.address();
  await new Promise((closed) => probe.close(closed));
  await call('settings.update', { settings: { tracker: { protocol: 'opentrack', port } } });
  expect(await event('tracker')).toMatchObject({ port, problem: null });
  await call('playback.set', {
    playback: { ...PLAYBACK, monitor: { output: 'headphones', binaural: { room: 'none' } } },
  });
  await call('transport.play');
  const sender = createSocket('udp4');
  sender.send(new Uint8Array(Float64Array.of(0, 0, 0, 25, 0, 0).buffer), port, '127.0.0.1', () => sender.close());
  const { head } = await event('meters', (frame) => frame.head.yawDeg !== 0);
  expect(head.yawDeg).toBeCloseTo(-25);
});

test.each(['a new page says hello', 'the last page has gone'])('playback stops when %s', async (cause) => {
  const { call, event, socket, address } = await serve(tempFolder());
  await call('playback.set', { playback: PLAYBACK });
  await call('transport.play');
  await event('status', ({ state }) => state === 'playing');
  if (cause === 'the last page has gone') await new Promise((closed) => socket.on('close', closed).close());
  const next = await connect(address);
  if (cause === 'a new page says hello') await next.call('app.hello');
  // In case it has stopped already, a seek brings a new status.
  await next.call('transport.seek', { positionS: 1 });
  expect(await next.event('status', ({ state }) => state !== 'playing')).toMatchObject({ state: 'stopped' });
});
