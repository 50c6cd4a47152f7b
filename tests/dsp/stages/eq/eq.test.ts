import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { parseEq } from '../../../../dsp/stages/eq/parse.ts';
import { ffmpegDecode, tempFolder, writeFloatWav } from '../../../support/files.ts';
import { nullDb, spectrum } from '../../../support/measure.ts';
import { need, SAMPLES } from '../../../support/parts.ts';
import { render, stream } from '../../../support/render.ts';
import { generate, pinkNoise, RATE, scaled } from '../../../support/signals.ts';

function stageFor(text) {
  const file = join(tempFolder(), 'eq.txt');
  writeFileSync(file, text);
  return [{ type: 'eq', params: { file } }];
}

const parse = (text, layout = '2.0') => parseEq(Buffer.from(text), parseLayout(layout), RATE);

async function viewOf(stages) {
  let view = null;
  await stream([new Float32Array(1), new Float32Array(1)], stages, {
    beforeBlock(chain) {
      view = chain.links[0].stage.inspect();
    },
  });
  return view;
}

/** The furthest that the measured response is from `expectedDb(hz)`, down to −60 dB. */
async function errorDb(text, expectedDb, rate = RATE) {
  const { channels, warnings } = await render([Float32Array.of(1)], stageFor(text), { rate, tail: true });
  expect(warnings).toEqual([]);
  const { re, im, binHz } = spectrum(channels[0], { rate, minSize: rate });
  let worst = 0;
  for (let bin = Math.ceil(20 / binHz); bin * binHz < Math.min(20000, rate / 2); bin = Math.ceil(bin * 1.004)) {
    const expected = expectedDb(bin * binHz);
    if (expected > -60) worst = Math.max(worst, Math.abs(20 * Math.log10(Math.hypot(re[bin], im[bin])) - expected));
  }
  return worst;
}

/** The analogue prototypes, as coefficients of s², s and 1, read at the frequency that the bilinear transform maps to. */
function formulaDb(shape, centreHz, q, gainDb = 0, rate = RATE) {
  const a = 10 ** (gainDb / 40);
  const [pole, damping] = [[1, 1 / q, 1], Math.sqrt(a) / q];
  const [above, below] = {
    PK: [
      [1, a / q, 1],
      [1, 1 / (a * q), 1],
    ],
    LSC: [
      [a, a * damping, a * a],
      [a, damping, 1],
    ],
    HSC: [
      [a * a, a * damping, a],
      [1, damping, a],
    ],
    LP: [[0, 0, 1], pole],
    HP: [[1, 0, 0], pole],
    BP: [[0, 1 / q, 0], pole],
    NO: [[1, 0, 1], pole],
    LP1: [
      [0, 0, 1],
      [0, 1, 1],
    ],
    HP1: [
      [0, 1, 0],
      [0, 1, 1],
    ],
  }[shape];
  return (hz) => {
    const w = Math.tan((Math.PI * hz) / rate) / Math.tan((Math.PI * centreHz) / rate);
    const size = ([s2, s1, s0]) => Math.hypot(s0 - s2 * w * w, s1 * w);
    return 20 * Math.log10(size(above) / size(below));
  };
}

const slopeQ = (slope, gainDb) => ((10 ** (gainDb / 40) + 10 ** (-gainDb / 40)) * (1 / slope - 1) + 2) ** -0.5;

function graphicFormulaDb(text) {
  const points = text
    .replace('GraphicEQ:', '')
    .split(';')
    .map((item) => item.trim().split(' ').map(Number));
  return (hz) => {
    const next = points.findIndex(([pointHz]) => pointHz > hz);
    if (next <= 0) return points.at(next)[1];
    const [[lowHz, lowDb], [highHz, highDb]] = [points[next - 1], points[next]];
    return lowDb + ((highDb - lowDb) * Math.log(hz / lowHz)) / Math.log(highHz / lowHz);
  };
}

test('with no file, the audio passes untouched', async () => {
  const input = [pinkNoise(1, 0.1), pinkNoise(2, 0.1)];
  expect((await render(input, 'eq')).channels).toEqual(input);
});

