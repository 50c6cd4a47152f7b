import { parseLayout } from '../../dsp/core/layout-text.ts';
import { renderBuffers } from '../../dsp/core/render-buffers.ts';
import { parseStage } from '../../dsp/core/stage-text.ts';
import { bandCorrelation, bandEnergy, db, spectrum } from '../support/measure.ts';
import { generate, RATE } from '../support/signals.ts';
import { type Axis, type Panel, type Series, writeChart } from './chart.ts';

type Bins = ReturnType<typeof spectrum>;

const FREQUENCY: Axis = { label: 'Hz', ticks: [100, 300, 1000, 3000, 16000], log: true };
const CENTRES_HZ = Array.from({ length: 89 }, (_, step) => 100 * 2 ** (step / 12));
const EARS = 'binaural:room=none';

/** A measure of the response to a click with these gains, over a sliding third of an octave. */
async function curve(
  label: string,
  gains: number[],
  stages: string[],
  measure: (left: Bins, right: Bins, lowHz: number, highHz: number) => number,
): Promise<Series> {
  const click = gains.map((gain) => generate(RATE / 2, (n: number) => (n === RATE / 10 ? gain : 0)));
  const setup = { sampleRate: RATE, layout: parseLayout('L@10+R@-10') };
  const { channels } = await renderBuffers(
    click,
    stages.map((stage) => parseStage(stage)),
    setup,
  );
  const [left, right] = channels.map((channel) => spectrum(channel));
  return { label, points: CENTRES_HZ.map((hz) => [hz, measure(left, right, hz * 2 ** (-1 / 6), hz * 2 ** (1 / 6))]) };
}

const differenceDb = (left: Bins, right: Bins, lowHz: number, highHz: number): number =>
  db(bandEnergy(left, lowHz, highHz) / bandEnergy(right, lowHz, highHz));
const gainDb = (left: Bins, right: Bins, lowHz: number, highHz: number): number =>
  db(((bandEnergy(left, lowHz, highHz) + bandEnergy(right, lowHz, highHz)) * left.binHz) / (highHz - lowHz) / 2);
const decorrelated = (label: string, keys: string): Promise<Series> =>
  curve(label, [1, 1], [`widen:virtualize=false,${keys}`], bandCorrelation);

const panels: Panel[] = [
  {
    title: 'A centred source, without virtual speakers',
    x: FREQUENCY,
    y: { label: 'correlation', ticks: [-1, -0.5, 0, 0.5, 1] },
    series: [
      await decorrelated('Linkwitz-Riley', 'form=linkwitz-riley'),
      await decorrelated('Butterworth', 'form=butterworth'),
      await decorrelated('all-pass', 'form=all-pass'),
      { ...(await decorrelated('half', 'width=half')), dashed: true },
    ],
  },
  {
    title: 'A hard-left source on speakers at ±10°',
    x: FREQUENCY,
    y: { label: 'left ear over right, dB', ticks: [0, 5, 10, 15, 20] },
    series: [
      await curve('widened', [1, 0], ['widen', EARS], differenceDb),
      { ...(await curve('plain', [1, 0], [EARS], differenceDb)), dashed: true },
    ],
  },
  {
    title: 'Colour, both speakers together',
    x: FREQUENCY,
    y: { label: 'dB', ticks: [-9, -6, -3, 0, 3, 6] },
    series: [
      await curve('centred', [1, 1], ['widen'], gainDb),
      await curve('hard left', [Math.SQRT2, 0], ['widen'], gainDb),
      await curve('hard right', [0, Math.SQRT2], ['widen'], gainDb),
    ],
  },
  {
    title: 'The balance of a centred source',
    x: FREQUENCY,
    y: { label: 'left over right, dB', ticks: [-10, -5, 0, 5, 10] },
    series: [
      await curve('speakers', [1, 1], ['widen'], differenceDb),
      await curve('ears', [1, 1], ['widen', EARS], differenceDb),
    ],
  },
];
writeChart('widen', panels);
