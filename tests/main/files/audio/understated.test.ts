import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyzeFile } from '../../../../main/export/analysis.ts';
import { openAudio } from '../../../../main/files/audio/open.ts';
import {
  ffmpeg,
  inOrder,
  largestDifference,
  readAudio,
  readFrames,
  toneFile,
  tones,
  tonesIn,
} from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { aiff, bursts, caf, chunk, flac, ixml, numbers, pcm, saved, wav, wavOf } from '../../../support/containers.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { need } from '../../../support/parts.ts';

const SECOND = tones(2, 1);
const STALE_BYTES = 4800 * 4;

/** 16-bit words as samples. */
function randomWords(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >> 16) / 2 ** 15;
  };
}
const fullScaleNoise = (frames, seed) => Float32Array.from({ length: frames }, randomWords(seed));

function rf64() {
  const sizes = chunk('ds64', numbers('LE', [STALE_BYTES + 72, 8], [STALE_BYTES, 8], [4800, 8], [0, 4]));
  return Buffer.concat([Buffer.from('RF64'), wav(SECOND, { before: [sizes], dataBytes: -1 }).subarray(4)]);
}

function wave64() {
  const header = (id, size) => Buffer.concat([Buffer.from(id), Buffer.alloc(12), numbers('LE', [size + 24, 8])]);
  const format = wav(SECOND).subarray(20, 36);
  return Buffer.concat([
    header('riff', 0),
    Buffer.from('wave'),
    Buffer.alloc(12),
    header('fmt ', 16),
    format,
    header('data', STALE_BYTES),
    pcm(SECOND),
  ]);
}

function staleFlac() {
  const bytes = flac(
    [0, 24000].map((start) => ({ channels: SECOND.map((row) => row.subarray(start, start + 24000)) })),
  );
  bytes.writeUInt32BE(4800, 22);
  return bytes;
}

const STALE = {
  WAV: () => wav(SECOND, { dataBytes: STALE_BYTES }),
  'WAV with tags at its end': () =>
    wav(SECOND, { dataBytes: STALE_BYTES, after: [chunk('LIST', Buffer.alloc(400, 65))] }),
  RF64: rf64,
  Wave64: wave64,
  AIFF: () => aiff(SECOND, { frames: 4800 }),
  'AIFF whose sound chunk is right': () =>
    aiff(SECOND, { frames: 4800, soundFrames: 48000, after: [chunk('ANNO', Buffer.alloc(90, 65), 90, 'BE')] }),
  CAF: () => caf(SECOND, { dataBytes: STALE_BYTES + 4 }),
  FLAC: staleFlac,
};

test.for(Object.keys(STALE))('audio past a stale size is read, with a warning: %s', async (name) => {
  const { channels, frames, warnings } = await readAudio(saved('stale', STALE[name]()));
  expect([frames, warnings]).toEqual([48000, [expect.stringMatching(/more audio than the 0.100 s.*1.000 s/)]]);
  expect(largestDifference(channels, SECOND)).toBeLessThan(2e-5);
});

test('audio past a stale size is read from a pipe too', async () => {
  const { json } = await periphon(['analyze', '-', '--json'], { input: STALE.WAV() });
  expect(json()[0]).toMatchObject({ frames: 48000, warnings: [expect.stringMatching(/more audio/)] });
});

test.for([
  ['an unknown chunk', chunk('Xy z', pcm([fullScaleNoise(50_000, 1)])), false],
  ['a cut-off chunk', chunk('LIST', Buffer.alloc(400, 3), 9000), false],
  ['an ID3v1 tag', Buffer.from('TAGTitle'.padEnd(128, '\0')), false],
  ['an ID3v2 tag', Buffer.from('ID3\x03'.padEnd(900, '\x01')), false],
  ['padding to a sector', Buffer.alloc(2000), false],
  ['text', Buffer.from('Downloaded from a friend. '.repeat(20)), false],
  ['random bytes', pcm([fullScaleNoise(50_000, 2)]), true],
  ['another WAV', wav(SECOND), true],
])('%s after the audio is not played', async ([, bytes, isReported]) => {
  const { frames, warnings } = await readAudio(saved('a.wav', wav(SECOND), bytes));
  expect([frames, warnings]).toEqual([48000, isReported ? [expect.stringMatching(/not its audio/)] : []]);
});

