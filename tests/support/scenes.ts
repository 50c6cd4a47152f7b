/** Mixes of real voices and instruments whose parts are known. The upmix's network was fitted on none of them. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ffmpegDecode, writeFloatWav } from './files.ts';
import { db, fft, meanProduct, power, sum } from './measure.ts';
import { MUSIC, SPEECH } from './parts.ts';
import { generate, mix, panned, RATE, scaled, whiteNoise } from './signals.ts';

const VOICES = {
  front: ['Front_Center', 'Rear_Left', 'Side_Right'],
  rear: ['Rear_Right', 'Side_Left', 'Front_Left'],
  side: ['Front_Right', 'Rear_Center'],
};

/** The sources at the centre, on the left and on the right, and how far to the side those two are. */
export const SCENES = {
  /** These chose the network's inputs and size. */
  tuning: [
    ['front', 'guit_em9', 'loop_amen_full', 1],
    ['rear', 'loop_tabla', 'guit_e_fifths', 1],
    ['front', 'ambi_piano', 'loop_safari', 1],
    ['rear', 'guit_harmonics', 'loop_compus', 1],
    ['front', 'loop_mika', 'ambi_choir', 1],
    ['rear', 'loop_garzul', 'guit_e_slide', 1],
    ['ambi_choir', 'guit_em9', 'loop_breakbeat', 1],
    ['front', 'rear', 'loop_electric', 1],
    ['rear', 'guit_em9', 'loop_tabla', 0.5],
    ['front', 'loop_amen_full', 'ambi_piano', 0.7],
  ],
  /** These chose nothing. They share no instrument with the others. */
  heldOut: [
    ['side', 'ambi_glass_hum', 'loop_mehackit1', 1],
    ['side', 'loop_perc1', 'ambi_drone', 1],
    ['side', 'loop_industrial', 'bass_voxy_c', 1],
    ['side', 'perc_bell', 'loop_weirdo', 1],
    ['side', 'loop_drone_g_97', 'drum_roll', 1],
    ['side', 'ambi_glass_rub', 'loop_perc2', 1],
    ['side', 'loop_mehackit2', 'ambi_haunted_hum', 1],
    ['bass_voxy_c', 'ambi_lunar_land', 'loop_3d_printer', 1],
    ['side', 'loop_perc1', 'ambi_glass_hum', 0.5],
    ['side', 'ambi_drone', 'loop_mehackit1', 0.7],
  ],
};

const decoded = new Map();
const decode = (path) => {
  if (!decoded.has(path))
    decoded.set(path, ffmpegDecode(path, 1, ['-t', '6', '-af', 'pan=mono|c0=c0', '-ar', `${RATE}`])[0]);
  return decoded.get(path);
};

/** A looped mono recording at −26 dBFS. Needs 'ffmpeg', 'music' and 'speech'. */
export function part(name, seconds) {
  const paths = VOICES[name]?.map((word) => join(SPEECH, `${word}.wav`)) ?? [join(MUSIC, `${name}.flac`)];
  const clips = paths.map(decode);
  const looped = new Float32Array(seconds * RATE);
  for (let at = 0, index = 0; at < looped.length; index++) {
    const clip = clips[index % clips.length].subarray(0, looped.length - at);
    looped.set(clip, at);
    at += clip.length;
  }
  return scaled(looped, 0.05 / Math.sqrt(power(looped)));
}

/** Stereo reverberation of decaying noise, with a decay time of 1.2 s and 10 dB less power than `send`. */
function reverberate(send) {
  const size = 2 ** Math.ceil(Math.log2(send.length + RATE));
  const [re, im, sendRe, sendIm] = [0, 1, 2, 3].map(() => new Float64Array(size));
  // The left response is the real part and the right one the imaginary part, so one convolution makes both.
  for (const [seed, response] of [re, im].entries()) {
    const noise = whiteNoise(70 + seed, 1);
    response.set(generate(RATE, (n) => (n < 0.015 * RATE ? 0 : noise[n] * 1e-3 ** (n / RATE / 1.2))));
  }
  sendRe.set(send);
  fft(re, im);
  fft(sendRe, sendIm);
  for (let bin = 0; bin < size; bin++) {
    const real = re[bin] * sendRe[bin] - im[bin] * sendIm[bin];
    im[bin] = re[bin] * sendIm[bin] + im[bin] * sendRe[bin];
    re[bin] = real;
  }
  fft(im, re);
  const wet = [re, im].map((side) => Float32Array.from(side.subarray(0, send.length)));
  return wet.map((side) => scaled(side, Math.sqrt((0.05 * power(send)) / power(side))));
}

