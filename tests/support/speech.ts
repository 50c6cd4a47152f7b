import { join } from 'node:path';
import { ffmpegDecode } from './files.ts';
import { db, loudnessLufs, meanProduct, power } from './measure.ts';
import { MUSIC, SPEECH } from './parts.ts';
import { generate, RATE, scaled } from './signals.ts';

const PHRASES = ['Front_Center', 'Side_Left', 'Rear_Right'];
const decoded = new Map();

function once(key, decode) {
  if (!decoded.has(key)) decoded.set(key, decode());
  return decoded.get(key);
}

export const joined = (...signals) => {
  const whole = new Float32Array(signals.reduce((frames, signal) => frames + signal.length, 0));
  signals.reduce((at, signal) => (whole.set(signal, at) ?? at) + signal.length, 0);
  return whole;
};

/** Four seconds of a real voice. `speed` 1.5 makes it as high as a small child's. Needs 'ffmpeg' and 'speech'. */
export const voice = (rate = RATE, speed = 1) =>
  once(`voice ${rate} ${speed}`, () => {
    const inputs = PHRASES.slice(1).flatMap((name) => ['-i', join(SPEECH, `${name}.wav`)]);
    const filter = `concat=n=${PHRASES.length}:v=0:a=1,asetrate=${48000 * speed},aresample=${rate}`;
    const [all] = ffmpegDecode(join(SPEECH, `${PHRASES[0]}.wav`), 1, [...inputs, '-filter_complex', filter]);
    return generate(4 * rate, (n) => all[n % all.length]);
  });

/** A Sonic Pi recording in stereo, looped to `seconds`. Needs 'ffmpeg' and 'music'. */
export const bed = (name, seconds, rate = RATE) =>
  once(`${name} ${rate}`, () =>
    ffmpegDecode(join(MUSIC, `${name}.flac`), 2, ['-t', '8', '-ar', `${rate}`, '-ac', '2']),
  ).map((channel) => generate(seconds * rate, (n) => channel[n % channel.length]));

/** The gain that brings 48 kHz channels to a loudness. */
export const gainTo = (lufs, channels) => 10 ** ((lufs - loudnessLufs(channels)) / 20);

export const atLoudness = (lufs, channels) => {
  const gain = gainTo(lufs, channels);
  return channels.map((channel) => scaled(channel, gain));
};

/** Two seconds of a bed alone, then a centred voice as loud as the bed. The two together have the given loudness. */
export function scene(name, { lufs = -23, rate = RATE, speed = 1 } = {}) {
  const voiceGain = gainTo(lufs - 3, [voice(RATE, speed), voice(RATE, speed)]);
  const bedGain = gainTo(lufs - 3, bed(name, 6));
  const speech = joined(new Float32Array(2 * rate), scaled(voice(rate, speed), voiceGain));
  const channels = bed(name, 6, rate).map((channel) => channel.map((sample, n) => bedGain * sample + speech[n]));
  return { speech, channels, mid: channels[0].map((sample, n) => (sample + channels[1][n]) / 2) };
}

/** Scale-invariant signal-to-distortion ratio (Le Roux and others, 2019). */
export function siSdrDb(estimate, target) {
  const wanted = meanProduct(estimate, target) ** 2 / power(target);
  return db(wanted / (power(estimate) - wanted));
}
