import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { periphon } from '../../../support/cli.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../../support/files.ts';
import { nullDb } from '../../../support/measure.ts';
import { diffuseField, planeWave, together, xyPair } from '../../../support/microphones.ts';
import { need } from '../../../support/parts.ts';
import { pinkNoise } from '../../../support/signals.ts';

test('an exported 16-bit downmix decodes with its cues as it does live, and other audio is refused', async (context) => {
  need(context, 'ffmpeg');
  const cwd = tempFolder();
  const render = (line) => periphon(['render', ...line.split(' ')], { cwd });
  writeFloatWav(join(cwd, 'xy.wav'), xyPair(together(planeWave(pinkNoise(1, 1), -40), diffuseField(2, 1, 0.03))));
  const made = await Promise.all([
    render('xy.wav -o mix.flac --depth 16 --preset mic-xy --stage gain:gainDb=-6 --cues-out mix.cues'),
    render('xy.wav -o live.wav --preset mic-to-5.1 --stage gain:gainDb=-6'),
  ]);
  const [decoded, refused] = await Promise.all([
    render('mix.flac -o saved.wav --stage cue-decode:cues=mix.cues'),
    render('xy.wav -o wrong.wav --stage cue-decode:cues=mix.cues'),
  ]);
  expect([...made, decoded, refused].map(({ status }) => status)).toEqual([0, 0, 0, 1]);
  expect(nullDb(ffmpegDecode(join(cwd, 'saved.wav'), 6), ffmpegDecode(join(cwd, 'live.wav'), 6))).toBeLessThan(-40);
  expect(refused.stderr).toMatch(/mix\.cues" does not belong to this audio/);
  expect(existsSync(join(cwd, 'wrong.wav'))).toBe(false);
});
