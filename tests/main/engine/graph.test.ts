/** What a change costs the audio thread, and when a stage's files are read again. */
import { copyFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { designer } from '../../../main/engine/control/workers/designer.ts';
import { tempFolder } from '../../support/files.ts';
import { levelDb, nullDb } from '../../support/measure.ts';
import { KEMAR, need } from '../../support/parts.ts';
import { render } from '../../support/render.ts';
import { between, panned, pinkNoise } from '../../support/signals.ts';
import { startGraph } from './graph.ts';

const centred = panned(pinkNoise(1, 4), 0);
const watched = () => ({ design: vi.fn(designer.design), designUpdate: vi.fn(designer.designUpdate) });

test('an upmix slider is designed by the worker, and the audio thread keeps the chain and the old gains until then', async () => {
  const worker = watched();
  const { graph, set, play, requestOf } = await startGraph(centred, { chain: ['upmix', 'limiter'] }, 6, worker);
  const { chain } = graph.monitor.player;
  const moved = { chain: ['upmix:centre=0', 'limiter:ceilingDbtp=-6'] };
  worker.design.mockClear();
  graph.updateAtOnce(graph.plan(requestOf(moved)));
  expect(chain.links.map(({ planned }) => planned.values)).toMatchObject([{ centre: 1 }, { ceilingDbtp: -6 }]);
  await set(moved);
  expect([worker.design.mock.calls.length, worker.designUpdate.mock.calls.length]).toEqual([0, 1]);
  expect(graph.monitor.player.chain).toBe(chain);
  const [left, , centre] = play(1).map((row) => levelDb(between(row, 0.5)));
  expect(left - centre).toBeGreaterThan(60);
});

test('a head pose plans nothing, and outlasts a change of the monitor', async () => {
  const settings = { output: 'headphones', binaural: { room: 'none', yawDeg: 10 } };
  const { graph, play, requestOf } = await startGraph(centred, settings, 2);
  const [{ planned }] = graph.monitor.stages.links;
  const { mix } = graph.monitor;
  graph.turnHead({ yawDeg: 50, pitchDeg: 0, rollDeg: 0 });
  expect(graph.monitor.stages.links[0].planned).toBe(planned);
  expect(graph.monitor.mix).toBe(mix);
  graph.updateAtOnce(graph.plan(requestOf({ ...settings, dim: true })));
  const { channels } = await render(centred, 'binaural:room=none,yawDeg=60');
  const late = (rows) => rows.map((row) => between(row, 0.7, 0.9));
  expect(nullDb(late(play(1)), late(channels))).toBeLessThan(-60);
});

test.for([
  ['the chain', (file) => ({ chain: [`eq:file=${file}`] })],
  ['the headphones', (eqFile) => ({ output: 'headphones', eqFile })],
])('an EQ file of %s that is replaced is read again, even with the same size and date', async ([, settingsFor]) => {
  const file = join(tempFolder(), 'eq.txt');
  writeFileSync(file, 'Preamp: -10 dB');
  const { atime, mtime } = statSync(file);
  const replaced = await startGraph(centred, settingsFor(file), 2);
  const untouched = await startGraph(centred, settingsFor(file), 2);
  writeFileSync(file, 'Preamp: -30 dB');
  utimesSync(file, atime, mtime);
  await replaced.set(settingsFor(file));
  const [after, before] = [replaced, untouched].map(({ play }) => levelDb(between(play(1)[0], 0.6)));
  expect(after - before).toBeCloseTo(-20, 0);
});

test('an HRTF file that was damaged is used once it is replaced, and its problem goes', async (context) => {
  need(context, 'kemar');
  const hrtf = join(tempFolder(), 'mine.sofa');
  writeFileSync(hrtf, 'not yet');
  const settings = { output: 'headphones', binaural: { hrtf, room: 'none' } };
  const { graph, set } = await startGraph(centred, settings, 2);
  expect(graph.problems).toMatchObject([{ part: 'monitor', message: expect.stringContaining('mine.sofa') }]);
  copyFileSync(KEMAR, hrtf);
  await set(settings);
  expect(graph.problems).toEqual([]);
  expect(graph.monitor.stages.links[0].planned.values.hrtf).toBe(hrtf);
});
