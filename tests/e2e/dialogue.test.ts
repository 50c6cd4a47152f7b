import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../support/files.ts';
import { nullDb } from '../support/measure.ts';
import { need } from '../support/parts.ts';
import { mix, pinkNoise } from '../support/signals.ts';
import { atLoudness, voice } from '../support/speech.ts';
import { openApp, seriousFindings } from './driver.ts';

test('the window meters dialogue, and a solo is heard but not exported', async (context) => {
  need(context, 'browser', 'ffmpeg', 'speech');
  const folder = tempFolder();
  const roomTone = atLoudness(-48, [pinkNoise(1, 4, 0.1), pinkNoise(2, 4, 0.1)]);
  const speech = atLoudness(-27, [voice(), voice()]).map((channel, index) => mix(channel, roomTone[index]));
  const app = await openApp('browser');
  const { page, role } = app;
  await app.openAudio(writeFloatWav(join(folder, 'speech.wav'), speech));
  await app.menu('Upmix menu', 'Remove');
  await app.addStage('Dialogue');
  await role('tab', 'Analysis').click();
  await role('radio', 'Dialogue').check();
  const meters = app.region('Meters');
  const read = async (text) => Number((await text.textContent()).replace('−', '-').match(/-?[\d.]+/)?.[0]);
  const figure = meters.locator('.loudness-figure');
  const poll = (what) => expect.poll(what, { timeout: 20_000 });
  await app.click('Dialogue', meters);
  expect(await role('button', 'Loop').getAttribute('aria-pressed')).toBe('true');
  await app.play();
  await poll(() => read(meters.getByText(/% speech/))).toBeGreaterThan(70);
  await poll(async () => Math.abs((await read(figure)) + 27)).toBeLessThan(1);

  await app.click('Dialogue', meters);
  await app.click('Solo background');
  await poll(async () => {
    await app.click('Reset meters');
    await page.waitForTimeout(1500);
    return read(figure);
  }).toBeLessThan(-37);
  expect(await seriousFindings(page)).toEqual([]);
  await app.click('Pause');
  const exported = ffmpegDecode(await app.exportTo(join(folder, 'out.wav')), 2);
  expect(await role('button', 'Solo background').getAttribute('aria-pressed')).toBe('true');
  expect(nullDb(exported, speech)).toBeLessThan(-120);

  await role('radio', 'Signal').check();
  await role('radio', 'Dialogue').check();
  expect(await role('button', 'Solo background').getAttribute('aria-pressed')).toBe('false');
  expect(app.errors).toEqual([]);
});
