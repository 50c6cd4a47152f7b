/** Runs the upmix's own analysis over a scene, and keeps a sample of its cells with their right answers. */
import type { Random } from '../../dsp/blocks/random.ts';
import { Stft, usualStftShape } from '../../dsp/blocks/stft.ts';
import { Arena } from '../../dsp/kernels/arena.ts';
import type { Spectrum } from '../../dsp/kernels/fft.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';
import { MatrixBlend } from '../../dsp/stages/upmix/blend.ts';
import { CELL_ROW } from '../../dsp/stages/upmix/cells.ts';
import { createBands, PairAnalysis } from '../../dsp/stages/upmix/pair-analysis.ts';
import { FEATURE_COUNT, Separator } from '../../dsp/stages/upmix/separator.ts';
import { SpectrumSum } from '../../dsp/stages/upmix/spectrum-sum.ts';
import { RATE } from './recordings.ts';
import type { Scene } from './scenes.ts';
import { SCENE_FRAMES } from './sources.ts';

/** An example is the network's inputs, then these powers. They are weighted, so that sums over a scene are fair. */
export const POWER = {
  left: FEATURE_COUNT,
  right: FEATURE_COUNT + 1,
  cross: FEATURE_COUNT + 2,
  leftByCentre: FEATURE_COUNT + 3,
  rightByCentre: FEATURE_COUNT + 4,
  centre: FEATURE_COUNT + 5,
  /** What the two kinds of sound would bring to the decorrelators without a mask. */
  dryFeed: FEATURE_COUNT + 6,
  ambientFeed: FEATURE_COUNT + 7,
} as const;
export const EXAMPLE_SIZE = FEATURE_COUNT + 8;

/** A cell counts as its power to this exponent, so that quiet passages and the treble are fitted too. */
const LOUDNESS_EXPONENT = 0.75;
/** Cells are drawn still more evenly than that. */
const SAMPLING_EXPONENT = 0.5;
const SHAPE = usualStftShape(RATE);

function product(a: Spectrum, b: Spectrum, from: number, to: number): number {
  let sum = 0;
  for (let bin = from; bin < to; bin++) sum += a.re[bin] * b.re[bin] + a.im[bin] * b.im[bin];
  return sum;
}

/** Every cell of every frame, as rows of `EXAMPLE_SIZE`. */
const allCells = new Float32Array((SCENE_FRAMES / SHAPE.hopFrames) * 320 * EXAMPLE_SIZE);

function analyse({ dry, ambience, centre }: Scene): number {
  const arena = new Arena();
  const stft = new Stft(arena, SHAPE, 5, 0, () => addFrame());
  const [left, right, ambientLeft, ambientRight, shared] = stft.inputSpectra;
  const bands = createBands(arena, SHAPE, RATE);
  const analysis = new PairAnalysis(arena, bands, left, right);
  const separator = new Separator(arena, stft.fft, bands);
  const sum = new SpectrumSum(arena, bands, 2);
  const blend = new MatrixBlend();
  const feeds = [0, 1, 2, 3].map(() => stft.fft.createSpectrum(arena));
  const { rows, edges, count } = separator.cells;
  let at = 0;

  function makeFeed(side: number, inputs: readonly Spectrum[], target: Spectrum): void {
    for (const [input, weights] of analysis.feedWeights(side).entries())
      kernels.copySamples(weights.byteOffset, sum.add(inputs[input]), bands.count);
    sum.finish(target, false);
  }

  function addFrame(): void {
    analysis.analyse(1, 0, blend);
    separator.measure(left, right, analysis.state);
    for (const side of [0, 1]) {
      makeFeed(side, [left, right], feeds[side]);
      makeFeed(side, [ambientLeft, ambientRight], feeds[2 + side]);
    }
    for (let cell = 0; cell < count; cell++, at += EXAMPLE_SIZE) {
      const from = edges[cell];
      const to = edges[cell + 1];
      for (let row = 0; row < FEATURE_COUNT; row++) allCells[at + row] = rows[CELL_ROW.separator + row][cell];
      for (let row = 0; row < 3; row++)
        allCells[at + POWER.left + row] = rows[CELL_ROW.covariance + row][cell] * (to - from);
      allCells[at + POWER.leftByCentre] = product(left, shared, from, to);
      allCells[at + POWER.rightByCentre] = product(right, shared, from, to);
      allCells[at + POWER.centre] = product(shared, shared, from, to);
      const whole = product(feeds[0], feeds[0], from, to) + product(feeds[1], feeds[1], from, to);
      const ambient = product(feeds[2], feeds[2], from, to) + product(feeds[3], feeds[3], from, to);
      const common = product(feeds[0], feeds[2], from, to) + product(feeds[1], feeds[3], from, to);
      allCells[at + POWER.dryFeed] = Math.max(0, whole + ambient - 2 * common);
      allCells[at + POWER.ambientFeed] = ambient;
    }
  }

  const mixed = dry.map((side, index) => side.map((sample, n) => sample + ambience[index][n]));
  stft.process(
    [...mixed, ...ambience, centre].map((signal) => arena.copyOf(signal)),
    [],
    SCENE_FRAMES,
  );
  arena.dispose();
  return at / EXAMPLE_SIZE;
}

/** Fills `examples`. Their left and right powers add up to about 1. */
export function drawExamples(scene: Scene, random: Random, examples: Float32Array): void {
  const cellCount = analyse(scene);
  const powers = new Float64Array(cellCount);
  const cumulative = new Float64Array(cellCount);
  let totalLoudness = 0;
  for (let cell = 0, sum = 0; cell < cellCount; cell++) {
    powers[cell] = allCells[cell * EXAMPLE_SIZE + POWER.left] + allCells[cell * EXAMPLE_SIZE + POWER.right] + 1e-20;
    sum += powers[cell] ** SAMPLING_EXPONENT;
    cumulative[cell] = sum;
    totalLoudness += powers[cell] ** LOUDNESS_EXPONENT;
  }
  const step = (cumulative[cellCount - 1] * EXAMPLE_SIZE) / examples.length;
  for (let at = 0, cell = 0; at < examples.length; at += EXAMPLE_SIZE) {
    const place = step * (at / EXAMPLE_SIZE + random.uniform());
    while (cell < cellCount - 1 && cumulative[cell] < place) cell++;
    const weight = (step * powers[cell] ** (LOUDNESS_EXPONENT - SAMPLING_EXPONENT - 1)) / totalLoudness;
    for (let index = 0; index < EXAMPLE_SIZE; index++)
      examples[at + index] = allCells[cell * EXAMPLE_SIZE + index] * (index < FEATURE_COUNT ? 1 : weight);
  }
}
