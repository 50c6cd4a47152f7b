import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { openAudio } from '../../../../main/files/audio/open.ts';
import * as ffmpegReader from '../../../../main/files/formats/ffmpeg/reader.ts';
import { assetPath } from '../../../../main/locations.ts';
import {
  exportFile,
  ffmpeg,
  largestDifference,
  readAudio,
  readFrames,
  toneFile,
  tones,
} from '../../../support/audio-files.ts';
import { caf, coreAudioLayout, flac, ixml, saved, wav } from '../../../support/containers.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { mendOggChecksums } from '../../../support/mutations.ts';
import { need } from '../../../support/parts.ts';

function excerpts(folder, seconds, names) {
  const outputs = names.map((name) => name.split(' '));
  ffmpeg(
    '-t',
    `${seconds}`,
    '-i',
    assetPath('demo.flac'),
    ...outputs.flatMap(([name, ...options]) => [...options, join(folder, name)]),
  );
  return outputs.map(([name]) => join(folder, name));
}

test('a cut-off file is read as far as it goes, with a warning', async (context) => {
  need(context, 'ffmpeg');
  for (const path of excerpts(tempFolder(), 5, [
    'a.wav',
    'a.w64',
    'a.aiff',
    'a.flac',
    'a.mp3',
    'a.ogg',
    'a.opus',
    'a.mka -c:a flac',
  ])) {
    const whole = await readAudio(path);
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.subarray(0, Math.floor(bytes.length * 0.7)));
    const { channels, frames, warnings } = await readAudio(path);
    expect([whole.warnings, warnings], path).toEqual([[], [expect.stringMatching(/cut off/)]]);
    expect(frames / whole.frames, path).toBeGreaterThan(0.55);
    expect(
      largestDifference(
        channels,
        whole.channels.map((channel) => channel.subarray(0, frames)),
      ),
      path,
    ).toBe(0);
  }
});

test('damage in the middle of FLAC or Ogg becomes silence, and what follows stays in place', async (context) => {
  need(context, 'ffmpeg');
  for (const path of excerpts(tempFolder(), 5, ['a.flac', 'a.ogg', 'a.opus'])) {
    const whole = await readAudio(path);
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.fill(0xaa, bytes.length >> 1, (bytes.length >> 1) + 50));
    const { channels, frames, warnings } = await readAudio(path);
    expect([frames, warnings], path).toEqual([whole.frames, [expect.stringMatching(/replaced by silence/)]]);
    const end = (rows) => rows.map((row) => row.subarray(-24000));
    expect(largestDifference(end(channels), end(whole.channels)), path).toBeLessThan(1e-4);
  }
});

test('an empty, non-audio or over-limit file gets one sentence', async () => {
  const folder = tempFolder();
  const write = (name, contents) => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
  for (const [path, cause] of [
    [write('empty.wav', ''), /is empty/],
    [write('text.wav', 'Dear all,\nhere is the mix.\n'), /is not a/],
    [write('stump.wav', 'RIFF\0\0\0\0WAVEfmt '), /is damaged/],
    [writeFloatWav(join(folder, 'none.wav'), [new Float32Array(0)]), /holds no audio/],
    [toneFile(folder, 33, 0.01), /33 channels, and the limit is 1 to 32/],
    [writeFloatWav(join(folder, 'slow.wav'), tones(1), 4000), /4000 Hz, and the limit is 8 to 384 kHz/],
    [join(folder, 'missing.wav'), /no such file/],
    [folder, /is a folder/],
  ]) {
    const error = await readAudio(path).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PeriphonError);
    expect(error.message).toMatch(cause);
    expect(error.message.replace(`"${path}"`, 'FILE')).toMatch(/^[^.\n]*FILE[^.\n]*; [^.\n]+\.$/);
  }
});

const RUNS = Number(process.env.PERIPHON_FUZZ_RUNS ?? 50);
const edit = fc.tuple(
  fc.oneof(fc.nat(100), fc.nat(1200), fc.nat(5000)),
  fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127]),
  ),
);

test('mutated headers of every format give audio or a sentence: no crash, hang or huge allocation', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const made = excerpts(folder, 0.2, [
    'a.wav -write_bext 1',
    'rf.wav -rf64 always',
    'a.w64',
    'a.aiff',
    'a.flac',
    'a.mp3',
    'a.ogg',
    'a.opus',
  ]);
  for (const name of ['own.wav', 'own.aiff', 'own.flac']) {
    made.push(join(folder, name));
    await exportFile(toneFile(folder, 6, 0.1), join(folder, name), { order: 'film' });
  }
  const twice = (name) => saved(name, ...[0, 1].map(() => readFileSync(join(folder, name))));
  const [mono, six] = [tones(1, 0.01), tones(6, 0.01)];
  made.push(
    ...['a.flac', 'a.mp3', 'a.opus'].map(twice),
    saved('a.caf', caf(six, { layout: coreAudioLayout({ labels: [1, 3, 2, 5, 6, 4] }) })),
    saved('a.amb', wav(six, { subFormat: 'amb', dataBytes: 600 })),
    saved('poly.wav', wav(six, { mask: 0x33, before: [ixml('NAME', 'MixL,MixR,Boom,Lav1,Lav2,Lav3')] })),
    saved('changing.flac', flac([{ channels: mono, rate: 32000 }, { channels: six }, { channels: mono, bytes: 3 }])),
  );
  // What our own parsers decline would otherwise go to ffmpeg, which is not under test.
  vi.spyOn(ffmpegReader, 'openReader').mockRejectedValue(new PeriphonError('Not ours.'));
  vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => void vi.restoreAllMocks());
  const path = join(folder, 'mutant');
  const peakBeforeKb = process.resourceUsage().maxRSS;
  for (const original of made) {
    const property = fc.asyncProperty(
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, fc.nat(300)),
      async (edits, length) => {
        const bytes = readFileSync(original);
        for (const [at, values] of edits) bytes.set(values, at % (bytes.length - 4));
        mendOggChecksums(bytes);
        writeFileSync(path, bytes.subarray(0, length));
        const source = await openAudio(path).catch((error) => void expect(error).toBeInstanceOf(PeriphonError));
        if (!source) return;
        try {
          expect((await readFrames(source, 2e6))[0].length).toBeLessThan(2e6);
          await source.seek(5000);
          await readFrames(source, 100);
        } catch (error) {
          if (!(error instanceof PeriphonError)) throw error;
        } finally {
          await source.close();
        }
      },
    );
    await fc.assert(property, { seed: 6, numRuns: RUNS });
  }
  expect(process.resourceUsage().maxRSS - peakBeforeKb).toBeLessThan(400_000);
});
