import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { periphon } from '../../support/cli.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../support/files.ts';
import { need } from '../../support/parts.ts';
import { rendered, writeProject } from '../../support/projects.ts';
import { between } from '../../support/signals.ts';
import { atLoudness, bed, joined, voice } from '../../support/speech.ts';

const analyze = async (...args) => (await periphon(['analyze', ...args, '--json'])).json()[0];

/** Four seconds of speech, then as long of music that is 12 LU louder. */
function programme(folder) {
  const speech = atLoudness(-31, [voice(), voice()]);
  const music = atLoudness(-19, bed('loop_garzul', 4));
  const both = speech.map((channel, index) => joined(channel, music[index]));
  return Object.entries({ speech, music, both }).map(([name, audio]) =>
    writeFloatWav(join(folder, `${name}.wav`), audio),
  );
}

test('analyze --dialogue reads the loudness of speech that louder music follows', async (context) => {
  need(context, 'ffmpeg', 'speech', 'music');
  const [speech, music, both] = programme(tempFolder());
  const [own, gated] = await Promise.all([analyze(speech), analyze(both, '--dialogue')]);
  expect(own).not.toHaveProperty('dialogueLufs');
  expect(gated.integratedLufs - own.integratedLufs).toBeGreaterThan(8);
  expect(Math.abs(gated.dialogueLufs - own.integratedLufs)).toBeLessThan(1);
  expect(gated.speechShare).toBeCloseTo(0.5, 1);
  expect(await analyze(music, '--dialogue')).toMatchObject({ dialogueLufs: null, speechShare: 0 });
});

test('--gate dialogue brings the speech to the target, and the report says so', async (context) => {
  need(context, 'ffmpeg', 'speech', 'music');
  const folder = tempFolder();
  const [, music, both] = programme(folder);
  const [output, report] = [join(folder, 'out.wav'), join(folder, 'out.html')];
  const flags = ['--loudness', '-36', '--gate', 'dialogue', '--force', '--json'];
  const [result] = (await periphon(['render', both, '-o', output, '--report', report, ...flags])).json();
  expect(result.warnings.join()).not.toMatch(/speech|LUFS/);
  const spoken = ffmpegDecode(output, 2).map((channel) => between(channel, 0, 4));
  const { integratedLufs } = await analyze(writeFloatWav(join(folder, 'spoken.wav'), spoken));
  expect(Math.abs(integratedLufs + 36)).toBeLessThan(1);
  expect(readFileSync(report, 'utf8')).toMatch(/Dialogue loudness<\/dt><dd>-36\.0 LUFS.*not Dolby's/s);

  const [silent] = (await periphon(['render', music, '-o', output, ...flags])).json();
  expect(silent.warnings.join()).toMatch(/no speech.*whole programme/);
  expect((await analyze(output)).integratedLufs).toBeCloseTo(-36, 1);
});

test('an album, a mix and its stems each get the gain that brings their speech to the target', async (context) => {
  need(context, 'ffmpeg', 'speech', 'music');
  const folder = tempFolder();
  const [speech, music] = programme(folder);
  const project = writeProject(folder, { mode: 'mix', sources: [{ path: speech }, { path: music, startS: 4 }] });
  const flags = ['--loudness', '-36', '--gate', 'dialogue'];
  const report = join(folder, 'album.html');
  const [album, mix, stems] = await Promise.all([
    rendered(speech, music, '-o', join(folder, 'album'), '--album', '--report', report, ...flags),
    rendered(project, '-o', join(folder, 'mix.wav'), ...flags),
    rendered(project, '-o', join(folder, 'stems'), '--stems', ...flags),
  ]);
  const results = [...album, ...mix, ...stems];
  expect(results).toHaveLength(5);
  for (const { gainDb } of results) expect(Math.abs(gainDb - (-36 + 31))).toBeLessThan(1);
  expect(results.flatMap(({ warnings }) => warnings).join()).not.toMatch(/no speech|LUFS/);
  expect(album[0].album.dialogueLufs).toBeCloseTo(-36, 1);
  expect(album[1].dialogueLufs).toBeNull();
  expect(readFileSync(report, 'utf8')).toMatch(/Dialogue loudness<\/dt><dd>-36\.0 LUFS.*not Dolby's/s);
});
