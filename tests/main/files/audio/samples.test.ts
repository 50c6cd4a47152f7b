import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { AS_STORED } from '../../../../main/api/schemas/decode-to.ts';
import { differencesFromFfmpeg, readAudio } from '../../../support/audio-files.ts';
import { levelDb } from '../../../support/measure.ts';
import { need, SAMPLES } from '../../../support/parts.ts';

const OUR_NAMES = { mono: '1.0', stereo: '2.0', '5.1(side)': '5.1' };
/** The manifest gives these files' lengths with the encoder's padding. Their headers give the true ones. */
const TRIMMED = { 'audio/id3-art.mp3': 133632, 'audio/aac-mono-8k.m4a': 24000 };
/** These have no channel mask, but their chunks say what they hold: ADM, a recorder's tracks, and Ambisonics. */
const LABELLED_WARNINGS = {
  'audio/4ch-adm-no-mask.wav': 0,
  'audio/protools-s24-bext-ixml.wav': 1,
  'audio/nuendo-mask-0-silent.wav': 0,
};

test('every public sample decodes to its manifest, and lossless ones as ffmpeg does', async (context) => {
  need(context, 'samples', 'ffmpeg');
  const entries = JSON.parse(readFileSync(join(SAMPLES, 'manifest.json'), 'utf8')).filter(({ file }) =>
    file.startsWith('audio/'),
  );
  expect(entries.length).toBeGreaterThan(20);
  const lossless = [];
  for (const { file, expect: wanted } of entries) {
    const { channels, sampleRate, frames, layout, warnings } = await readAudio(join(SAMPLES, file), null, {
      decodeTo: AS_STORED,
    });
    expect([sampleRate, channels.length, frames], file).toEqual([
      wanted.sampleRate,
      wanted.channels,
      TRIMMED[file] ?? wanted.frames,
    ]);
    if (wanted.layout) expect(layout, file).toBe(OUR_NAMES[wanted.layout] ?? wanted.layout);
    expect(warnings.length, file).toBe(LABELLED_WARNINGS[file] ?? (wanted.channels > 2 && !wanted.layout ? 1 : 0));
    const paddingDb = 10 * Math.log10(frames / wanted.frames);
    for (const [index, rmsDb] of wanted.rmsDb.entries())
      expect(levelDb(channels[index]) + paddingDb, file).toBeCloseTo(rmsDb ?? Number.NEGATIVE_INFINITY, 1);
    if (!wanted.lossy) lossless.push({ path: join(SAMPLES, file), channels });
  }
  expect(differencesFromFfmpeg(lossless)).toEqual(lossless.map(() => 0));
});
