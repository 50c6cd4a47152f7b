import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { readHead } from '../../../main/files/hrtf/read-hrtf.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import {
  clickOn,
  earCorrelation,
  earDifferences,
  lateralOf,
  ring,
  toyPair,
  writeHdf5,
  writeSofa,
} from '../../support/heads.ts';
import { db, nullDb, peak, totalPower } from '../../support/measure.ts';
import { KEMAR, need, SAMPLES } from '../../support/parts.ts';
import { render } from '../../support/render.ts';
import { between, generate, RATE, scaled, whiteNoise } from '../../support/signals.ts';

const pathOf = (name = 'head.sofa') => join(tempFolder(), name);
const toyHead = (positions, options = {}) => ({
  positions,
  pairs: positions.map((position) => toyPair(position, options)),
  rate: options.rate,
});
const play = (hrtf, layout, params = {}, seconds = 0.05) =>
  render(
    clickOn(0, 1, seconds),
    { type: 'binaural', params: { hrtf, room: 'none', eq: 'none', ...params } },
    { layout },
  );

async function expectToyHead(path, azimuthDeg, elevationDeg = 0) {
  const { timeUs, levelDb } = earDifferences((await play(path, `S@${azimuthDeg}/${elevationDeg}`)).channels);
  expect(Math.abs(timeUs - 700 * lateralOf(azimuthDeg, elevationDeg))).toBeLessThan(12);
  expect(Math.abs(levelDb - 12 * lateralOf(azimuthDeg, elevationDeg))).toBeLessThan(1);
}