/** The 16-bit words of a DTS stream, 14 bits to each sample, as a DTS CD holds them. */
function inFourteenBits(bytes) {
  const bits = [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  return Buffer.from(Int16Array.from(bits.match(/.{14}/g), (word) => (Number.parseInt(word, 2) << 18) >> 18).buffer);
}

test('DTS and AC-3 stored as PCM are decoded, or else refused by name', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const at = (name) => join(folder, name);
  ffmpeg(
    '-channel_layout',
    '5.1(side)',
    '-i',
    toneFile(folder, 6, 1),
    '-strict',
    '-2',
    '-b:a',
    '1344k',
    at('a.dts'),
    at('a.ac3'),
    '-c:a',
    'ac3',
    '-f',
    'spdif',
    at('a.spdif'),
  );
  const [dts, ac3, spdif] = ['a.dts', 'a.ac3', 'a.spdif'].map((name) => readFileSync(at(name)));
  const littleDts = Buffer.from(dts).swap16();
  for (const [name, data] of [
    ['DTS', littleDts],
    ['AC-3', spdif],
  ]) {
    const { layout, channels, warnings } = await readAudio(saved('a.wav', wavOf(data, 2)));
    expect([layout, tonesIn(channels), warnings], name).toEqual([
      '5.1',
      inOrder(6),
      [expect.stringContaining(`${name} stored as PCM`)],
    ]);
  }
  const rowsOf = (data) =>
    [0, 1].map((channel) =>
      Float32Array.from(
        { length: 24000 },
        (_, n) => data.readInt16LE((4 * n + 2 * channel) % (data.length - 1 - ((data.length - 1) % 4))) / 2 ** 15,
      ),
    );
  for (const [name, data] of [
    ['DTS', dts],
    ['DTS', littleDts],
    ['DTS', inFourteenBits(dts)],
    ['DTS', littleDts.subarray(1002)],
    ['AC-3', spdif],
    ['AC-3', ac3],
  ]) {
    const rows = rowsOf(data);
    for (const bytes of [aiff(rows), caf(rows, { bytes: 3 }), flac([{ channels: rows }])])
      await expect(readAudio(saved('a', bytes))).rejects.toThrow(`holds ${name} stored as PCM`);
  }
  const flacPath = saved('a.flac', flac([{ channels: rowsOf(spdif) }]));
  ffmpeg('-i', flacPath, '-c:a', 'alac', at('a.m4a'));
  await expect(readAudio(at('a.m4a'))).rejects.toThrow('holds AC-3 stored as PCM');
  const piped = await periphon(['analyze', '-'], { input: wavOf(littleDts, 2) });
  expect(piped.stderr).toMatch(/holds DTS stored as PCM/);
});

test.for([16, 20, 24])(
  '%i-bit Dolby E is refused wherever it lies, and the other tracks can be picked',
  async (bits) => {
    const data = bursts(bits, 28, 24000, randomWords(bits));
    const path = saved('a.wav', wav([...tones(2), ...data], { bytes: 3, before: [ixml('NAME', 'A,B,E1,E2')] }));
    await expect(openAudio(path)).rejects.toThrow(/Dolby E stored as PCM in channels 3 and 4/);
    expect(tonesIn((await readAudio(path, null, { track: '1+2' })).channels)).toEqual([0, 1]);
    for (const half of data)
      await expect(openAudio(saved('a.wav', wav([half], { bytes: 3 })))).rejects.toThrow(/Dolby E/);
  },
);

test('data that starts after real audio is stopped before any of it is given out, also after a seek', async () => {
  const data = bursts(16, 1, 24000, randomWords(5));
  const source = await openAudio(
    writeFloatWav(
      join(tempFolder(), 'a.wav'),
      SECOND.map((row, at) => Float32Array.of(...row, ...data[at])),
    ),
  );
  expect(
    largestDifference(
      await readFrames(source, 47_000),
      SECOND.map((row) => row.subarray(0, 47_000)),
    ),
  ).toBe(0);
  await expect(readFrames(source, 1001)).rejects.toThrow(/AC-3 stored as PCM near 1.0 s/);
  await source.seek(50_000);
  await expect(readFrames(source, 10)).rejects.toThrow(/AC-3/);
  await source.close();
});

test('real audio that happens to hold a sync word is read unchanged', async () => {
  const rows = [fullScaleNoise(60_000, 7), fullScaleNoise(60_000, 8)];
  for (const [at, words] of [
    [100, [0xf872, 0x4e1f]],
    [20_000, [0x1fff, 0xe800, 0x07f0]],
    [40_959, [0x7ffe, 0x8001, 0xfc00]],
  ])
    for (const [index, word] of words.entries()) rows[index % 2][at + (index >> 1)] = (word << 16) / 2 ** 31;
  const path = saved('a.wav', wav(rows));
  expect(largestDifference((await readAudio(path)).channels, rows)).toBe(0);
  expect((await analyzeFile(path, {}, () => {})).info.frames).toBe(60_000);
});
