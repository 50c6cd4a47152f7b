import { correlationAbove, joined, stereoized, talk, viewsOf } from '../dsp/stages/stereoize/material.ts';
import { bandCorrelation, db, power, spectrum, sum, thirdOctaves } from '../support/measure.ts';
import { between, minus, mix, pinkNoise, RATE } from '../support/signals.ts';
import { type Panel, type Series, writeChart } from './chart.ts';

const AMOUNTS = [0.3, 0.7, 1];

function overTime(label: string, seconds: number, stepS: number, at: (timeS: number) => number): Series {
  const times = Array.from({ length: Math.floor(seconds / stepS) }, (_, step) => step * stepS);
  return { label, points: times.map((timeS) => [timeS + stepS / 2, at(timeS)]) };
}

async function bands(): Promise<Panel> {
  const series = AMOUNTS.map(async (amount): Promise<Series> => {
    const [left, right] = (await stereoized(pinkNoise(1, 10), `amount=${amount}`)).map((channel) => spectrum(channel));
    const points = thirdOctaves(50).map(
      ([low, high]) => [Math.sqrt(low * high), bandCorrelation(left, right, low, high)] as const,
    );
    return { label: `amount ${amount}`, points };
  });
  return {
    title: 'Pink noise',
    x: { label: 'Hz', ticks: [50, 100, 300, 1000, 3000, 16000], log: true },
    y: { label: 'correlation', ticks: [0, 0.25, 0.5, 0.75, 1] },
    series: await Promise.all(series),
  };
}

async function speech(): Promise<Panel> {
  const voice = talk();
  const [left, right] = await stereoized(mix(voice, pinkNoise(2, voice.length / RATE, 0.02)));
  const level = (label: string, signal: Float32Array): Series =>
    overTime(label, voice.length / RATE, 0.05, (timeS) => db(power(between(signal, timeS, timeS + 0.05)) / 4));
  return {
    title: 'Two phrases over pink noise',
    x: { label: 'seconds', ticks: [0, 1, 2, 3, 4, 5] },
    y: { label: 'dBFS', ticks: [-60, -50, -40, -30, -20, -10] },
    series: [level('mid', mix(left, right)), level('side', minus(left, right))],
  };
}

async function audibility(): Promise<Panel> {
  const levels = [-70, -60, -50, -40, -30, -20, -10];
  const series = AMOUNTS.map(async (amount): Promise<Series> => {
    const points = levels.map(async (dbfs): Promise<[number, number]> => {
      const views = (await viewsOf([pinkNoise(3, 3, 10 ** (dbfs / 20))], `amount=${amount}`)).slice(10);
      return [dbfs, sum(views.map((view) => view.audibility)) / views.length];
    });
    return { label: `amount ${amount}`, points: await Promise.all(points) };
  });
  return {
    title: 'Predicted audibility on pink noise',
    x: { label: 'dBFS', ticks: levels },
    y: { label: 'audibility', ticks: [0, 0.3, 0.5, 0.7, 1] },
    series: await Promise.all(series),
  };
}

async function switching(): Promise<Panel> {
  const input = [4, 5].map((seed) => joined(pinkNoise(seed, 2), pinkNoise(6, 4), pinkNoise(seed + 3, 2)));
  const views = await viewsOf(input);
  const inputCorrelation = (timeS: number): number =>
    correlationAbove(input.map((channel) => between(channel, timeS, timeS + 0.1)) as [Float32Array, Float32Array], 500);
  return {
    title: 'Stereo, then mono, then stereo',
    x: { label: 'seconds', ticks: [0, 2, 4, 6, 8] },
    y: { label: '', ticks: [0, 0.5, 1] },
    series: [
      { label: 'engagement', points: views.map((view, index) => [index / 10, view.engagement]) },
      { ...overTime('input correlation', 8, 0.1, inputCorrelation), dashed: true },
    ],
  };
}

writeChart('stereoize', [await bands(), await speech(), await audibility(), await switching()]);
