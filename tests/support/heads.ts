/** Head files made and read without the product's code, and the measurements that binaural tests share. */
import { File, ready } from 'h5wasm/node';
import { db, fft, power, spectrum, sum } from './measure.ts';
import { generate, RATE, silence } from './signals.ts';

await ready;

/** `variables` maps a name to `[values, shape, attributes]`. */
export function writeHdf5(path, attributes, variables) {
  const file = new File(path, 'w');
  for (const [name, value] of Object.entries(attributes)) file.create_attribute(name, value);
  for (const [name, [values, shape, own = {}]] of Object.entries(variables)) {
    const dataset = file.create_dataset({ name, data: Float64Array.from(values), shape });
    for (const [key, value] of Object.entries(own)) dataset.create_attribute(key, value);
  }
  file.close();
  return path;
}

/** `positions` are azimuth, elevation and metres; `pairs` the left and right response of each. */
export function writeSofa(path, { positions, pairs, rate = RATE, convention = 'SimpleFreeFieldHRIR' }, variables = {}) {
  return writeHdf5(
    path,
    { Conventions: 'SOFA', SOFAConventions: convention, DataType: 'FIR' },
    {
      'Data.IR': [pairs.flat().flatMap((ear) => [...ear]), [pairs.length, pairs[0].length, pairs[0][0].length]],
      'Data.SamplingRate': [[rate], [1]],
      SourcePosition: [positions.flat(), [positions.length, 3], { Type: 'spherical', Units: 'degree, degree, metre' }],
      ...variables,
    },
  );
}

export function readSofa(path) {
  const file = new File(path, 'r');
  const [count, , frames] = file.get('Data.IR').shape;
  const [samples, places, [rate]] = ['Data.IR', 'SourcePosition', 'Data.SamplingRate'].map(
    (name) => file.get(name).value,
  );
  file.close();
  const ear = (index) => Float32Array.from(samples.subarray(index * frames, (index + 1) * frames));
  return {
    rate,
    positions: Array.from({ length: count }, (_, index) => [...places.subarray(3 * index, 3 * index + 3)]),
    pairs: Array.from({ length: count }, (_, index) => [ear(2 * index), ear(2 * index + 1)]),
  };
}

export const lateralOf = (azimuthDeg, elevationDeg = 0) =>
  Math.sin((azimuthDeg * Math.PI) / 180) * Math.cos((elevationDeg * Math.PI) / 180);

/** A toy head: each ear gets one smooth click, up to 700 µs and 12 dB apart. */
export function toyPair([azimuthDeg, elevationDeg], { rate = RATE, widthS = 0.0007, seconds = 0.004 } = {}) {
  return [1, -1].map((side) => {
    const lateral = side * lateralOf(azimuthDeg, elevationDeg);
    const click = (timeS) => Math.exp(-(((timeS - 0.001 + (widthS * lateral) / 2) / 0.00006) ** 2));
    return generate(seconds * rate, (n) => 10 ** (0.3 * lateral) * click(n / rate));
  });
}

export function ring(stepDeg, elevationsDeg = [0], distanceM = 1.5) {
  return elevationsDeg.flatMap((elevationDeg) =>
    Array.from({ length: 360 / stepDeg }, (_, step) => [step * stepDeg, elevationDeg, distanceM]),
  );
}

/** One channel holds a click, 2 ms in. */
export function clickOn(channel, channelCount, seconds = 0.05, rate = RATE) {
  const input = Array.from({ length: channelCount }, () => silence(seconds, rate));
  input[channel][Math.round(0.002 * rate)] = 1;
  return input;
}

