/** The same signals through `upmix` and through ffmpeg's `surround`, both with their defaults, to 5.1. */
import { join } from 'node:path';
import { ffmpegDecode } from '../../support/files.ts';
import {
  bandCorrelation,
  db,
  levelDb,
  loudnessLufs,
  meanProduct,
  nullDb,
  power,
  spectrum,
  sum,
  thirdOctaves,
  totalPower,
} from '../../support/measure.ts';
import { ROOT } from '../../support/parts.ts';
import { render } from '../../support/render.ts';
import { ffmpegSurround } from '../../support/scenes.ts';
import { between, mix, panned, pinkNoise, RATE, scaled } from '../../support/signals.ts';
import { judgeRealMixes } from '../real-mixes.ts';

const [L, R, C, LFE, LS, RS] = [0, 1, 2, 3, 4, 5];

const ours = async (input) => (await render(input, 'upmix')).channels;

const leadDb = (channels, own) =>
  levelDb(channels[own]) - Math.max(...channels.filter((_, index) => index !== own && index !== LFE).map(levelDb));
const foldDown = (y) =>
  [
    [L, LS],
    [R, RS],
  ].map(([front, rear]) => mix(y[front], scaled(mix(y[C], y[rear]), Math.SQRT1_2)));
const ring = (y) => [L, R, LS, RS].map((index) => between(y[index], 1));

/** At the gain that nulls best, so that a mere change of level does not count. */
function bestNullDb(folded, input) {
  const gain = sum(folded.map((channel, index) => meanProduct(channel, input[index]))) / totalPower(folded);
  return nullDb(
    folded.map((channel) => scaled(channel, gain)),
    input,
  );
}

function meanCorrelation(y) {
  const spectra = ring(y).map((channel) => spectrum(channel));
  const all = spectra.flatMap((a, index) =>
    spectra.slice(index + 1).flatMap((b) => thirdOctaves().map((band) => Math.abs(bandCorrelation(a, b, ...band)))),
  );
  return sum(all) / all.length;
}

function attackRatioDb(y) {
  const first = (indices) => totalPower(indices.map((index) => between(y[index], 1, 1.03)));
  return db(first([LS, RS]) / first([L, R, C]));
}

export default async function run() {
  const noise = pinkNoise(1, 4);
  const diffuse = [2, 3].map((seed) => pinkNoise(seed, 4));
  const demo = ffmpegDecode(join(ROOT, 'assets/demo.flac'), 2);
  const measures = [
    ['centred noise: lead of C, dB', panned(noise, 0), (y) => leadDb(y, C)],
    ['hard-left noise: lead of L, dB', panned(noise, 1), (y) => leadDb(y, L)],
    [
      'a centred source over a room: its leak into Ls, dB',
      panned(noise, 0).map((side, index) => mix(side, scaled(diffuse[index], 0.1))),
      (y) => db((meanProduct(y[LS], noise) / power(noise)) ** 2),
    ],
    [
      'diffuse noise: spread of L R Ls Rs, dB',
      diffuse,
      (y) => Math.max(...ring(y).map(levelDb)) - Math.min(...ring(y).map(levelDb)),
    ],
    ['diffuse noise: mean correlation', diffuse, meanCorrelation],
    [
      'a diffuse attack: rear against front, dB',
      diffuse.map((channel) => channel.slice().fill(0, 0, RATE)),
      attackRatioDb,
    ],
    ['the demo: fold-down null, dB', demo, (y) => bestNullDb(foldDown(y), demo)],
    ['the demo: change of loudness, LU', demo, (y) => loudnessLufs(y, [1, 1, 1, 0, 1.41, 1.41]) - loudnessLufs(demo)],
  ];
  const rows = await judgeRealMixes();
  for (const [job, input, measure] of measures) {
    rows.push({
      job,
      measured: `${measure(await ours(input)).toFixed(2)}; ffmpeg ${measure(ffmpegSurround(input)).toFixed(2)}`,
    });
  }
  return rows;
}
