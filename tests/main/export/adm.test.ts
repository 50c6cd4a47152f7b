import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import mediaInfoFactory from 'mediainfo.js';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { riffHeader } from '../../../main/files/formats/wav/header.ts';
import { block, chunksOf, circling, objectChunks, writeAdm } from '../../support/adm.ts';
import { exportFile, readAudio } from '../../support/audio-files.ts';
import { periphon } from '../../support/cli.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../support/files.ts';
import { loudnessLufs, nullDb } from '../../support/measure.ts';
import { need, SAMPLES } from '../../support/parts.ts';
import { pinkNoise, scaled, whiteNoise } from '../../support/signals.ts';

async function mediaInfo(path) {
  const bytes = readFileSync(path);
  const reader = await mediaInfoFactory({ format: 'JSON', full: true });
  const text = await reader.analyzeData(bytes.length, (size, offset) => bytes.subarray(offset, offset + size));
  reader.close();
  return text;
}

function bed(layout, name = 'bed.wav', rate = 48000) {
  const channels = parseLayout(layout).speakers.map((_, seed) => whiteNoise(seed, 0.10007));
  const folder = tempFolder();
  return { channels, input: writeFloatWav(join(folder, name), channels, rate), output: join(folder, 'out.wav') };
}

const readBack = (path, decodeTo) => readAudio(path, null, { decodeTo });