/** The cross-correlation of a band, at `oversampling` lags to a frame. Lag 0 is first, and a positive lag has `b` late. */
function crossCorrelation([a, b], rate, lowHz, highHz, oversampling) {
  const [first, second] = [a, b].map((ear) => spectrum(ear, { rate, minSize: 2 * ear.length }));
  const re = new Float64Array(first.re.length * oversampling);
  const im = new Float64Array(re.length);
  const energies = [0, 0];
  for (let bin = Math.ceil(lowHz / first.binHz); bin < Math.min(highHz, rate / 2) / first.binHz; bin++) {
    re[bin] = first.re[bin] * second.re[bin] + first.im[bin] * second.im[bin];
    im[bin] = first.im[bin] * second.re[bin] - first.re[bin] * second.im[bin];
    energies[0] += first.re[bin] ** 2 + first.im[bin] ** 2;
    energies[1] += second.re[bin] ** 2 + second.im[bin] ** 2;
  }
  fft(re, im);
  const reach = Math.round(0.001 * rate * oversampling);
  return Array.from({ length: 2 * reach + 1 }, (_, at) => ({
    lagUs: (1e6 * (at - reach)) / (rate * oversampling),
    value: re.at(at - reach) / Math.sqrt(energies[0] * energies[1]),
  }));
}

/** Both are positive for a source on the left. The time is that of the best match below 1.5 kHz. */
export function earDifferences(pair, rate = RATE) {
  const best = crossCorrelation(pair, rate, 100, 1500, 8).reduce((a, b) => (b.value > a.value ? b : a));
  return { timeUs: best.lagUs, levelDb: db(power(pair[0]) / power(pair[1])) };
}

/** The largest correlation within ±1 ms. */
export const earCorrelation = (pair, lowHz, rate = RATE) =>
  Math.max(...crossCorrelation(pair, rate, lowHz, rate, 1).map(({ value }) => Math.abs(value)));

/** Schroeder's backward integral of a band, in dB for each frame. */
export function decayCurveDb(channels, lowHz, highHz, rate = RATE) {
  const energy = new Float64Array(channels[0].length);
  for (const channel of channels) {
    const { re, im, binHz } = spectrum(channel, { rate, minSize: channel.length + 0.1 * rate });
    for (let bin = 0; bin < re.length; bin++) {
      const hz = Math.max(bin * binHz, 1e-3);
      const gain = bin < re.length / 2 ? ((1 + (lowHz / hz) ** 12) * (1 + (hz / highHz) ** 12)) ** -0.5 : 0;
      re[bin] *= gain;
      im[bin] *= -gain;
    }
    fft(re, im);
    for (let n = 0; n < energy.length; n++) energy[n] += re[n] ** 2;
  }
  for (let n = energy.length - 2; n >= 0; n--) energy[n] += energy[n + 1];
  return energy.map((remaining) => db(remaining / energy[0]));
}

/** ISO 3382's T30: a line through the decay from −5 to −35 dB. */
export function decayTimeS(channels, lowHz, highHz, rate = RATE) {
  const curve = decayCurveDb(channels, lowHz, highHz, rate);
  const part = curve.subarray(
    curve.findIndex((level) => level < -5),
    curve.findIndex((level) => level < -35),
  );
  const middle = (part.length - 1) / 2;
  const slope = sum(part.map((level, n) => level * (n - middle))) / sum(part.map((_, n) => (n - middle) ** 2));
  return -60 / (slope * rate);
}

/** How far the tallest peak of the spectrum stands above the mean of its third of an octave. */
export function tallestModeDb(signal, lowHz, highHz, rate = RATE) {
  const { re, im, binHz } = spectrum(signal, { rate });
  let tallest = 0;
  for (let hz = lowHz; hz < highHz; hz *= 2 ** (1 / 3)) {
    const start = Math.round(hz / binHz);
    const powers = re
      .subarray(start, Math.round(start * 2 ** (1 / 3)))
      .map((value, at) => value ** 2 + im[start + at] ** 2);
    tallest = Math.max(tallest, (powers.reduce((a, b) => Math.max(a, b)) * powers.length) / sum(powers));
  }
  return db(tallest);
}
