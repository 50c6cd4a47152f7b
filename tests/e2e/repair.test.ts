import { join } from 'node:path';
import { expect, test } from 'vitest';
import { largestDifference, readAudio } from '../support/audio-files.ts';
import { tempFolder, writeFloatWav } from '../support/files.ts';
import { need } from '../support/parts.ts';
import { whiteNoise } from '../support/signals.ts';
import { openApp, seriousFindings } from './driver.ts';

test('an inverted and late channel is pointed out, and a click repairs it in the export', async (context) => {
  need(context, 'browser');
  const folder = tempFolder();
  const left = whiteNoise(1, 1, 0.1).fill(0, -48);
  const path = writeFloatWav(join(folder, 'tape.wav'), [left, left.map((_, n) => -0.5 * (left[n - 48] ?? 0))]);
  const app = await openApp('browser');
  await app.openAudio(path);
  await app.page.getByText(/It has R inverted against L/).waitFor();
  await app.page.getByText(/It has R 1\.00 ms later than L/).waitFor();
  expect(await seriousFindings(app.page)).toEqual([]);
  await app.click('Repair');
  await app.page.getByText('Repaired: R inverted, R 1.00 ms earlier.').waitFor();
  await app.menu('Upmix menu', 'Remove');
  const { channels } = await readAudio(await app.exportTo(join(folder, 'out.wav')));
  expect(largestDifference(channels, [left, left.map((sample) => sample / 2)])).toBe(0);
  await app.click('Remove the repair');
  await app.role('button', 'Repair').waitFor();
  expect(app.errors).toEqual([]);
});
