import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyzeFile } from '../../../main/export/analysis.ts';
import { exportFile, tones } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';

const figure = (page, name) => Number.parseFloat(new RegExp(`${name}</dt><dd>(?:<span.*?>)?([^<]*)`).exec(page)[1]);

test('the report holds the chain, the levels of the written file, the null and the warnings, and loads nothing', async () => {
  const output = join(tempFolder(), 'out.wav');
  const options = { stages: ['upmix'], report: true, loudnessLufs: -8, region: { startS: 2, endS: 8 } };
  const { files, warnings } = await exportFile('demo', output, options);
  const page = readFileSync(files[1], 'utf8');
  const { levels } = await analyzeFile(output, {}, () => {});
  expect(figure(page, 'Integrated loudness')).toBeCloseTo(levels.integratedLufs, 0.9);
  expect(figure(page, 'True peak')).toBeCloseTo(levels.truePeakDbtp, 0.9);
  expect(figure(page, 'Fold-down null')).toBeLessThan(-100);
  expect(page).toContain(`>Ls</th><td>${levels.rmsDb[4].toFixed(1)}</td>`);
  expect(page).toContain('upmix: layout=5.1');
  expect(/class="momentary" points="([^"]*)/.exec(page)[1].split(' ').length).toBeGreaterThan(50);
  expect(page.match(/<li>/g).length).toBe(warnings.length);
  expect(page).not.toMatch(/<script|<link|src=|href=|url\(|NaN|Infinity|undefined/);
});

test('the null shows a chain that does not fold down to its input', async () => {
  const options = { stages: ['upmix', 'gain:gainDb=-6.0206'], report: true, region: { startS: 2, endS: 3 } };
  const { files } = await exportFile('demo', join(tempFolder(), 'out.wav'), options);
  expect(figure(readFileSync(files[1], 'utf8'), 'Fold-down null')).toBe(-6);
});

test('names with spaces, quotes, accents, a leading dash or markup work, and stay text', async (context) => {
  if (process.platform === 'win32') context.skip('Windows forbids such names');
  const cwd = tempFolder();
  const name = `-l'été "$(x)" <img src=x onerror=y> & \x01 音`;
  writeFloatWav(join(cwd, `${name}.wav`), tones(4));
  const { status, json } = await periphon(
    ['render', '--json', '-o', `${name} 2.wav`, '--report', 'r.html', '--', `${name}.wav`],
    { cwd },
  );
  expect([status, json()[0].output]).toEqual([0, `${name} 2.wav`]);
  const escaped = '-l&#39;été &#34;$(x)&#34; &lt;img src=x onerror=y&gt; &amp; \ufffd 音';
  for (const file of ['r.html', `${name} 2.wav`]) {
    const text = readFileSync(join(cwd, file), 'utf8');
    expect([text.includes(escaped), text.includes('<img')], file).toEqual([true, false]);
  }
});