describe('the response is within 0.1 dB of the formula', () => {
  test.for([
    ['PK Fc 31 Hz Gain 9.5 dB Q 4', formulaDb('PK', 31, 4, 9.5)],
    ['Modal Fc 100 Hz Gain -3.0 dB Q 5.41 T60 target 100 ms', formulaDb('PK', 100, 5.41, -3)],
    ['PEQ Fc 200 Hz Gain 6 dB BW Oct 1', formulaDb('PK', 200, Math.SQRT2, 6)],
    ['PK Fc 200 Hz Gain 6 dB BW/60 30', formulaDb('PK', 200, Math.SQRT2, 6)],
    ['LSC Fc 105 Hz Gain 6.4 dB Q 0.70', formulaDb('LSC', 105, 0.7, 6.4)],
    ['HS Q Fc 9000 Hz Gain -5 dB Q 1.2', formulaDb('HSC', 9000, 1.2, -5)],
    ['LS Fc 300 Hz Gain 12 dB', formulaDb('LSC', 300, slopeQ(0.9, 12), 12)],
    ['HSC 6 dB Fc 100 Hz Gain -6 dB', formulaDb('HSC', 100, slopeQ(0.5, -6), -6)],
    ['LS 12dB Fc 2000 Hz Gain -8 dB', formulaDb('LSC', 2000 * 10 ** 0.1, Math.SQRT1_2, -8)],
    ['HS 6dB Fc 12000 Hz Gain 10 dB', formulaDb('HSC', 12000 / 10 ** 0.25, slopeQ(0.5, 10), 10)],
    ['LP Fc 8000 Hz', formulaDb('LP', 8000, Math.SQRT1_2)],
    ['HPQ Fc 40 Hz Q 2', formulaDb('HP', 40, 2)],
    ['LP1 Fc 300 Hz', formulaDb('LP1', 300, 1)],
    ['HP1 Fc 370 Hz', formulaDb('HP1', 370, 1)],
    ['BP Fc 1 kHz Q 0.5', formulaDb('BP', 1000, 0.5)],
    ['Notch Fc 800 Hz', formulaDb('NO', 800, 30)],
    ['All pass Fc 900 Hz Q 0.707', () => 0],
    ['L-T Fc 50 Hz Q 1.2 Fp 30 Qp 0.5', (hz) => formulaDb('HP', 30, 0.5)(hz) - formulaDb('HP', 50, 1.2)(hz)],
    ['IIR Order 1 Coefficients 1 1 2 0', formulaDb('LP1', RATE / 4, 1)],
  ])('%s', async ([filter, expectedDb]) => {
    expect(await errorDb(`Filter 1: ON ${filter}`, expectedDb)).toBeLessThan(0.1);
  });

  test.for([44100, 192000])('for a parametric and a graphic file at %i Hz', async (rate) => {
    const peakDb = formulaDb('PK', 25, 3, 8, rate);
    const text = 'Preamp: -6 dB\nPreamp: -2 dB\nFilter: ON PK Fc 25 Hz Gain 8 dB Q 3';
    expect(await errorDb(text, (hz) => peakDb(hz) - 8, rate)).toBeLessThan(0.1);
    const graphic = 'GraphicEQ: 25 6; 40 4.5; 63 -3; 100 1.5; 160 0; 1000 -9; 1100 2; 16000 3';
    expect(await errorDb(graphic, graphicFormulaDb(graphic), rate)).toBeLessThan(0.1);
  });

  test('for every public sample, which loads as its manifest says', async (context) => {
    need(context, 'samples');
    const manifest = JSON.parse(readFileSync(join(SAMPLES, 'manifest.json'), 'utf8'));
    const entries = Object.values(manifest)
      .flat()
      .filter((entry) => entry.file?.startsWith('eq/'));
    expect(entries.length).toBeGreaterThan(4);
    for (const { file, expect: wanted } of entries) {
      const text = readFileSync(join(SAMPLES, file), 'utf8');
      const view = await viewOf(stageFor(text));
      expect([view.curves[0].preampDb, view.filterCount, view.unreadLines]).toEqual([
        wanted.preampDb,
        wanted.filters,
        [],
      ]);
      const parts = [...text.matchAll(/ON +(PK|LS|HS)C? +Fc +(\S+) Hz +Gain +(\S+) dB(?: +Q +(\S+))?/g)].map(
        ([, shape, hz, gain, q]) =>
          formulaDb(shape === 'PK' ? shape : `${shape}C`, +hz, q ? +q : slopeQ(0.9, +gain), +gain),
      );
      if (text.startsWith('GraphicEQ')) parts.push(graphicFormulaDb(text));
      const expectedDb = (hz) => parts.reduce((total, part) => total + part(hz), wanted.preampDb);
      expect(await errorDb(text, expectedDb), file).toBeLessThan(0.1);
      for (const [at, hz] of view.frequenciesHz.entries())
        expect(view.curves[0].gainsDb[at]).toBeCloseTo(expectedDb(hz), 1);
    }
  });
});

