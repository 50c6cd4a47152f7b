import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { channelNames } from '../../../../dsp/core/layouts.ts';
import { ObjectPaths } from '../../../../main/files/adm/object-paths.ts';
import { openAudio } from '../../../../main/files/audio/open.ts';
import { block, chna, chunksOf, circling, objectChunks, writeAdm } from '../../../support/adm.ts';
import { exportFile, largestDifference, readAudio, readFrames, tones, tonesIn } from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../../support/files.ts';
import { correlation, db, levelDb, nullDb, power, totalPower } from '../../../support/measure.ts';
import { need, SAMPLES } from '../../../support/parts.ts';
import { generate, RATE, scaled, whiteNoise } from '../../../support/signals.ts';

const rendered = (path, decodeTo = undefined) => readAudio(path, null, { decodeTo });
const admFile = (channels, chunks) => writeAdm(join(tempFolder(), 'master.wav'), channels, chunks);
const HALF_POWER = Number(Math.SQRT1_2.toFixed(3));
const steady = (frames = 4800) => generate(frames, () => 0.25);
/** Each speaker that sounds, with its gain for `steady`. */
const gainsAt = ({ channels, layout }, frame) =>
  Object.fromEntries(
    channelNames(parseLayout(layout))
      .map((name, place) => [name, Number((4 * channels[place][frame]).toFixed(3))])
      .filter(([, gain]) => gain !== 0),
  );

test("each EBU file matches the EBU's render", async (context) => {
  need(context, 'samples');
  const folder = join(SAMPLES, 'immersive/ebu');
  const names = readdirSync(folder).filter((name) => !name.includes('_0_5_0'));
  expect(names).toHaveLength(8);
  for (const name of names) {
    const { channels, warnings } = await rendered(join(folder, name), '5.1');
    const { channels: wanted } = await readAudio(join(folder, name.replace('.', '_0_5_0.')), '5.1');
    expect([warnings, channels[0].length], name).toEqual([[], wanted[0].length]);
    if (name !== 'diffuse.wav') {
      expect(nullDb(channels, wanted), name).toBeLessThan(name.startsWith('hoa') ? -60 : -100);
      continue;
    }
    for (const place of [0, 1, 2, 4, 5]) {
      expect(Math.abs(levelDb(channels[place]) - levelDb(wanted[place]))).toBeLessThan(0.5);
      const sounding = (row) => [
        row.findIndex((it, n) => n > 0 && Math.abs(it) > 1e-6),
        row.findLastIndex((it) => Math.abs(it) > 1e-6),
      ];
      expect(sounding(channels[place])).toEqual(sounding(wanted[place]));
    }
  }
});

test.for([
  ['Test_ADM_ProTools.wav', 'ADM, 10 bed channels, 4 objects'],
  ['sample_adm_file_0.wav', 'ADM, 2 objects'],
])('the master %s renders to 7.1.4 with the power of its tracks', async ([name, contents], context) => {
  need(context, 'samples');
  const path = join(SAMPLES, 'immersive/atmos', name);
  const [speakers, tracks] = [await rendered(path), await rendered(path, 'none')];
  expect(speakers).toMatchObject({ layout: '7.1.4', frames: tracks.frames, immersive: { contents } });
  // The Pro Tools master is silent, so both get noise in place of their audio.
  const { axml, chna: ids, dbmd } = chunksOf(path);
  const noise = tracks.channels.map((row, seed) => whiteNoise(seed, row.length / RATE, 0.02));
  const { channels } = await rendered(admFile(noise, { axml, chna: ids, dbmd }));
  expect(Math.abs(db(totalPower(channels) / totalPower(noise)))).toBeLessThan(0.3);
});

