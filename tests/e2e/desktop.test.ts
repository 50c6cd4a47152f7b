/** The real Electron app. */
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { OUTPUTS_7_1_4, startCard } from '../support/card.ts';
import { periphon } from '../support/cli.ts';
import { writeInto } from '../support/documents.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../support/files.ts';
import { levelDb, nullDb } from '../support/measure.ts';
import { electronPath, need, ROOT } from '../support/parts.ts';
import { pinkNoise } from '../support/signals.ts';
import { ELECTRON_FLAGS, openWindow } from '../support/window.ts';
import { button, control, exportTo, PATIENCE, setControl, soundingOutputs, sourceShown } from './desktop-steps.ts';

const native = ({ app }, method, ...args) =>
  app.evaluate(({ BrowserWindow }, [name, rest]) => BrowserWindow.getAllWindows()[0][name](...rest), [method, args]);
const projectText = (fields) => JSON.stringify({ format: 'periphon-project', version: 1, ...fields });

test('open a song, play it, change a control, export, and read the export back', async (context) => {
  need(context, 'electron', 'card', 'ffmpeg');
  const folder = tempFolder();
  const voice = pinkNoise(1, 4);
  const song = writeFloatWav(join(folder, '<img src=x> & voice.wav'), [voice, voice]);
  const card = await startCard();
  const window = await openWindow('desktop', { env: card.env });
  await sourceShown(window, /demo/i);

  await window.answerDialog(song);
  await window.clickMenu('Open Audio…');
  await sourceShown(window, '<img src=x> & voice.wav');
  const recording = await card.record();
  await button(window, 'Play').click();
  await expect.poll(() => soundingOutputs(recording), PATIENCE).toHaveLength(3);
  await setControl(window, 'Centre', 1);
  await expect.poll(() => soundingOutputs(recording), PATIENCE).toEqual([OUTPUTS_7_1_4.C]);
  await setControl(window, 'Centre', 0);
  await expect.poll(() => soundingOutputs(recording), PATIENCE).toEqual([OUTPUTS_7_1_4.L, OUTPUTS_7_1_4.R]);
  await button(window, 'Pause').click();
  recording.stop();

  await exportTo(window, join(folder, 'out.wav'));
  const [left, right, ...others] = ffmpegDecode(join(folder, 'out.wav'), 12);
  expect(left).toHaveLength(voice.length);
  expect(nullDb([left, right], [voice, voice])).toBeLessThan(-60);
  expect(Math.max(...others.map(levelDb))).toBeLessThan(levelDb(voice) - 60);
  expect(window.errors).toEqual([]);

  const reach = await window.page.evaluate(async () => {
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.inlineRan = true' }));
    return {
      globals: ['require', 'process', 'inlineRan'].filter((name) => name in window),
      bridge: Object.keys(window.periphon),
      fetched: await fetch(location.href).then(Boolean, () => false),
      opened: window.open('about:blank'),
    };
  });
  expect(reach).toEqual({ globals: [], bridge: ['send', 'listen', 'pathOf'], fetched: false, opened: null });
  const preferences = await window.app.evaluate(({ webContents }) =>
    webContents.getAllWebContents()[0].getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
});

test('a project is edited, saved on closing, reopened, and rendered to the same bits by the command line', async (context) => {
  need(context, 'electron');
  const [cwd, home] = [tempFolder(), tempFolder()];
  const channels = [1, 2, 3, 4, 5, 6].map((seed) => pinkNoise(seed, 1, 0.01 * seed));
  writeFloatWav(writeInto(join(cwd, 'audio/reel.wav')), channels);
  const project = projectText({
    sources: [{ id: 'a', kind: 'file', path: 'audio/reel.wav', inputLayout: '5.1:film' }],
    chain: [{ type: 'upmix', params: { layout: '7.1.4' } }],
    exportOptions: { depth: '16', sampleRate: 44100, loudnessLufs: -20 },
  });
  const path = writeInto(join(cwd, 'reel.periphon'), project);
  const first = await openWindow('desktop', { args: ['reel.periphon'], cwd, home });
  await sourceShown(first, 'reel.wav');
  await setControl(first, 'Ambience', 0.5);
  await expect.poll(() => native(first, 'getTitle'), PATIENCE).toBe('reel • – Periphon');
  await exportTo(first, join(cwd, 'window.wav'));
  await native(first, 'setSize', 1210, 760);

  await first.askToClose();
  await button(first, 'Cancel').click();
  expect(readFileSync(path, 'utf8')).toBe(project);
  await first.askToClose();
  await first.page.getByRole('dialog').getByRole('button', { name: 'Save', exact: true }).click({ noWaitAfter: true });
  expect(await first.ended).toEqual([0, null]);
  expect(first.errors).toEqual([]);

  const render = await periphon(['render', 'audio/reel.wav', '-o', 'cli.wav', '--preset', 'reel.periphon'], { cwd });
  expect(render.status).toBe(0);
  expect(readFileSync(join(cwd, 'cli.wav')).equals(readFileSync(join(cwd, 'window.wav')))).toBe(true);

  const second = await openWindow('desktop', { home });
  await sourceShown(second, /demo/i);
  expect(await native(second, 'getSize')).toEqual([1210, 760]);
  await second.clickMenu(`reel.periphon (${cwd})`);
  await sourceShown(second, 'reel.wav');
  expect(await control(second, 'Ambience').getAttribute('aria-valuenow')).toBe('0.5');
});

test('a second launch hands its files to the first, and unsaved work survives a kill', async (context) => {
  need(context, 'electron');
  const [cwd, home] = [tempFolder(), tempFolder()];
  writeFloatWav(join(cwd, 'second take.wav'), [pinkNoise(1, 0.5)]);
  const newer = writeInto(join(cwd, 'newer.periphon'), projectText({ version: 3 }));
  const first = await openWindow('desktop', { args: [newer], home });
  await first.page.getByText(/saved by a newer Periphon/).waitFor();
  await promisify(execFile)(electronPath(), [...ELECTRON_FLAGS, ROOT, 'second take.wav'], {
    cwd,
    env: first.env,
    ...PATIENCE,
  });
  await sourceShown(first, 'second take.wav');

  await setControl(first, 'Ambience', 0.35);
  const folder = join(home, 'recovery');
  const kept = () =>
    readdirSync(folder)
      .filter((name) => name.endsWith('.json'))
      .map((name) => readFileSync(join(folder, name), 'utf8'));
  await expect.poll(() => existsSync(folder) && kept().join(), PATIENCE).toContain('0.35');
  await first.kill();

  const second = await openWindow('desktop', { home });
  await button(second, 'Restore').click();
  await sourceShown(second, 'second take.wav');
  expect(await control(second, 'Ambience').getAttribute('aria-valuenow')).toBe('0.35');
  await second.askToClose();
  await button(second, 'Don’t save').click({ noWaitAfter: true });
  await second.ended;
  expect(kept()).toEqual([]);
});
