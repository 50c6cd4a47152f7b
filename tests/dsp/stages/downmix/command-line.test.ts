import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { periphon } from '../../../support/cli.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../../support/files.ts';
import { nullDb } from '../../../support/measure.ts';
import { need } from '../../../support/parts.ts';
import { pinkNoise } from '../../../support/signals.ts';

const MASK_AT = 40;

test("5.1 with mask 0x3F and with 0x60F fold down alike, and as ffmpeg's pan filter does", async (context) => {
  need(context, 'ffmpeg');
  const cwd = tempFolder();
  const plain = writeFloatWav(
    join(cwd, 'plain.wav'),
    [0, 1, 2, 3, 4, 5].map((seed) => pinkNoise(seed, 0.2)),
  );
  execFileSync('ffmpeg', ['-v', 'error', '-i', plain, '-c:a', 'pcm_f32le', join(cwd, 'extensible.wav')]);
  const bytes = readFileSync(join(cwd, 'extensible.wav'));
  expect(bytes.readUInt16LE(20)).toBe(0xfffe);
  const [back, side] = await Promise.all(
    [0x3f, 0x60f].map(async (mask) => {
      bytes.writeUInt32LE(mask, MASK_AT);
      writeFileSync(join(cwd, `${mask}.wav`), bytes);
      await periphon(['render', `${mask}.wav`, '-o', `${mask}-out.wav`, '--depth', '32f', '--stage', 'downmix'], {
        cwd,
      });
      return ffmpegDecode(join(cwd, `${mask}-out.wav`), 2);
    }),
  );
  expect(back).toEqual(side);
  const pan = 'pan=stereo|c0=c0+0.7071068*c2+0.7071068*c4|c1=c1+0.7071068*c2+0.7071068*c5';
  expect(nullDb(side, ffmpegDecode(plain, 2, ['-af', pan]))).toBeLessThan(-120);
});
