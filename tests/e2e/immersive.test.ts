import { join } from 'node:path';
import { expect, test } from 'vitest';
import { block, chunksOf, objectChunks, writeAdm } from '../support/adm.ts';
import { tempFolder } from '../support/files.ts';
import { need } from '../support/parts.ts';
import { sine } from '../support/signals.ts';
import { openApp } from './driver.ts';

test('an ADM master shows its objects by name, and exports as an Atmos master for a delivery target', async (context) => {
  need(context, 'browser');
  const folder = tempFolder();
  const chunks = objectChunks([{ name: '&lt;b&gt;R&amp;B&lt;/b&gt;', blocks: block({ azimuth: 90, elevation: 0 }) }]);
  const app = await openApp('browser');
  await app.openAudio(writeAdm(join(folder, 'master.wav'), [sine(1000, 0.5, 0.1)], chunks));
  await app.role('img', 'Objects: <b>R&B</b>').waitFor();
  const output = await app.exportTo(join(folder, 'out.wav'), async () => {
    await app.role('radio', 'Atmos', app.role('radiogroup', 'ADM')).check();
    await app.role('combobox', 'Delivery').selectOption('immersive-music');
  });
  expect(chunksOf(output).axml.toString()).toContain('Atmos_Master');
  await app.click('Export');
  await app.region('Queue').getByText('Pass · Integrated loudness: −18.0 LUFS').waitFor();
  expect(app.errors).toEqual([]);
});
