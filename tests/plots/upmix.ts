import { parseLayout } from '../../dsp/core/layout-text.ts';
import { renderBuffers } from '../../dsp/core/render-buffers.ts';
import { parseStage } from '../../dsp/core/stage-text.ts';
import { bandCorrelation, bandEnergy, db, power, spectrum, thirdOctaves, totalPower } from '../support/measure.ts';
import { between, panned, pinkNoise, RATE } from '../support/signals.ts';
import { type Axis, type Panel, writeChart } from './chart.ts';

const FREQUENCY: Axis = { label: 'Hz', ticks: [50, 100, 300, 1000, 3000, 16000], log: true };
const [L, R, C, , LS, RS] = [0, 1, 2, 3, 4, 5];

async function upmix(input: Float32Array[], keys = ''): Promise<Float32Array[]> {
  return (await renderBuffers(input, [parseStage(`upmix:${keys}`)], { sampleRate: RATE, layout: parseLayout('2.0') }))
    .channels;
}

async function panning(): Promise<Panel> {
  const noise = pinkNoise(1, 0.3);
  const positions = Array.from({ length: 81 }, (_, step) => step / 40 - 1);
  const results = await Promise.all(positions.map((position) => upmix(panned(noise, -position))));
  return {
    title: 'A source panned across the stage, to 5.1',
    x: { label: 'pan, left to right', ticks: [-1, -0.5, 0, 0.5, 1] },
    y: { label: 'dB', ticks: [-40, -30, -20, -10, 0] },
    series: Object.entries({ L, C, R }).map(([label, channel]) => ({
      label,
      points: positions.map((position, index) => [position, db(power(results[index][channel]) / power(noise))]),
    })),
  };
}

async function diffuseField(): Promise<Panel[]> {
  const input = [1, 2].map((seed) => pinkNoise(seed, 21));
  const [before, after] = [input, await upmix(input)].map((channels) =>
    channels.map((channel) => spectrum(between(channel, 1))),
  );
  const overBands = (value: (lowHz: number, highHz: number) => number): [number, number][] =>
    thirdOctaves(50).map(([lowHz, highHz]) => [Math.sqrt(lowHz * highHz), value(lowHz, highHz)]);
  const levels = Object.entries({ L, R, C, Ls: LS, Rs: RS }).map(([label, channel]) => ({
    label,
    points: overBands((...band) =>
      db((2 * bandEnergy(after[channel], ...band)) / (bandEnergy(before[L], ...band) + bandEnergy(before[R], ...band))),
    ),
  }));
  const correlations = Object.entries({ 'L and Ls': [L, LS], 'L and R': [L, R], 'Ls and Rs': [LS, RS] }).map(
    ([label, [a, b]]) => ({
      label,
      points: overBands((...band) => bandCorrelation(after[a], after[b], ...band)),
    }),
  );
  return [
    {
      title: 'Uncorrelated pink noise: level by third octave',
      x: FREQUENCY,
      y: { label: 'dB against an input channel', ticks: [-15, -10, -5, 0] },
      series: levels,
    },
    {
      title: 'Uncorrelated pink noise: correlation',
      x: FREQUENCY,
      y: { label: 'correlation', ticks: [-1, -0.5, 0, 0.5, 1] },
      series: correlations,
    },
  ];
}

async function attack(): Promise<Panel> {
  const input = [1, 2].map((seed) => pinkNoise(seed, 1.6).fill(0, 0, RATE / 2));
  const timesMs = Array.from({ length: 90 }, (_, step) => 10 * step - 100);
  const envelope = (channels: Float32Array[]): [number, number][] =>
    timesMs.map((ms) => [
      ms + 5,
      db(totalPower(channels.map((channel) => between(channel, 0.5 + ms / 1000, 0.51 + ms / 1000))) / 0.02),
    ]);
  const [held, loose] = [await upmix(input), await upmix(input, 'transients=0')];
  return {
    title: 'Uncorrelated noise that starts suddenly',
    x: { label: 'ms', ticks: [-100, 0, 200, 400, 600, 800] },
    y: { label: 'dB against the input', ticks: [-60, -40, -20, 0, 5] },
    series: [
      { label: 'fronts', points: envelope(held.slice(0, 3)) },
      { label: 'surrounds', points: envelope(held.slice(LS)) },
      { label: 'surrounds, transients=0', points: envelope(loose.slice(LS)), dashed: true },
    ],
  };
}

writeChart('upmix', [await panning(), await attack(), ...(await diffuseField())]);
