/** A multi-mono set is one deliverable, and is replaced as a whole. */
import { copyFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportFile, readAudio, toneFile } from '../../support/audio-files.ts';
import { tempFolder } from '../../support/files.ts';

async function earlierSet() {
  const folder = tempFolder();
  const input = toneFile(tempFolder(), 2);
  const split = (layout, options = {}) =>
    exportFile(input, join(folder, 'Mix.wav'), { stages: [`upmix:layout=${layout}`], split: true, ...options });
  await split('7.1');
  return { folder, split };
}

test('5.1 over an earlier 7.1 removes the backs, says so, and reopens as 5.1', async () => {
  const { folder, split } = await earlierSet();
  const { warnings } = await split('5.1', { force: true });
  expect(warnings.join()).toMatch(/removed.*Mix\.Lb\.wav.*Mix\.Rb\.wav/);
  expect(readdirSync(folder)).toHaveLength(6);
  expect((await readAudio(join(folder, 'Mix.L.wav'))).layout).toBe('5.1');
});

test('without --force, or when the export fails, the earlier set stays whole', async () => {
  const { folder, split } = await earlierSet();
  await expect(split('5.1', { resume: true })).rejects.toThrow(/exists already/);
  await expect(split('5.1', { force: true, loudnessLufs: 0, onClip: 'fail' })).rejects.toThrow(/would clip/);
  expect(readdirSync(folder)).toHaveLength(8);
  for (const name of ['L', 'R', 'C', 'LFE', 'Ls', 'Rs']) rmSync(join(folder, `Mix.${name}.wav`));
  await expect(split('5.1')).rejects.toThrow(/Mix\.Lb\.wav" exists already/);
});

test('an input, or a file that no export of ours would have made, is never removed', async () => {
  const { folder, split } = await earlierSet();
  const options = { inputLayout: 'mono', stages: ['upmix'], split: true, force: true };
  await expect(exportFile(join(folder, 'Mix.Lb.wav'), join(folder, 'Mix.wav'), options)).rejects.toThrow(/is an input/);
  copyFileSync(join(folder, 'Mix.LFE.wav'), join(folder, 'Mix.sub.wav'));
  expect((await split('7.1', { force: true })).warnings.join()).toMatch(/Mix\.sub\.wav" is not from this export/);
  expect(readdirSync(folder)).toContain('Mix.sub.wav');
});
