/** A video in the window: its tracks, its picture, its timecode and its export. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readAudio, toneFile } from '../support/audio-files.ts';
import { tempFolder } from '../support/files.ts';
import { makeFiles, NUMBERED_PICTURE, PICTURE_CODEC } from '../support/films.ts';
import { need } from '../support/parts.ts';
import { openApp, seriousFindings } from './driver.ts';

/** Runs in the page. Reads the bars of `NUMBERED_PICTURE`. */
function shownFrame() {
  const canvas = document.querySelector('.video-screen canvas');
  const { data } = canvas.getContext('2d').getImageData(0, 8, 80, 1);
  let frame = 0;
  for (let bit = 0; bit < 10; bit++) if (data[4 * (8 * bit + 4)] > 128) frame += 2 ** bit;
  return frame;
}

test('a film starts on its default track, shows its picture at its timecode, and is exported as a video', async (context) => {
  need(context, 'browser', 'ffmpeg');
  const folder = tempFolder();
  const [path] = makeFiles(
    folder,
    [
      '-f',
      'lavfi',
      '-i',
      `${NUMBERED_PICTURE},trim=duration=8`,
      '-i',
      toneFile(folder, 1, 8),
      '-i',
      toneFile(folder, 2, 8),
    ],
    [
      `film.mov -map 0 -map 1 -map 2 ${PICTURE_CODEC} -c:a pcm_s16le -disposition:a:0 0 -disposition:a:1 default -timecode 00:58:59;00`,
    ],
  );
  const app = await openApp('browser');
  const { page, role } = app;
  expect(await role('tab', 'Picture').count()).toBe(0);
  await app.openAudio(path);
  expect(await role('combobox', 'Audio track').inputValue()).toBe('2');

  await role('tab', 'Picture').click();
  await app.click('Timecode');
  const clock = role('textbox', 'Time');
  const state = async () => [await clock.inputValue(), await page.evaluate(shownFrame)];
  await expect.poll(state).toEqual(['00:58:59;00', 0]);
  await app.type(clock, '00:58:59;29');
  await expect.poll(state).toEqual(['00:58:59;29', 29]);
  await app.click('Next frame');
  await expect.poll(state).toEqual(['00:59:00;02', 30]);
  await app.type(clock, '00590500');
  await expect.poll(state).toEqual(['00:59:05;00', 178]);
  await app.click('Previous frame');
  await expect.poll(state).toEqual(['00:59:04;29', 177]);
  expect(await seriousFindings(page, '.centre')).toEqual([]);

  await app.click('Go to the start');
  await app.play();
  await expect.poll(async () => (await state())[1]).toSatisfy((frame) => frame > 10 && frame < 170);
  await app.click('Pause');

  const output = await app.exportTo(join(folder, 'out.mkv'));
  expect(await readAudio(output)).toMatchObject({ picture: { codec: 'h264' }, audioTracks: { length: 3 } });
  expect(app.errors).toEqual([]);
});

test('a mix shows the picture of a muted stem where that stem lies, and exports it', async (context) => {
  need(context, 'browser', 'ffmpeg');
  const folder = tempFolder();
  const inputs = ['-f', 'lavfi', '-i', `${NUMBERED_PICTURE},trim=duration=2`, '-i', toneFile(folder, 1, 2)];
  const [path] = makeFiles(folder, inputs, [`film.mov ${PICTURE_CODEC} -c:a pcm_s16le -timecode 10:00:00:00`]);
  const sources = [
    { kind: 'file', id: 'music', path: toneFile(folder, 2, 3) },
    { kind: 'file', id: 'film', path, startS: 1, mute: true },
  ];
  const project = join(folder, 'mix.periphon');
  const saved = { format: 'periphon-project', version: 2, mode: 'mix', sources, activeSourceId: 'music' };
  writeFileSync(project, JSON.stringify(saved));
  const app = await openApp('browser', { args: [project] });
  await app.role('tab', 'Picture').click();
  await app.type(app.role('textbox', 'Time'), '1.51');
  const state = async () => [
    await app.page.locator('.video-timecode').textContent(),
    await app.page.evaluate(shownFrame),
  ];
  await expect.poll(state).toEqual(['10:00:00:15', 15]);
  const output = await app.exportTo(join(folder, 'out.mkv'));
  expect(await readAudio(output)).toMatchObject({ picture: { codec: 'h264' }, layout: '2.0' });
  expect(app.errors).toEqual([]);
});