test("the waveform matches ffmpeg's filters", async (context) => {
  need(context, 'ffmpeg');
  const input = [pinkNoise(1, 0.3)];
  const filters =
    'lowshelf=f=105:g=6:t=q:w=0.7:r=f64,equalizer=f=6000:g=-4:t=o:w=0.5:r=f64,allpass=f=500:t=q:w=2:r=f64';
  const expected = ffmpegDecode(writeFloatWav(join(tempFolder(), 'in.wav'), input), 1, ['-af', filters]);
  const text =
    'Filter: ON LSC Fc 105 Hz Gain 6 dB Q 0.7\nFilter: ON PK Fc 6000 Hz Gain -4 dB BW Oct 0.5\nFilter: ON AP Fc 500 Hz Q 2';
  expect(nullDb((await render(input, stageFor(text))).channels, expected)).toBeLessThan(-100);
});

test('a graphic equaliser does not delay the sound or ring before it', async () => {
  const [response] = (await render([generate(4000, (n) => Number(n === 2000))], stageFor('GraphicEQ: 100 6; 1000 0')))
    .channels;
  expect(response[2000]).toBeGreaterThan(0.99);
  expect(Math.max(...response.subarray(0, 2000).map(Math.abs))).toBeLessThan(1e-6);
});

test('Channel lines pick speakers by name, alias or number', async () => {
  const input = [0, 1, 2, 3, 4, 5].map((seed) => pinkNoise(seed, 0.1));
  const text = 'Channel: L RL\nPreamp: -20 dB\nChannel: 3\nGraphicEQ: 1000 20\nChannel: all\nPreamp: -20 dB';
  const expected = [0.01, 0.1, 1, 0.1, 0.01, 0.1].map((gain, index) => scaled(input[index], gain));
  expect(nullDb((await render(input, stageFor(text))).channels, expected)).toBeLessThan(-100);
  expect((await viewOf(stageFor('Channel: R\nPreamp: -1 dB'))).curves.map(({ channels }) => channels)).toEqual([
    ['L'],
    ['R'],
  ]);
});

describe('text as users save it', () => {
  const PLAIN =
    'Preamp: -6.5 dB\nFilter 1: ON PK Fc 1250 Hz Gain -3.5 dB Q 1.41\nFilter 2: ON HS Fc 16000 Hz Gain 2.0 dB\nGraphicEQ: 20 1.5; 2000 -0.5\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.for(
    Object.entries({
      CRLF: PLAIN.replaceAll('\n', '\r\n'),
      CR: PLAIN.replaceAll('\n', '\r'),
      'a UTF-8 mark': `\ufeff${PLAIN}`,
      'UTF-16': utf16(`\ufeff${PLAIN}`),
      'big-endian UTF-16': utf16(`\ufeff${PLAIN}`).swap16(),
      'UTF-16 with no mark': utf16(PLAIN),
      'Windows-1252': Buffer.from(`# Kopfhörer\n${PLAIN.replace('1250', '1\u00a0250')}`, 'latin1'),
      'decimal commas': PLAIN.replaceAll('.', ','),
      'thousands dots': PLAIN.replaceAll('.', ',').replace('1250', '1.250').replace('16000', '16.000'),
      'thousands dots and decimal dots': PLAIN.replace('1250', '1.250').replace('16000', '16.000'),
      'thousands commas with decimals': PLAIN.replace('1250', '1,250.0').replace('16000', '16,000'),
      'lower case, tabs and typographic minus': PLAIN.toLowerCase().replaceAll(' ', '\t').replaceAll('-', '−'),
      'no space before units, and comments': PLAIN.replaceAll(/ (Hz|dB)/g, '$1').replaceAll('\n', ' # tuned\n'),
      'empty slots': `${PLAIN}Filter 3: OFF PK Fc 100 Hz Gain 9 dB Q 1\nFilter 4: ON None\nFilter 5: OFF None`,
      "REW's header": `Filter Settings file\n\nRoom EQ V5.31\nDated: 1.2.2025\n\nNotes:sofa\nand desk\n\nEqualiser: Generic\nL Mar 10\n${PLAIN}`,
    }),
  )('%s', ([, text]) => {
    const { channels, unreadLines } = parse(text);
    expect([channels, unreadLines]).toEqual([parse(PLAIN).channels, []]);
  });

  test('three decimals are not thousands in a file that shows them elsewhere', () => {
    const text = (low, high) => `Filter: ON HP Fc ${low} Hz\nFilter: ON LP Fc ${high} Hz`;
    expect(parse(text('20.000', '105.000')).channels).toEqual(parse(text('20', '105')).channels);
  });
});

