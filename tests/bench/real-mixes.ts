/** Real voices and instruments through `upmix` and ffmpeg's `surround`, judged against the parts they were mixed from. */
import { db, fft, levelDb, meanProduct, power, sum, totalPower } from '../support/measure.ts';
import { render } from '../support/render.ts';
import { ffmpegSurround, musicalNoise, SCENES, scene, shortTimeSpectra, siSdrDb } from '../support/scenes.ts';
import { between, mix, pinkNoise } from '../support/signals.ts';

const SIZE = 2048;
const mean = (values) => sum(values) / values.length;
const list = (values) => values.map((value) => value.toFixed(1)).join(' ');
const ours = async (input) => (await render(input, 'upmix')).channels;

/** The SI-SDR of C from a two-input Wiener filter that knows each part's true power in every bin. */
function oracleDb({ input, fronts, wet }) {
  const [left, right, centre, leftOnly, rightOnly] = [
    ...input,
    fronts[2],
    mix(fronts[0], wet[0]),
    mix(fronts[1], wet[1]),
  ].map((signal) => shortTimeSpectra(signal, SIZE, SIZE / 4));
  const estimate = new Float32Array(input[0].length);
  for (const frame of left.keys()) {
    const [re, im] = [new Float64Array(SIZE), new Float64Array(SIZE)];
    const powerOf = (spectra, bin) => spectra[frame].re[bin] ** 2 + spectra[frame].im[bin] ** 2 + 1e-20;
    for (let bin = 0; bin < SIZE; bin++) {
      const [a, b] = [leftOnly, rightOnly].map((other) => powerOf(centre, bin) / 2 / powerOf(other, bin));
      re[bin] = (a * left[frame].re[bin] + b * right[frame].re[bin]) / (1 + a + b);
      im[bin] = (a * left[frame].im[bin] + b * right[frame].im[bin]) / (1 + a + b);
    }
    fft(im, re);
    for (let n = 0; n < SIZE; n++) estimate[(frame * SIZE) / 4 + n] += re[n] * Math.sin((Math.PI * n) / SIZE) ** 2;
  }
  return siSdrDb(estimate.subarray(SIZE, -SIZE), fronts[2].subarray(SIZE, -SIZE));
}

/** The dry sound in the surrounds, against the input. In a reverberant scene, only what correlates with a part is seen. */
function dryInSurroundsDb(output, { input, parts }, isReverberant) {
  const surrounds = output.slice(4);
  const correlated = surrounds.flatMap((channel) => parts.map((part) => meanProduct(channel, part) ** 2 / power(part)));
  return db((isReverberant ? sum(correlated) : totalPower(surrounds)) / totalPower(input));
}

async function judgeSet(label, scenes) {
  const rows = [];
  const centres = [];
  for (const sources of scenes) {
    for (const isReverberant of [false, true]) {
      const mixed = scene(sources, { isReverberant });
      const outputs = [await ours(mixed.input), ffmpegSurround(mixed.input)];
      const [own, theirs] = outputs.map((output) =>
        [0, 2, 1].map((front) => siSdrDb(output[front], mixed.fronts[front])),
      );
      const dry = outputs.map((output) => dryInSurroundsDb(output, mixed, isReverberant));
      const limitDb = oracleDb(mixed);
      if (sources[3] === 1) centres.push([own[1], theirs[1], limitDb]);
      rows.push({
        job: `${label}: ${mixed.name}`,
        measured: `SI-SDR of L C R ${list(own)}; ffmpeg ${list(theirs)}; limit for C ${list([limitDb])}. Dry in the surrounds ${list([dry[0]])}; ffmpeg ${list([dry[1]])}`,
        ...(sources[3] === 1 && { floor: "C above ffmpeg's", holds: own[1] >= theirs[1] }),
      });
    }
  }
  const [own, theirs, limit] = [0, 1, 2].map((index) => mean(centres.map((centre) => centre[index])));
  const measured = `${list([own])}; ffmpeg ${list([theirs])}; limit ${list([limit])}`;
  return [
    ...rows,
    {
      job: `${label}: mean SI-SDR of C with hard pans, dB`,
      measured,
      floor: 'ffmpeg + 2.5',
      holds: own >= theirs + 2.5,
    },
  ];
}

/** The worst of the speakers that are within 25 dB of L. */
const worstMusicalNoise = (output) =>
  Math.max(
    ...output
      .filter((channel) => levelDb(channel) > levelDb(output[0]) - 25)
      .map((channel) => musicalNoise(between(channel, 1))),
  );

export async function judgeRealMixes() {
  const noise = [1, 2].map((seed) => pinkNoise(seed, 6));
  const [own, theirs] = [await ours(noise), ffmpegSurround(noise)].map(worstMusicalNoise);
  return [
    ...(await judgeSet('held out', SCENES.heldOut)),
    ...(await judgeSet('tuning', SCENES.tuning)),
    {
      job: 'diffuse noise: musical noise',
      measured: `${own.toFixed(2)}; ffmpeg ${theirs.toFixed(2)}`,
      floor: '1.5 at most',
      holds: own <= 1.5,
    },
  ];
}