describe('SOFA', () => {
  const positions = ring(15, [-30, 0, 30, 60]);

  test('every sample file loads or is refused, as the manifest says', async (context) => {
    need(context, 'samples');
    const entries = JSON.parse(readFileSync(join(SAMPLES, 'manifest.json'), 'utf8')).filter(({ file }) =>
      file.endsWith('.sofa'),
    );
    expect(entries.length).toBeGreaterThan(5);
    for (const { file, expect: facts } of entries) {
      const reading = readHead(join(SAMPLES, file));
      if (facts.convention !== 'SimpleFreeFieldHRIR') {
        await expect(reading).rejects.toThrow(`${facts.convention} file with 1 receiver, and an HRTF needs two ears`);
        continue;
      }
      const { sampleRate, frames, positionsM } = await reading;
      expect([sampleRate, frames, positionsM.length / 3]).toEqual([facts.sampleRate, facts.taps, facts.directions]);
    }
  });

  test('the default head is the file that it was made from', async (context) => {
    need(context, 'kemar');
    const [builtIn, fromFile] = await Promise.all(['', KEMAR].map((hrtf) => play(hrtf, 'S@-37/12')));
    expect(nullDb(builtIn.channels, fromFile.channels)).toBeLessThan(-80);
  });

  test.for([32000, 44100, 192000])('at %i Hz, on and between the measured directions', async (rate) => {
    const path = writeSofa(pathOf(), toyHead(positions, { rate }));
    for (const [azimuthDeg, elevationDeg] of [
      [30, 0],
      [-110, 0],
      [37, 14],
    ])
      await expectToyHead(path, azimuthDeg, elevationDeg);
  });

  test('with cartesian positions, around a listener who stands elsewhere and faces left', async () => {
    const cartesian = positions.flatMap(([azimuthDeg, elevationDeg]) => [
      5 - lateralOf(azimuthDeg, elevationDeg),
      lateralOf(azimuthDeg + 90, elevationDeg),
      1 + lateralOf(elevationDeg),
    ]);
    const type = { Type: 'cartesian', Units: 'metre' };
    const path = writeSofa(pathOf(), toyHead(positions), {
      SourcePosition: [cartesian, [positions.length, 3], type],
      ListenerPosition: [[5, 0, 1], [1, 3], type],
      ListenerView: [[0, 1, 0], [1, 3], type],
    });
    await expectToyHead(path, 45, 30);
  });

  test('with the receivers listed the wrong way round', async () => {
    const receivers = { ReceiverPosition: [[0, -0.09, 0, 0, 0.09, 0], [2, 3, 1], { Type: 'cartesian' }] };
    await expectToyHead(writeSofa(pathOf(), toyHead(positions), receivers), 60);
  });

  test('with fractional delays in Data.Delay that are longer than the responses', async () => {
    const delays = positions.flatMap((position) =>
      [-1, 1].map((side) => 5000 + side * 0.00035 * RATE * lateralOf(...position)),
    );
    const path = writeSofa(pathOf(), toyHead(positions, { widthS: 0 }), {
      'Data.Delay': [delays, [positions.length, 2]],
    });
    for (const azimuthDeg of [15, -100]) await expectToyHead(path, azimuthDeg);
  });

  test('with one delay for each ear', async () => {
    const path = writeSofa(pathOf(), toyHead(positions), {
      'Data.Delay': [
        [0, 12],
        [1, 2],
      ],
    });
    expect(earDifferences((await play(path, 'C')).channels).timeUs).toBeCloseTo(250, -1);
  });

  test('with the horizontal plane only, a height keeps its time difference and gets a warning', async () => {
    const path = writeSofa(pathOf(), toyHead(ring(10)));
    await expectToyHead(path, 45, 30);
    await expectToyHead(path, 0, 90);
    expect((await play(path, 'Ltf')).warnings.join()).toMatch(/no measurement near Ltf/);
  });

  test('with one side only, or one direction only', async () => {
    await expectToyHead(writeSofa(pathOf(), toyHead(ring(15).slice(0, 13))), -60);
    await expectToyHead(writeSofa(pathOf(), toyHead([[0, 0, 1]])), 0);
  });

  test("with several distances, the one nearest to the speakers' is used", async () => {
    const shells = [
      [0.3, 0.0002],
      [2, 0.0007],
      [0.8, 0.0004],
    ].map(([distanceM, widthS]) => toyHead(ring(30, [0], distanceM), { widthS }));
    const path = writeSofa(pathOf(), {
      positions: shells.flatMap((shell) => shell.positions),
      pairs: shells.flatMap((shell) => shell.pairs),
    });
    await expectToyHead(path, 90);
    expect(earDifferences((await play(path, 'S@90/0/0.3')).channels).timeUs).toBeCloseTo(200, -1);
  });

  test.for(['diffuse', 'none'])('a file 40 dB too hot or 120 dB too quiet plays the same (eq=%s)', async (eq) => {
    const head = toyHead(positions);
    const at = async (gain) => {
      const pairs = head.pairs.map((pair) => pair.map((ear) => scaled(ear, gain)));
      return (await play(writeSofa(pathOf(), { ...head, pairs }), 'L', { eq, room: 'studio' })).channels;
    };
    for (const gain of [100, 1e-6]) expect(nullDb(await at(gain), await at(1))).toBeLessThan(-60);
  });

  test('a direction that is silent or far too loud is taken from its neighbours', async () => {
    const head = toyHead(ring(5));
    head.pairs[6] = head.pairs[6].map((ear) => scaled(ear, 0));
    head.pairs[12] = head.pairs[12].map((ear) => scaled(ear, 1000));
    const path = writeSofa(pathOf(), head);
    await expectToyHead(path, 30);
    expect(peak((await play(path, 'C', { yawDeg: -60 })).channels[0])).toBeLessThan(1);
  });

  test('a head with no time difference gets a warning, and still a wide room', async () => {
    const pairs = positions.map(() => toyPair([0, 0]));
    const { channels, warnings } = await play(
      writeSofa(pathOf(), { positions, pairs }),
      'C',
      { room: 'hall', eq: 'diffuse' },
      0.5,
    );
    expect(warnings.join()).toMatch(/no time difference/);
    expect(
      earCorrelation(
        channels.map((ear) => between(ear, 0.05)),
        1000,
      ),
    ).toBeLessThan(0.4);
  });
});