/** `fronts` is what L, R and C should play: the dry sound, with all that both channels share in C. */
export function scene([centre, left, right, pan], { seconds = 4, isReverberant = false } = {}) {
  const parts = [centre, left, right].map((name) => part(name, seconds));
  const placed = [0, pan, -pan].map((position, index) => panned(parts[index], position));
  const dry = [0, 1].map((side) => mix(...placed.map((source) => source[side])));
  const wet = isReverberant ? reverberate(mix(...parts)) : dry.map((side) => scaled(side, 0));
  const shared = mix(placed[0][0], placed[1][1], placed[2][0]);
  return {
    name: `${[centre, left, right].map((name) => (name in VOICES ? 'voice' : name)).join(', ')}${pan < 1 ? ` at ±${pan}` : ''}, ${isReverberant ? 'reverberant' : 'dry'}`,
    input: dry.map((side, index) => mix(side, wet[index])),
    fronts: [...dry.map((side) => mix(side, scaled(shared, -1))), scaled(shared, Math.SQRT2)],
    parts,
    wet,
  };
}

function runSurround(input) {
  const folder = mkdtempSync(join(tmpdir(), 'periphon-surround-'));
  const padded = input.map((channel) => generate(channel.length + RATE / 4, (n) => channel[n] ?? 0));
  try {
    return ffmpegDecode(writeFloatWav(join(folder, 'in.wav'), padded), 6, ['-af', 'surround']);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

let surroundDelayFrames = null;

/** ffmpeg's upmix to 5.1, lined up with the input. It leaves its delay in, which is found once, from a click. */
export function ffmpegSurround(input) {
  if (surroundDelayFrames === null) {
    const click = runSurround(panned(new Float32Array(RATE / 2).with(RATE / 4, 0.5), 0))[2];
    surroundDelayFrames = click.indexOf(click.reduce((a, b) => Math.max(a, b))) - RATE / 4;
  }
  return runSurround(input).map((channel) => channel.subarray(surroundDelayFrames).subarray(0, input[0].length));
}

/** Scale-invariant signal-to-distortion ratio. */
export function siSdrDb(estimate, truth) {
  const wanted = meanProduct(estimate, truth) ** 2 / power(truth);
  return db(wanted / (power(estimate) - wanted));
}

/** The spectra of Hann-windowed frames. */
export function shortTimeSpectra(signal, size, hop = size / 2) {
  const window = generate(size, (n) => Math.sin((Math.PI * n) / size) ** 2);
  return Array.from({ length: Math.floor((signal.length - size) / hop) + 1 }, (_, frame) => {
    const [re, im] = [new Float64Array(size), new Float64Array(size)];
    for (let n = 0; n < size; n++) re[n] = window[n] * signal[frame * hop + n];
    fft(re, im);
    return { re, im };
  });
}

/** E[p²] / (2·E[p]²) of each bin's power over time, averaged from 200 Hz to 16 kHz: 1 for noise, more if it twinkles. */
export function musicalNoise(signal) {
  const frames = shortTimeSpectra(signal, 1024);
  const ratios = Array.from({ length: 337 }, (_, index) => {
    const powers = frames.map(({ re, im }) => re[index + 4] ** 2 + im[index + 4] ** 2);
    return (frames.length * sum(powers.map((value) => value ** 2))) / (2 * sum(powers) ** 2);
  });
  return sum(ratios) / ratios.length;
}
