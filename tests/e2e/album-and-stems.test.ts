/** An album and a mix of stems, made in the window and judged by the audio that results. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTags } from '../../main/files/tags/read-tags.ts';
import { readAudio } from '../support/audio-files.ts';
import { OUTPUTS_5_1, startCard } from '../support/card.ts';
import { tempFolder, writeFloatWav } from '../support/files.ts';
import { bandEnergy, db, levelDb, loudnessLufs, nullDb, spectrum } from '../support/measure.ts';
import { need } from '../support/parts.ts';
import { rendered } from '../support/projects.ts';
import { between, panned, pinkNoise, sine } from '../support/signals.ts';
import { openApp, seriousFindings } from './driver.ts';

const WAIT = { timeout: 20_000 };
const toneDb = (signal, hz) => db(bandEnergy(spectrum(signal, { windowed: true }), hz - 50, hz + 50));
const channelsOf = async (path) => (await readAudio(path)).channels;

async function openWith(args, env) {
  const app = await openApp('browser', { args, env });
  const choose = (name) => app.role('button', new RegExp(`^${name}`), app.region('Sources')).click();
  const save = async (path) => {
    await app.withFile(path, () => app.page.keyboard.press('Control+s'));
    await app.page.getByText(/^Saved /).waitFor();
    return path;
  };
  return { ...app, choose, save };
}

test('an album keeps each track’s own chain, level and markers, and the project renders the same', async (context) => {
  need(context, 'browser');
  const folder = tempFolder();
  const single = writeFloatWav(join(folder, 'single.wav'), panned(pinkNoise(1, 3, 0.1), 0));
  const ballad = writeFloatWav(join(folder, 'ballad.wav'), panned(pinkNoise(2, 4, 0.025), 0));
  const app = await openWith([single, ballad]);
  const centre = app.role('spinbutton', 'Centre');
  await app.type(centre, '100%');
  await app.choose('ballad');
  expect(await app.role('button', 'Mix as stems').count()).toBe(0);
  await app.role('switch', 'Own chain for this source').click();
  await app.type(centre, '0');
  await app.role('slider', 'Position').click();
  await app.page.keyboard.press('k');
  await app.role('button', /^Marker Marker 1 at 0*:0[12]/).dblclick();
  await app.type(app.role('textbox', 'Name'), '<b>Chorus</b>');
  await app.role('button', /^Marker <b>Chorus/).waitFor();
  await app.choose('single');
  await expect.poll(() => centre.getAttribute('aria-valuenow')).toBe('1');
  expect(await app.role('button', /^Marker /).count()).toBe(0);

  await app.click('Export');
  await app.role('radio', 'All 2 files').check();
  await app.role('radio', 'Float').check();
  await app.role('switch', /album/i).click();
  await app.role('switch', 'Loudness').click();
  await app.type(app.role('textbox', 'Destination'), join(folder, 'out'));
  await app.click('Start export');
  await expect.poll(() => app.page.getByText(/LUFS, .* dBTP\. The album: −23\.0 LUFS/).count(), WAIT).toBe(2);
  await app.click('Start export');
  await app.role('button', 'Replace all').first().click();
  await expect.poll(() => app.page.getByText(/The album: /).count(), WAIT).toBe(4);
  await app.click('Close', app.role('dialog', 'Export'));

  const [first, second] = await Promise.all(
    ['single', 'ballad'].map((name) => channelsOf(join(folder, 'out', `${name}.wav`))),
  );
  expect(levelDb(first[2]) - levelDb(first[0])).toBeGreaterThan(25);
  expect(levelDb(second[0]) - levelDb(second[2])).toBeGreaterThan(25);
  expect(loudnessLufs(first.slice(0, 3)) - loudnessLufs(second.slice(0, 3))).toBeGreaterThan(8);
  const info = await readAudio(join(folder, 'out', 'ballad.wav'));
  expect((await readTags(info)).markers).toMatchObject([{ name: '<b>Chorus</b>', timeS: expect.closeTo(2, 1) }]);

  await rendered(await app.save(join(folder, 'album.periphon')), '-o', join(folder, 'again/'));
  expect(nullDb(await channelsOf(join(folder, 'again', 'ballad.wav')), second)).toBe(Number.NEGATIVE_INFINITY);
  await app.role('radio', 'Mix').check();
  await app.role('button', /^Marker <b>Chorus/).waitFor();
  expect(app.errors).toEqual([]);
});

test('stems are mixed, panned, automated and heard; and the saved project renders and reopens the same', async (context) => {
  need(context, 'browser', 'card');
  const folder = tempFolder();
  const card = await startCard();
  const vocals = writeFloatWav(join(folder, 'vocals.wav'), panned(sine(1000, 4, 0.1), 0));
  const shaker = writeFloatWav(join(folder, 'shaker.wav'), [sine(3000, 4, 0.1)]);
  const app = await openWith([vocals, shaker], card.env);
  await app.role('combobox', 'Layout', app.stage('Upmix')).selectOption('5.1');
  await app.click('Mix as stems');
  await app.choose('shaker');
  const own = app.region('Chain of shaker.wav');
  await app.menu('Upmix menu', 'Remove');
  await app.click('Add a stage', own);
  await app.role('menuitem', /^Pan/).click();
  const handle = app.role('button', 'Pan of shaker');
  const [from, to] = [await handle.boundingBox(), await app.role('button', 'Speaker Ls').boundingBox()];
  await app.drag(
    handle,
    [0.5, 0.5],
    [(to.x + to.width / 2 - from.x) / from.width, (to.y + to.height / 2 - from.y) / from.height],
  );
  const azimuth = app.role('spinbutton', 'Azimuth');
  expect(Number(await azimuth.getAttribute('aria-valuenow'))).toBeCloseTo(110, -0.5);
  await app.type(azimuth, '110');

  await app.play();
  const heard = await card.record();
  const present = async () => {
    const outputs = await heard.next(0.3);
    return [toneDb(outputs[OUTPUTS_5_1.C], 1000), toneDb(outputs[OUTPUTS_5_1.Ls], 3000)].map((level) => level > -70);
  };
  await expect.poll(present, WAIT).toEqual([true, true]);
  await app.click('Solo stem shaker.wav');
  await expect.poll(present, WAIT).toEqual([false, true]);
  await app.click('Solo stem shaker.wav');
  await app.click('Pause');

  await app.type(app.role('textbox', 'Stem start'), '1');
  await app.type(app.role('spinbutton', 'Stem gain'), '-6');
  await app.page.keyboard.press('Escape');
  await app.role('slider', 'Position').press('Home');
  await app.menu('Pan menu', 'Automate');
  await app.role('menuitem', 'Azimuth').click();
  const lane = app.role('listitem', 'Pan: Azimuth');
  const line = app.role('slider', 'Points of Pan: Azimuth');
  await app.type(app.role('textbox', 'Time of the point'), '2');
  await app.drag(line, [0.7, 0.5], [0.8, 0.8]);
  await lane.getByText('Point 2 of 2').waitFor();
  await app.page.keyboard.press('Control+z');
  await lane.getByText('Point 1 of 1').waitFor();
  await app.page.keyboard.press('Control+Shift+z');
  await app.type(app.role('spinbutton', 'Value of the point'), '250');
  await app.type(app.role('textbox', 'Time of the point'), '4');
  await app.drag(line, [0.1, 0.5], [0.1, 0.5]);
  await app.click('Delete the point');
  await app.drag(app.role('slider', 'Position'), [0.6, 0.7], [0.6, 0.7]);
  await expect.poll(async () => Number(await azimuth.getAttribute('aria-valuenow'))).toBeCloseTo(180, -0.5);
  expect(await seriousFindings(app.page)).toEqual([]);

  const mix = await channelsOf(await app.exportTo(join(folder, 'mix.wav')));
  const [left, right] = mix.slice(4);
  expect(left.length).toBe(5 * 48000);
  expect(toneDb(between(left, 0.3, 0.9), 3000)).toBeLessThan(-90);
  expect(levelDb(between(left, 1.1, 1.9))).toBeCloseTo(levelDb(sine(3000, 1, 0.1)) - 6, 1);
  expect(levelDb(between(right, 4.2, 4.9))).toBeCloseTo(levelDb(sine(3000, 1, 0.1)) - 6, 1);

  const project = await app.save(join(folder, 'stems.periphon'));
  await rendered(project, '-o', join(folder, 'again.wav'));
  expect(readFileSync(join(folder, 'again.wav')).equals(readFileSync(join(folder, 'mix.wav')))).toBe(true);
  await app.click('Export');
  await app.role('switch', 'A file for each stem').click();
  await app.click('Start export');
  await expect.poll(() => existsSync(join(folder, 'Exports', 'shaker.wav')), WAIT).toBe(true);
  await app.role('switch', 'A file for each stem').click();
  await app.page.keyboard.press('Escape');
  await app.role('radio', 'List').check();
  await app.role('radio', 'Mix').check();
  expect(await app.role('spinbutton', 'Stem gain').getAttribute('aria-valuenow')).toBe('-6');
  expect(app.errors).toEqual([]);
  await app.close();

  const reopened = await openWith([project]);
  await reopened.role('listitem', 'Pan: Azimuth').waitFor();
  expect(nullDb(await channelsOf(await reopened.exportTo(join(folder, 'reopened.wav'))), mix)).toBe(
    Number.NEGATIVE_INFINITY,
  );
});