describe('from chna alone', () => {
  const sevenOneFour = '01 02 03 04 0a 0b 1c 1d 22 23 1e 1f'.split(' ').map((it) => [`000100${it}`, '00010017']);

  test('a 7.1.4 bed reaches its speakers, the sides before the backs', async () => {
    const { channels } = await rendered(admFile(tones(12, 0.2), { chna: chna(sevenOneFour) }));
    expect(tonesIn(channels)).toEqual([0, 1, 2, 3, 6, 7, 4, 5, 8, 9, 10, 11]);
  });

  test.each([
    [4, '5.1', { L: HALF_POWER, Ls: HALF_POWER }],
    [7, '5.1', { Rs: 1 }],
    [8, '5.1.4', { Ltf: 1 }],
    [11, '2.0', { R: HALF_POWER }],
    [2, '2.0', { L: HALF_POWER, R: HALF_POWER }],
  ])('its track %i folds into %s by the standard routes', async (track, layout, wanted) => {
    const tracks = sevenOneFour.map((_, index) => scaled(steady(8), Number(index === track)));
    const result = await rendered(admFile(tracks, { chna: chna(sevenOneFour) }), layout);
    expect(gainsAt(result, 0)).toEqual(wanted);
    expect(result.warnings.join().includes('without the LFE')).toBe(layout === '2.0');
  });

  test('SN3D, N3D and FuMa decode as the same AmbiX file does', async () => {
    const [w, y, z, x] = [1, 2, 3, 4].map((seed) => whiteNoise(seed, 0.02));
    const wanted = await readAudio(writeFloatWav(join(tempFolder(), 'field.wav'), [w, y, z, x]), 'ambix');
    expect(wanted.layout).toBe('7.1.4');
    const conventions = [
      [w, y, z, x],
      [w, ...[y, z, x].map((it) => scaled(it, Math.sqrt(3)))],
      [scaled(w, Math.SQRT1_2), x, y, z],
    ];
    for (const [index, tracks] of conventions.entries()) {
      const ids = tracks.map((_, track) => [`00040${index}0${track + 1}`, `000400${index}1`]);
      expect(nullDb((await rendered(admFile(tracks, { chna: chna(ids) }))).channels, wanted.channels)).toBeLessThan(
        -120,
      );
    }
  });
});

describe('objects', () => {
  const [left, right] = [30, -30].map((azimuth) => ({ azimuth, elevation: 0 }));

  test('follow their start, their ramps, their gains and their gaps to the sample', async () => {
    const blocks = [
      block(left, { startS: 0, durationS: 0.01 }),
      block(right, { startS: 0.01, durationS: 0.02 }),
      block(left, {
        startS: 0.03,
        durationS: 0.02,
        more: '<jumpPosition interpolationLength="0.005">1</jumpPosition>',
      }),
      block(right, { startS: 0.06, durationS: 0.1, more: '<gain gainUnit="dB">-6.0206</gain>' }),
    ];
    const object = { blocks, attributes: 'start="00:00:00.480S48000" duration="00:00:00.08"', more: '<gain>2</gain>' };
    const result = await rendered(admFile([steady()], objectChunks([object])));
    const frames = [479, 480, 960, 1200, 1920, 2040, 2160, 2879, 2880, 3359, 3360, 4319, 4320];
    expect(frames.map((frame) => gainsAt(result, frame))).toEqual([
      {},
      { L: 2 },
      { L: 2 },
      { L: 1.5, R: 0.5 },
      { R: 2 },
      { L: 1, R: 1 },
      { L: 2 },
      { L: 2 },
      {},
      {},
      { R: 1 },
      { R: 1 },
      {},
    ]);
  });

  test('leave no hole where times are rounded, even at 192 kHz', async () => {
    const blocks = [0, 1, 2].map((index) => block(left, { startS: 0.00334 * index, durationS: 0.00333 }));
    const path = writeAdm(join(tempFolder(), 'a.wav'), [steady(1900)], objectChunks([{ blocks }]), 192_000);
    expect((await rendered(path)).channels[0]).toEqual(steady(1900));
  });

  test('that are diffuse keep their power, in speakers that are not alike', async () => {
    const noise = whiteNoise(1, 0.5);
    const { channels } = await rendered(
      admFile([noise], objectChunks([{ blocks: block({ X: -0.5, Y: 1 }, { more: '<diffuse>1</diffuse>' }) }])),
    );
    expect(Math.abs(db(totalPower(channels) / power(noise)))).toBeLessThan(0.3);
    expect(Math.abs(correlation(channels[0], channels[2]))).toBeLessThan(0.15);
  });

  test('sound the same after a seek, on all of 128 tracks', async () => {
    const objects = Array.from({ length: 128 }, (_, index) => ({
      blocks: circling(index, 0.2, 0.013, ['', '<diffuse>0.5</diffuse>', '<width>0.3</width>'][index % 3]),
    }));
    // Tracks fall silent and come back, which the renderer takes a short cut for.
    const tracks = objects.map((_, index) => whiteNoise(index, 0.2, 0.01).fill(0, 40 * index, 40 * index + 4200));
    const source = await openAudio(admFile(tracks, objectChunks(objects)));
    const whole = await readFrames(source);
    expect(whole[0]).toHaveLength(9600);
    for (const frame of [7001, 100, 9599, 0, 3000]) {
      await source.seek(frame);
      expect(
        largestDifference(
          await readFrames(source),
          whole.map((row) => row.subarray(frame)),
        ),
      ).toBeLessThan(1e-6);
    }
    await source.seek(9600);
    expect((await readFrames(source))[0]).toHaveLength(0);
    await source.close();
  });

  test('are read from UTF-16, from prefixed XML with comments, and from bxml', async () => {
    const { axml, chna: ids } = objectChunks([
      { blocks: block({ azimuth: '<![CDATA[9]]><!-- <a> -->0', elevation: 0 }), name: 'a > b' },
    ]);
    const variants = [
      { axml: Buffer.from(`\ufeff${axml}`, 'utf16le') },
      {
        axml: `\ufeff<?xml version="1.0"?>\r\n${axml.replace(/<(\/?)(?=audio|pos)/g, '<$1adm:').replaceAll('"', "'")}\0\0`,
      },
      { bxml: Buffer.concat([Buffer.from([1, 0]), gzipSync(axml)]) },
    ];
    for (const variant of variants)
      expect(gainsAt(await rendered(admFile([steady(8)], { ...variant, chna: ids })), 0)).toEqual({ Ls: 1 });
  });

  test('that are not rendered are named in a warning', async () => {
    const objects = [
      {
        name: 'English',
        blocks: block(left, { more: '<screenRef>1</screenRef>' }),
        more: '<audioComplementaryObjectIDRef>AO_1002</audioComplementaryObjectIDRef>',
      },
      { name: 'French', blocks: block(right) },
      { name: 'Lt', type: 2, blocks: '<audioBlockFormat/>' },
      { name: 'Dummy head', type: 5, blocks: '<audioBlockFormat/>' },
    ];
    const result = await rendered(
      admFile(
        [...objects, 'spare'].map(() => steady(8)),
        objectChunks(objects),
      ),
    );
    expect(gainsAt(result, 0)).toEqual({ L: 1 });
    for (const part of [
      'screen ("English")',
      'alternative objects ("French")',
      'Matrix channels ("Lt")',
      '"Dummy head"',
      'programme (2, 5)',
    ]) {
      expect(result.warnings.join()).toContain(part);
    }
  });

  test('give the speaker view their names, places and levels', async () => {
    const blocks = [
      block({ X: -1, Y: 1 }, { startS: 0, durationS: 2 }),
      block({ X: 1, Y: 1 }, { startS: 2, durationS: 0.8 }),
    ];
    const path = admFile(
      [steady(3 * RATE).fill(0, 2.2 * RATE)],
      objectChunks([{ name: '&lt;b&gt;R&amp;B &#233;', blocks }]),
    );
    const [{ name, points }] = await new ObjectPaths().read(path, {}, 1);
    expect(name).toBe('<b>R&B é');
    expect([points[0], points[15], points[21]]).toMatchObject([
      { position: [-1, 1, 0], peak: 0.25 },
      { position: [0.5, 1, 0], peak: 0 },
      null,
    ]);
  });
});