describe('HeSuVi', () => {
  const AZIMUTHS = { FL: 30, FR: -30, FC: 0, SL: 90, SR: -90, BL: 135, BR: -135 };
  const ORDER = 'FL-L FL-R SL-L SL-R BL-L BL-R FC-L FR-R FR-L SR-R SR-L BR-R BR-L FC-R'.split(' ');
  const toyChannels = (options) =>
    ORDER.map((name) => toyPair([AZIMUTHS[name.slice(0, 2)], 0], options)[Number(name.endsWith('R'))]);

  test.for([14, 7])('%i channels go to their speakers and ears', async (count) => {
    const path = writeFloatWav(pathOf('head.wav'), toyChannels({ rate: 44100 }).slice(0, count), 44100);
    for (const azimuthDeg of Object.values(AZIMUTHS)) await expectToyHead(path, azimuthDeg);
    const [surround, side] = await Promise.all(['Ls', 'S@90'].map((layout) => play(path, layout)));
    expect(nullDb(surround.channels, side.channels)).toBeLessThan(-100);
  });

  test('the room in a file is played whole', async () => {
    const channels = toyChannels({ seconds: 0.3 }).map((click, seed) => {
      const noise = whiteNoise(seed, 0.3, 0.02);
      const smooth = (n) => (noise[n - 2] + 2 * noise[n - 1] + noise[n]) / 2;
      return generate(click.length, (n) => click[n] + (n > 200 ? smooth(n) * 10 ** ((-8 * n) / RATE) : 0));
    });
    const path = writeFloatWav(pathOf('room.wav'), channels);
    const heard = (await play(path, 'R', {}, 0.32)).channels;
    expect(earDifferences(heard).levelDb).toBeCloseTo(earDifferences([channels[8], channels[7]]).levelDb, 1);
    const lateShareDb = (pair, offsetS) =>
      db(
        totalPower(pair.map((ear) => between(ear, 0.1 + offsetS, 0.2 + offsetS))) /
          totalPower(pair.map((ear) => between(ear, 0, 0.01 + offsetS))),
      );
    expect(lateShareDb(heard, 0.0015)).toBeCloseTo(lateShareDb([channels[8], channels[7]], 0) + db(1.15), 0);
    expect((await play(path, 'R', { room: 'studio' })).warnings.join()).toMatch(/measured in a room; set room=none/);
  });
});

describe('a bad file gets its real reason', () => {
  const head = toyHead(ring(90));
  const written = (name, bytes) => {
    const path = pathOf(name);
    writeFileSync(path, bytes);
    return path;
  };
  const cut = (path, length) => written('cut', readFileSync(path).subarray(0, length));
  const filledWith = (value) => ({ ...head, pairs: head.pairs.map((pair) => pair.map((ear) => ear.map(() => value))) });
  const silentWav = (count, frames, rate = RATE) =>
    writeFloatWav(
      pathOf('a.wav'),
      Array.from({ length: count }, () => new Float32Array(frames)),
      rate,
    );

  test.for([
    ['no such file', () => pathOf()],
    ['not a regular file', () => tempFolder()],
    ['is empty', () => written('a.sofa', '')],
    ['not a SOFA file or a HeSuVi WAV', () => written('a.sofa', 'Preamp: -6 dB')],
    ['web page', () => written('a.sofa', '<!DOCTYPE html>')],
    ['cut off after 3000 of', () => cut(writeSofa(pathOf(), head), 3000)],
    ['cut off after 5 bytes', () => cut(writeSofa(pathOf(), head), 5)],
    ['is damaged', () => written('a.sofa', readFileSync(writeSofa(pathOf(), head)).fill(255, 96, 2000))],
    ['names no SOFA convention', () => writeHdf5(pathOf(), {}, {})],
    ['convention SimpleFreeFieldHRTF', () => writeSofa(pathOf(), { ...head, convention: 'SimpleFreeFieldHRTF' })],
    ['no Data.IR', () => writeHdf5(pathOf(), { SOFAConventions: 'SimpleFreeFieldHRIR' }, {})],
    ['two ears', () => writeSofa(pathOf(), { ...head, pairs: head.pairs.map(([left]) => [left]) })],
    ['sample rate of 0 Hz', () => writeSofa(pathOf(), { ...head, rate: 0 })],
    ['2 positions for 4 measurements', () => writeSofa(pathOf(), { ...head, positions: ring(180) })],
    [
      'Data.Delay is not',
      () =>
        writeSofa(pathOf(), head, {
          'Data.Delay': [
            [0, Number.NaN],
            [1, 2],
          ],
        }),
    ],
    [
      'more than 100 ms apart',
      () =>
        writeSofa(pathOf(), head, {
          'Data.Delay': [
            [0, 1e9],
            [1, 2],
          ],
        }),
    ],
    ['NaN or infinite', () => writeSofa(pathOf(), filledWith(Number.NaN))],
    ['is silent', () => writeSofa(pathOf(), filledWith(0))],
    ['has 2 channels, and a HeSuVi HRTF has 14 or 7', () => silentWav(2, 100)],
    ['limit of 10 s', () => silentWav(7, 80001, 8000)],
    ['cut off or damaged', () => cut(silentWav(14, 100), 3000)],
  ])('%s', async ([reason, make]) => {
    const error = await play(make(), 'C').catch((caught) => caught);
    expect(error).toBeInstanceOf(PeriphonError);
    expect(error.message).toContain(reason);
  });
});
