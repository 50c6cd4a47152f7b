/** The SIMD kernels against the scalar formulas beside this file. */
import { describe, expect, onTestFinished, test } from 'vitest';
import { usualStftShape } from '../../../../dsp/blocks/stft.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { Fft } from '../../../../dsp/kernels/fft.ts';
import { kernels } from '../../../../dsp/kernels/runtime.ts';
import { MatrixBlend } from '../../../../dsp/stages/upmix/blend.ts';
import { CELL_ROW } from '../../../../dsp/stages/upmix/cells.ts';
import { MatrixDecoder } from '../../../../dsp/stages/upmix/matrix-decoder.ts';
import { NETWORK_LAYERS } from '../../../../dsp/stages/upmix/network-weights.ts';
import { createBands, PairAnalysis, ROW } from '../../../../dsp/stages/upmix/pair-analysis.ts';
import { FEATURE_COUNT, Separator } from '../../../../dsp/stages/upmix/separator.ts';
import { seededRandom } from '../../../support/signals.ts';
import { covariance, diffuseGains, directGains, splitBand } from './scalar-bands.ts';
import {
  averageCovariances,
  cellCovariances,
  ENCODED,
  features,
  runNetwork,
  separationGains,
  surroundGains,
} from './scalar-separation.ts';

function expectClose(actual, expected, tolerance) {
  const wanted = expected.flat(3);
  const errors = actual
    .flat(3)
    .map((value, index) => Math.abs(value - wanted[index]) / Math.max(1, Math.abs(wanted[index])));
  expect(errors).toHaveLength(wanted.length);
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

const column = (rows, first, count, index) => rows.slice(first, first + count).map((row) => row[index]);
const copyOf = ({ re, im }) => ({ re: re.slice(), im: im.slice() });
const binsOf = ({ re, im }) => [...re].map((value, bin) => [value, im[bin]]);
/** gains[0]·L + gains[1]·R in every bin, with the gains of its cell. */
const filtered = (left, right, edges, gainsOf) =>
  [...left.re].map((_, bin) => {
    const gains = gainsOf(edges.findLastIndex((edge) => edge <= bin));
    return ['re', 'im'].map((part) => gains[0] * left[part][bin] + gains[1] * right[part][bin]);
  });

describe.for([8000, 44100, 96000])('at %i Hz', (rate) => {
  /** `nextFrame` fills the spectra with a source that turns full circle with frequency, over noise that comes and goes. */
  function setUp() {
    const arena = new Arena();
    onTestFinished(() => arena.dispose());
    const shape = usualStftShape(rate);
    const fft = new Fft(arena, shape.size);
    const [left, right] = [0, 1].map(() => fft.createSpectrum(arena));
    const bands = createBands(arena, shape, rate);
    const random = seededRandom(rate);
    const nextFrame = () => {
      for (const part of ['re', 'im']) {
        for (let bin = 0; bin < fft.binCount; bin++) {
          const [source, angle, noise] = [random() - 0.5, 1.5 * Math.log(bin + 20), 0.02 + Math.sin(bin / 30) ** 4];
          left[part][bin] = source * Math.cos(angle) + noise * (random() - 0.5);
          right[part][bin] = source * Math.sin(angle) + noise * (random() - 0.5);
        }
      }
    };
    const retention = (halfLifeS) => 0.5 ** (bands.hopS / halfLifeS);
    return {
      arena,
      fft,
      left,
      right,
      bands,
      nextFrame,
      retention,
      analysis: new PairAnalysis(arena, bands, left, right),
    };
  }

  test("the band split and a speaker's gains", () => {
    const { arena, left, right, bands, nextFrame, retention, analysis } = setUp();
    const { rows, pointer, strideBytes } = analysis.state;
    const averages = Array.from({ length: bands.count }, () => ({ left: 0, right: 0, crossRe: 0 }));
    for (let frame = 0; frame < 3; frame++) {
      nextFrame();
      analysis.analyse(0.9, 1, new MatrixBlend());
      for (const [band, average] of averages.entries()) {
        const now = covariance(left, right, bands.edges[band], bands.edges[band + 1]);
        for (const part of Object.keys(average)) average[part] += (1 - retention(0.06)) * (now[part] - average[part]);
      }
    }
    rows[ROW.transientShare].fill(0.6);
    rows[ROW.steadyShare].fill(0.8);
    const gains = arena.planes(5, bands.count);
    const at = gains.rows.map((row) => row.byteOffset);
    kernels.upmixDiffuseGains(pointer, strideBytes, bands.count, 0.1, 0.5, 1, -0.2, 0.4, 0.3, at[0], at[1]);
    const table = arena.copyOf([0.2, -0.3, -0.8, 0]);
    kernels.upmixDirectGains(pointer, strideBytes, bands.count, table.byteOffset, 2, 1, 0.3, at[2], at[3]);
    kernels.upmixMatrixGains(pointer, strideBytes, bands.count, 0.1, 0.5, at[4]);
    const elements = [0.6 * 0.1 + 0.8 * 0.5, 0.6 * -0.2 + 0.8 * 0.4];
    for (const [band, average] of averages.entries()) {
      const split = splitBand(average, rows[ROW.chance][band], 0.9);
      expectClose(
        column(rows, ROW.feeds, 9, band),
        [split.feeds, split.position, split.directPower, split.diffusePower],
        1e-3,
      );
      expectClose(
        column(gains.rows, 0, 5, band),
        [
          diffuseGains(split, elements, [1, 0.3]),
          directGains(split, [1, 0.3], (position) => 0.2 - position),
          elements[0],
        ],
        1e-3,
      );
    }
  });

  test("the separator's features, network and filters", () => {
    const { arena, fft, left, right, bands, nextFrame, retention, analysis } = setUp();
    const separator = new Separator(arena, fft, bands);
    const { rows, count } = separator.cells;
    const edges = [...separator.cells.edges];
    let [averages, inputs] = [[], []];
    for (let frame = 0; frame < 3; frame++) {
      nextFrame();
      analysis.analyse(1, 1, new MatrixBlend());
      separator.measure(left, right, analysis.state);
      const now = cellCovariances(left, right, edges);
      averages = averageCovariances(now, averages, retention(0.01));
      const bandAverages = now.map((_, cell) => {
        const band = bands.edges.findLastIndex((edge) => edge <= edges[cell]);
        const sums = column(analysis.state.rows, ROW.smooth, 3, band);
        const [left, right, crossRe] = sums.map((value) => value / (bands.edges[band + 1] - bands.edges[band]));
        return { left, right, crossRe };
      });
      inputs = features(now, averages, bandAverages, inputs, retention(0.04), Math.min(224, count - (count % 4)));
    }
    separator.separate(left, right, 0.1);
    const measured = inputs.map((_, cell) => column(rows, CELL_ROW.separator, FEATURE_COUNT, cell));
    expectClose(
      measured.map((own) => own.slice(0, -1)),
      inputs,
      2e-3,
    );
    // The tolerance is for the kernels' 16-bit arithmetic.
    const gains = inputs.map((_, cell) => column(rows, CELL_ROW.gains, 3, cell));
    expectClose(
      gains,
      measured.map((own, cell) => separationGains(runNetwork(NETWORK_LAYERS, own), averages[cell], 0.1)),
      0.01,
    );
    for (const [spectrum, gainsOf] of [
      [separator.centre, (cell) => gains[cell]],
      [separator.maskedLeft, (cell) => [gains[cell][2], 0]],
      [separator.maskedRight, (cell) => [0, gains[cell][2]]],
    ])
      expectClose(binsOf(spectrum), filtered(left, right, edges, gainsOf), 1e-6);
  });

  test('the matrix decoder', () => {
    const { arena, fft, left, right, bands, nextFrame, retention } = setUp();
    const decoder = new MatrixDecoder(arena, fft, bands);
    const edges = [...decoder.cells.edges];
    let averages = [];
    for (let frame = 0; frame < 2; frame++) {
      nextFrame();
      const [lt, rt] = [left, right].map(copyOf);
      decoder.takeSurrounds(left, right);
      averages = averageCovariances(cellCovariances(lt, rt, edges), averages, retention(0.025));
      const gains = averages.map(surroundGains);
      for (const [side, rest] of [left, right].entries()) {
        expectClose(
          binsOf(decoder.surrounds[side]),
          filtered(lt, rt, edges, (cell) => gains[cell][side]),
          2e-3,
        );
        const restGains = (cell) =>
          [0, 1].map(
            (input) =>
              Number(input === side) -
              ENCODED[0][side] * gains[cell][0][input] -
              ENCODED[1][side] * gains[cell][1][input],
          );
        expectClose(binsOf(rest), filtered(lt, rt, edges, restGains), 2e-3);
      }
    }
  });
});