describe('a line that is not understood is reported, and the rest is used', () => {
  test.for([
    ['Filter 2: ON XY Fc 100 Hz Gain 1 dB Q 1', /filter type/],
    ['Filter 2: ON PK Fc 100 Hz Gain 1 dB', /its Q is missing/],
    ['Filter 2: ON PK Fc 100 Hz Gain 1 dB Q 0', /its Q/],
    ['Filter 2: ON PK Fc 100 Hz Gain 1..5 dB Q 1', /its Gain/],
    ['Filter 2: ON PK Fc 30000 Hz Gain 1 dB Q 1', /half the sample rate/],
    ['Filter 2: PK Fc 100 Hz Gain 1 dB Q 1', /neither ON nor OFF/],
    ['Filter: ON IIR Order 2 Coefficients 1 0 0 1 0 1.01', /stable/],
    ['Filter: ON LSC 90 dB Fc 100 Hz Gain 20 dB', /stable/],
    ['Fliter 2: ON PK Fc 100 Hz Gain 1 dB Q 1', /does not start with/],
    ['GraphicEQ: 20 1; 40', /gain 2/],
    ['Include: other.txt', /load the included file itself/],
    ['Delay: 5 ms', /Delay is not supported/],
    ['Channel: C', /no channel "C"/],
  ])('%s', async ([line, reason]) => {
    const input = [pinkNoise(1, 0.05), pinkNoise(2, 0.05)];
    const stages = stageFor(`Preamp: -20 dB\n${line}`);
    const { channels, warnings } = await render(input, stages);
    expect(warnings).toEqual([expect.stringMatching(/^Line 2 of ".*eq\.txt" was not used/)]);
    expect((await viewOf(stages)).unreadLines).toEqual([
      { line: 2, text: line, reason: expect.stringMatching(reason) },
    ]);
    expect(
      nullDb(
        channels,
        input.map((channel) => scaled(channel, 0.1)),
      ),
    ).toBeLessThan(-120);
  });

  test('a runaway number is too long', () => {
    expect(parse(`Preamp: ${'1'.repeat(500)}x`).unreadLines[0].reason).toMatch(/too long/);
  });

  test('even among the notes, or under a condition', () => {
    const lines = (text) => parse(text).unreadLines.map(({ line }) => line);
    expect(lines('Equaliser: Generic\nFliter 1: ON PK Fc 100 Hz Gain 1 dB Q 1')).toEqual([2]);
    expect(lines('If: sampleRate == 44100\nPreamp: 3 dB\nEndIf:\nPreamp: -3 dB')).toEqual([1, 2, 3]);
  });

  test('a damaged filter line is used or reported, and never lost', () => {
    const line = 'Filter 1: ON LSC Fc 105 Hz Gain 6.4 dB Q 0.70';
    fc.assert(
      fc.property(fc.nat(line.length), fc.nat(4), fc.stringMatching(/^[ -"$-~]{0,3}$/), (at, cut, added) => {
        const { filterCount, unreadLines } = parse(line.slice(0, at) + added + line.slice(at + cut));
        expect(filterCount + unreadLines.length).toBe(1);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

test.for([
  ['', /is not a file of EQ settings/],
  ['frequency,raw\n20,1.5', /is not a file of EQ settings \(line 1 was not used/],
  [`Preamp: 0 dB${'\nx'.repeat(1000)}`, /is not a file of EQ settings/],
  ['Preamp: 61 dB', /by 61 dB, and the limit is 30 dB/],
  ['Filter: ON PK Fc 3333 Hz Gain 49 dB Q 900', /raises 3333 Hz by 49 dB/],
  ['GraphicEQ: 1000 0; 1001 45; 1002 0', /raises 1001 Hz/],
])('refuses bad file %#', async ([text, message]) => {
  await expect(render([new Float32Array(1)], stageFor(text))).rejects.toThrow(message);
});
