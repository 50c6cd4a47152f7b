/** The studio through the window, judged by what the virtual card plays. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { routeOf } from '../../main/plan/studio/route.ts';
import { worstClick } from '../main/engine/support.ts';
import { COUNTS_DROPOUTS, startCard } from '../support/card.ts';
import { writeInto } from '../support/documents.ts';
import { tempFolder, writeFloatWav } from '../support/files.ts';
import { peak } from '../support/measure.ts';
import { need } from '../support/parts.ts';
import { RATE, sine } from '../support/signals.ts';
import { expectedIn, heardOn, identTones, STUDIO_A } from '../support/studio.ts';
import { openApp, seriousFindings } from './driver.ts';

const WAIT = { timeout: 20_000 };
const VOLUME_DB = -12;

function homeWith(studio) {
  const home = tempFolder();
  const settings = { format: 'periphon-settings', version: 2, output: { bufferFrames: 2048 }, studio };
  writeInto(join(home, 'settings.json'), JSON.stringify(settings));
  return home;
}

function projectOf(paths, fields = {}) {
  const sources = paths.map((path, index) => ({ id: `${index}`, kind: 'file', path }));
  const project = { format: 'periphon-project', version: 1, sources, loop: true, ...fields };
  return writeInto(join(tempFolder(), 'Old mix.periphon'), JSON.stringify(project));
}

const tonesIn = (layout) => writeFloatWav(join(tempFolder(), `${layout}.wav`), identTones(layout));

test('one set keeps every output through layouts, bypass, solos, a new project and a restart', async (context) => {
  need(context, 'browser', 'card');
  const card = await startCard();
  const recording = await card.record();
  const heard = async () => heardOn(await recording.next(0.2), VOLUME_DB);
  const hears = (layout) => expect.poll(heard, WAIT).toEqual(expectedIn(layout));
  const [stereo, surround, immersive] = ['2.0', '5.1', '7.1.4'].map(tonesIn);
  const home = homeWith({ matchLoudness: false });
  const setFile = writeInto(
    join(home, 'a.json'),
    JSON.stringify({ format: 'periphon-speaker-set', version: 1, ...STUDIO_A }),
  );
  const chain = [{ type: 'upmix', params: { layout: '7.1.4' }, bypass: true }];
  const project = projectOf([stereo, surround, immersive], { chain, monitor: { volumeDb: 12 } });
  const app = await openApp('browser', { env: card.env, home, args: [project] });
  const { keyboard } = app.page;
  await app.region('Timeline').getByText('2.0.wav').waitFor();
  await app.click('Set up…');
  await app.withFile(setFile, () => app.click('Import a speaker set'));
  await app.click('Close', app.role('dialog', 'Speaker set'));
  await app.click('Studio A');
  await app.play();
  await hears('2.0');
  for (const layout of ['5.1', '7.1.4']) {
    await keyboard.press('n');
    await hears(layout);
  }

  // Solo the heights; then Source, Fold-down, and a Fold-down of the LFE alone.
  const tonesOn = async () => (await heard()).map(({ output, levelsDb }) => `${output}:${Object.keys(levelsDb)}`);
  await app.role('combobox', 'Speaker layout').focus();
  for (const key of ['t', '1']) await keyboard.press(key);
  await app.region('Monitor').getByText('Source ignores solos.').waitFor();
  await hears('7.1.4');
  await keyboard.press('3');
  await expect.poll(tonesOn, WAIT).toEqual(['9:Ltf,Ltb', '10:Rtf,Rtb']);
  for (const key of ['t', 'e']) await keyboard.press(key);
  await app.region('Monitor').getByText('Silent: only LFE is on, and Fold-down leaves it out.').waitFor();
  await expect.poll(tonesOn, WAIT).toEqual([]);
  expect(await app.role('combobox', 'Speaker layout').inputValue()).toBe('7.1.4');

  // The solo ends with its channel, and the upmix leaves the LFE empty.
  for (const key of ['2', 'n']) await keyboard.press(key);
  await hears('2.0');
  await app.click('Upmix on');
  await app.role('button', 'Solo LFE').waitFor();
  expect(await app.role('button', 'Clear solos and mutes').count()).toBe(0);
  await keyboard.press('e');
  await app.region('Monitor').getByText('Silent: there is no signal on LFE, and nothing else is on.').waitFor();
  await app.click('Upmix on');
  await hears('2.0');

  await app.menu(/^Project/, 'New project');
  await app.click('Don’t save');
  await app.openAudio(surround);
  await app.play();
  await hears('5.1');
  expect(app.errors).toEqual([]);
  await app.close();
  await expect.poll(tonesOn, WAIT).toEqual([]);

  const again = await openApp('browser', { env: card.env, home, args: [projectOf([immersive])] });
  await again.click('Discard');
  await again.region('Timeline').getByText('7.1.4.wav').waitFor();
  await again.play();
  await hears('7.1.4');
});

test('switching sets, and to headphones, makes no click and no jump in level', COUNTS_DROPOUTS, async (context) => {
  need(context, 'browser', 'card');
  const card = await startCard();
  const pair = (id, first, trimDb) => ({
    id,
    name: id,
    speakers: [30, -30].map((azimuthDeg, index) => ({ name: 'LR'[index], azimuthDeg, output: first + index, trimDb })),
  });
  const home = homeWith({
    speakerSets: [pair('Mains', 3, -12), pair('Near-fields', 5, 0)],
    speakerSetId: 'Mains',
    speakerVolumeDb: -20,
    headphoneProfiles: [
      { id: 'open', name: 'Open', route: routeOf([8, 9]), binaural: { room: 'none' } },
      { id: 'closed', name: 'Closed', route: routeOf([6, 7]), volumeDb: 0, binaural: { room: 'none' } },
    ],
  });
  const tone = writeFloatWav(join(tempFolder(), 'tone.wav'), [sine(500, 60, 0.25), sine(500, 60, 0.25)]);
  const app = await openApp('browser', { env: card.env, home, args: [projectOf([tone])] });
  await app.region('Timeline').getByText('tone.wav').waitFor();
  await app.play();
  const recording = await card.record();
  const sounding = async () => (await recording.next(0.1)).flatMap((row, index) => (peak(row) > 0 ? [index + 1] : []));
  await expect.poll(sounding, WAIT).toEqual([3, 4]);
  const firstFrame = recording.frames();
  const steps = [
    [() => app.click('Near-fields'), [5, 6]],
    [() => app.click('Mains'), [3, 4]],
    [() => app.role('radio', 'Headphones').check(), [9, 10]],
    [() => app.click('Closed'), [7, 8]],
    [() => app.page.keyboard.press('h'), [3, 4]],
  ];
  for (const [act, outputs] of steps) {
    await act();
    await expect.poll(sounding, WAIT).toEqual(outputs);
  }
  const heard = recording.since(firstFrame);
  expect(worstClick(heard, 500).db).toBeLessThan(-70);
  const peakDb = (row) => 20 * Math.log10(peak(row) / 0.25);
  expect(peakDb(heard[2])).toBeCloseTo(-32, 1);
  expect(peakDb(heard[4])).toBeCloseTo(-20, 1);
  // A profile with no volume of its own follows the speakers. The HRTF colours a single tone by a few dB.
  expect(Math.abs(peakDb(heard[8]) + 20)).toBeLessThan(3);
  expect(peakDb(heard[6]) - peakDb(heard[8])).toBeCloseTo(20, 1);
  // Some pair plays at every moment: the sound is crossfaded, with no gap.
  for (let at = 0; at + RATE / 100 < heard[0].length; at += RATE / 100)
    expect(Math.max(...heard.map((row) => peak(row.subarray(at, at + RATE / 100))))).toBeGreaterThan(0.003);
});

test("an old project's monitor is offered, a distance stays out of exports, and Tab stops once a group", async (context) => {
  need(context, 'browser');
  const monitor = { volumeDb: 12, output: 'headphones', binaural: { room: 'none' }, speakers: { trimDb: { C: -2 } } };
  const project = projectOf([tonesIn('2.0')], { chain: [{ type: 'upmix' }], monitor });
  const app = await openApp('browser', { home: homeWith({ speakerVolumeDb: -30 }), args: [project] });
  const { page, role } = app;
  const value = (name) => role('spinbutton', name).inputValue();
  await app.click('Keep as a headphone profile');
  await app.click('Keep as a speaker set');
  expect([await value('Volume'), await role('button', 'Not now').count()]).toEqual(['−30.0 dB', 0]);

  await role('combobox', 'Selected speaker').selectOption('C');
  await app.type(role('spinbutton', 'Distance of C'), '1.7');
  const keepsMenus = async () => {
    const menus = await role('dialog', 'Export').locator('select:enabled').all();
    expect(menus.length).toBeGreaterThan(0);
    for (const menu of menus) {
      const before = await menu.inputValue();
      for (const key of '4132') await menu.press(key);
      expect(await menu.inputValue()).toBe(before);
    }
  };
  const bytes = readFileSync(await app.exportTo(join(tempFolder(), 'out.wav'), keepsMenus));
  expect(bytes.readUInt32LE(bytes.indexOf('fmt ') + 28)).toBe(0x60f);
  await app.click('Set up…');
  expect([await value('C Distance'), await value('C Trim')]).toEqual(['1.70 m', '−2.0 dB']);
  expect(await seriousFindings(page, '.popover')).toEqual([]);
  await app.click('Delete the speaker set');
  expect(await value('C Trim')).toBe('0.0 dB');
  await role('dialog', 'Speaker set').press('Control+z');
  expect(await value('C Trim')).toBe('−2.0 dB');
  await app.click('Close', role('dialog', 'Speaker set'));

  await role('tab', 'Matrix').click();
  await role('combobox', 'Matrix to edit').selectOption('route');
  await page.getByRole('gridcell').first().click();
  await page.keyboard.press('Delete');
  await app.click('Solo L');
  await app.region('Monitor').getByText('Silent: the route gives L no output.').waitFor();

  await page.keyboard.press('h');
  expect([await value('Volume'), await role('combobox', 'Room').inputValue()]).toEqual(['−30.0 dB', 'none']);

  const focused = () => page.evaluate('document.activeElement.ariaLabel');
  const after = async (key) => {
    await page.keyboard.press(key);
    return focused();
  };
  await role('slider', 'Centre').focus();
  expect([await after('Alt+ArrowRight'), await after('Tab'), await after('Shift+Tab')]).toEqual([
    'Front width',
    null,
    'Front width',
  ]);
  await role('button', 'Solo C').focus();
  expect([await after('ArrowRight'), await after('Tab')]).toEqual(['Solo LFE', null]);
  expect(app.errors).toEqual([]);
});