describe('the command line', () => {
  test('analyses, renders and plays the speakers of --decode-to', async () => {
    const input = admFile([whiteNoise(1, 0.5)], objectChunks([{ blocks: block({ X: 1, Y: -1 }) }]));
    const [analysis, render, play, wrong] = await Promise.all([
      periphon(['analyze', input, '--json']),
      periphon(['render', input, '-o', `${input}.flac`, '--decode-to', '5.1', '--json']),
      periphon(['play', input, '--decode-to', '9.1.6', '--stage', 'binaural', '--device', 'null', '--json']),
      periphon(['analyze', input, '--decode-to', '7.14']),
    ]);
    const [{ channelNames: names, rmsDb }] = analysis.json();
    expect(names.filter((_, place) => rmsDb[place] !== null)).toEqual(['Rb']);
    expect(render.json()).toMatchObject([{ layout: '5.1', frames: 24000, warnings: [] }]);
    expect(play.json()).toMatchObject([{ frames: 24000 }]);
    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean "7.1.4"?') });
  });

  test('gives mic-downmix the first order of an Ambisonic file, undecoded', async () => {
    const folder = tempFolder();
    const tracks = Array.from({ length: 16 }, (_, seed) => whiteNoise(seed, 0.2, 0.02));
    const stages = ['mic-downmix:array=ambix'];
    const input = writeFloatWav(join(folder, 'third-order ambix.wav'), tracks);
    await exportFile(input, join(folder, 'a.wav'), { stages, depth: '32f' });
    await exportFile(writeFloatWav(join(folder, 'four.wav'), tracks.slice(0, 4)), join(folder, 'b.wav'), {
      stages,
      depth: '32f',
    });
    expect((await readAudio(join(folder, 'a.wav'))).channels).toEqual(
      (await readAudio(join(folder, 'b.wav'))).channels,
    );
    const played = await periphon(['play', input, '--stage', stages[0], '--device', 'null', '--json']);
    expect(played.json()).toMatchObject([{ frames: 9600 }]);
  });

  test('says when --decode-to has nothing to decode', async () => {
    const { layout, warnings } = await rendered(writeFloatWav(join(tempFolder(), 'a.wav'), tones(2, 0.01)), '5.1');
    expect([layout, warnings]).toEqual(['2.0', [expect.stringContaining('--decode-to does nothing')]]);
  });
});