describe('--adm atmos', () => {
  test.each([
    ['7.1.4', 14],
    ['9.1.6', 16],
    ['7.1.2', 10],
    ['5.1.4', 14],
    ['5.1', 6],
    ['quad', 10],
    ['2.0', 2],
  ])('%s passes MediaInfo, and reads back to its own speakers', async (layout, tracks) => {
    const { channels, input, output } = bed(layout);
    const written = await exportFile(input, output, { inputLayout: layout, adm: 'atmos' });
    expect(written.warnings.join()).not.toMatch(/own order/);
    const { channels: wanted } = await readAudio(input, layout);
    const report = await mediaInfo(output);
    expect(report).toMatch(/"AdmProfile":\s*"Dolby Atmos Master/);
    expect(report).not.toMatch(/Conformance(Errors|Warnings)/);
    const chunks = chunksOf(output);
    expect(Object.keys(chunks)).toEqual(['JUNK', 'fmt ', 'data', 'axml', 'chna', 'dbmd']);
    expect([chunks['fmt '].length, chunks['fmt '].readUInt16LE(0), chunks['fmt '].readUInt16LE(2)]).toEqual([
      16,
      1,
      tracks,
    ]);
    expect(chunks.dbmd.toString('latin1')).toMatch(/^(?!.*Dolby).*Periphon/s);
    const back = await readBack(output, layout);
    // A full bed has an LFE track, which is silent here.
    const warnings = layout === 'quad' ? [expect.stringContaining('without the LFE')] : [];
    expect([back.warnings, back.frames]).toEqual([warnings, channels[0].length]);
    expect(nullDb(back.channels, wanted)).toBeLessThan(-110);
  });

  test("has Dolby's track order, and MediaInfo does notice a wrong master", async (context) => {
    need(context, 'ffmpeg');
    const { channels, input, output } = bed('7.1.4');
    await exportFile(input, output, { adm: 'atmos' });
    const silent = scaled(channels[0], 0);
    const wanted = [0, 1, 2, 3, 6, 7, 4, 5, -1, -1, 8, 9, 10, 11].map((place) => channels[place] ?? silent);
    expect(nullDb(ffmpegDecode(output, 14), wanted)).toBeLessThan(-110);
    const { axml, chna, dbmd } = chunksOf(output);
    const wrong = writeAdm(`${output}.wav`, wanted, { axml: axml.toString().replace('RC_Lss', 'RC_Xss'), chna, dbmd });
    expect(await mediaInfo(wrong)).toMatch(/ConformanceErrors/);
  });

  test('resamples to 48 kHz, and keeps the start time', async () => {
    const { input, output } = bed('5.1', 'bed.wav', 44100);
    const bext = Buffer.alloc(602);
    bext.writeUInt32LE(3600 * 44100, 338);
    writeAdm(input, (await readAudio(input)).channels, { bext }, 44100);
    await exportFile(input, output, { adm: 'atmos', region: { startS: 0.02, endS: 0.1 } });
    expect(chunksOf(output).axml.toString()).toContain('start="01:00:00.02000" end="01:00:00.10000"');
    expect(await mediaInfo(output)).not.toMatch(/ConformanceErrors/);
    expect(await readAudio(output)).toMatchObject({ sampleRate: 48000, startTimeS: 3600.02 });
  });

  test.each([
    [{ depth: '16' }, /24-bit/],
    [{ sampleRate: 44100 }, /48 kHz/],
    [{ split: true }, /cannot be split/],
    [{ stages: ['binaural'] }, /binaural/],
    [{ inputLayout: 'tracks' }, /no speakers/],
  ])('refuses %o', async (options, message) => {
    const { input, output } = bed('5.1');
    await expect(exportFile(input, output, { adm: 'atmos', ...options })).rejects.toThrow(message);
  });

  test('becomes RF64 when its chunks take it past 4 GiB', () => {
    const audio = { layout: parseLayout('2.0'), pcm: { bytesPerSample: 3 } };
    const frames = Math.floor((2 ** 32 - 1000) / 6);
    const [short, long] = [0, 2000].map((trailerBytes) => riffHeader(audio, frames, [], trailerBytes, 64));
    expect([short, long].map((header) => header.toString('latin1', 0, 4))).toEqual(['RIFF', 'RF64']);
    expect([long.length, Number(long.readBigUInt64LE(20))]).toEqual([
      short.length,
      long.length - 8 + 6 * frames + 2000,
    ]);
  });
});

describe('--adm bs2076', () => {
  test.each(['1.0', '5.1', '7.1.4', '7.1.2', '9.1.6', 'L+R+LFE+Side@100.5+High@-45/55'])(
    '%s reads back to its own speakers',
    async (layout) => {
      const { input, output } = bed(layout);
      await exportFile(input, output, { inputLayout: layout, adm: 'bs2076' });
      expect(await mediaInfo(output)).toMatch(/^(?!.*ConformanceErrors).*"Metadata_Format":\s*"ADM/s);
      expect(nullDb((await readBack(output, layout)).channels, (await readAudio(input, layout)).channels)).toBeLessThan(
        -110,
      );
    },
  );

  test('names the common definitions, and keeps markup in a name as text', async () => {
    const { input, output } = bed('7.1.4', '<a b="c">&amp;.wav');
    await exportFile(input, output, { adm: 'bs2076' });
    const { chna, axml } = chunksOf(output);
    const channels = [...chna.toString('latin1').matchAll(/AT_000100(..)_01AP_00010017/g)].map(([, id]) => id);
    expect(channels.join(' ')).toBe('01 02 03 04 0a 0b 1c 1d 22 23 1e 1f');
    expect(axml.toString()).toContain('audioProgrammeName="&lt;a b=&#34;c&#34;&gt;&amp;amp;"');
  });

  test.each(['ambix3', 'ambix7'])('keeps %s as Ambisonics', async (layout) => {
    const { input, output } = bed(layout);
    await exportFile(input, output, { inputLayout: 'ambix', adm: 'bs2076' });
    const back = await readBack(output, '5.1');
    expect(back.immersive.contents).toBe('ADM, 1 Ambisonic scene');
    expect(nullDb(back.channels, (await readAudio(input, 'ambix', { decodeTo: '5.1' })).channels)).toBeLessThan(-110);
  });
});

describe('a plain conversion of ADM', () => {
  function master(count = 40) {
    const tracks = Array.from({ length: count }, (_, seed) => whiteNoise(seed, 0.05));
    const more = '<audioTrackUID UID="ATU_00000001" sampleRate="48000" bitDepth="32"/>';
    const chunks = objectChunks(
      tracks.map((_, index) => ({ blocks: circling(index, 0.05, 0.02) })),
      { more },
    );
    const folder = tempFolder();
    return {
      tracks,
      chunks,
      folder,
      input: writeAdm(join(folder, 'in.wav'), tracks, chunks),
      output: join(folder, 'out.wav'),
    };
  }

  test('keeps its tracks and its chunks, and restates only the rate and the depth', async () => {
    const { tracks, chunks, input, output } = master(128);
    expect(await exportFile(input, output, { depth: '32f' })).toMatchObject({ warnings: [] });
    expect(nullDb((await readBack(output, 'none')).channels, tracks)).toBe(Number.NEGATIVE_INFINITY);
    expect([chunksOf(output).axml.toString(), chunksOf(output).chna]).toEqual([chunks.axml, chunks.chna]);
    await exportFile(input, output, { sampleRate: 192_000, force: true });
    expect(chunksOf(output).axml.toString()).toBe(
      chunks.axml.replace('"48000" bitDepth="32"', '"192000" bitDepth="24"'),
    );
    expect(readFileSync(output).readUInt32LE(4)).toBe(readFileSync(output).length - 8);
  });

  test("leaves Pro Tools' master an Atmos master, byte for byte", async (context) => {
    need(context, 'samples');
    const [input, output] = [join(SAMPLES, 'immersive/atmos/Test_ADM_ProTools.wav'), join(tempFolder(), 'out.wav')];
    await exportFile(input, output);
    for (const id of ['fmt ', 'data', 'axml', 'chna', 'dbmd'])
      expect(chunksOf(output)[id].equals(chunksOf(input)[id]), id).toBe(true);
    expect(await mediaInfo(output)).toMatch(/Dolby Atmos Master/);
  });

  test.each([
    ['out.aif', {}],
    ['out.wav', { region: { startS: 0.01, endS: 0.03 } }],
  ])('warns where the ADM cannot go along: %s %o', async (name, options) => {
    const { input, folder } = master(3);
    expect((await exportFile(input, join(folder, name), options)).warnings.join()).toContain('bare tracks');
    expect(readFileSync(join(folder, name)).includes('chna')).toBe(false);
  });

  test('sets its loudness by its render, and stays a master', async () => {
    const noise = pinkNoise(1, 1, 0.05);
    const input = writeAdm(
      join(tempFolder(), 'in.wav'),
      [noise, noise],
      objectChunks([0, 1].map(() => ({ blocks: block({ X: -1, Y: 0 }) }))),
    );
    const { rules } = await exportFile(input, `${input}.wav`, { loudnessLufs: -18, delivery: 'immersive-music' });
    expect(rules.filter(({ passed }) => !passed)).toEqual([]);
    const { channels, immersive } = await readAudio(`${input}.wav`);
    expect(immersive.objectCount).toBe(2);
    expect(loudnessLufs([channels[6]], [1.41])).toBeCloseTo(-18, 0);
  });
});

describe('delivery targets', () => {
  async function deliver(...flags) {
    const cwd = tempFolder();
    writeFloatWav(
      join(cwd, 'in.wav'),
      [1, 2].map((seed) => pinkNoise(seed, 1, 0.2)),
      44100,
    );
    const [result] = (
      await periphon(['render', 'in.wav', '-o', 'out.wav', '--report', 'out.html', '--json', ...flags], { cwd })
    ).json();
    const failed = result.rules.filter(({ passed }) => !passed).map(({ rule }) => rule);
    return { ...result, failed, page: readFileSync(join(cwd, 'out.html'), 'utf8'), path: join(cwd, 'out.wav') };
  }

  test.each([
    ['ebu-r128', -23],
    ['streaming-stereo', -14],
  ])('the preset %s reaches its loudness, and passes', async (name, lufs) => {
    const { failed, page, path } = await deliver('--preset', name, '--rate', '48000');
    expect(loudnessLufs((await readAudio(path)).channels)).toBeCloseTo(lufs, 0);
    expect([failed, page.includes('Fail'), page.includes('Pass')]).toEqual([[], false, true]);
  });

  test('an upmix meets the rules of immersive music, with a word about Apple Music', async () => {
    const result = await deliver('--stage', 'upmix:layout=7.1.4', '--adm', 'atmos', '--delivery', 'immersive-music');
    expect(result).toMatchObject({ failed: [], sampleRate: 48000, warnings: [expect.stringContaining('Apple Music')] });
  });

  test('each rule can fail, in the report and in a warning', async () => {
    const flags =
      '--delivery immersive-music --no-loudness --no-true-peak --stage gain:gainDb=6 --depth 32f --rate 44100';
    const { failed, page, warnings } = await deliver(...flags.split(' '));
    expect(failed).toEqual(['Integrated loudness', 'True peak', 'Layout', 'Sample rate', 'Depth']);
    expect([
      page.match(/>Fail</g).length,
      warnings.filter((it) => it.includes('fails Immersive music')).length,
    ]).toEqual([6, 5]);
  });
});
