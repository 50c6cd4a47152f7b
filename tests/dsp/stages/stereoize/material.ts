/** Material and measurements that the tests and the plot of stereoize share. */
import { join } from 'node:path';
import { ffmpegDecode } from '../../../support/files.ts';
import { bandCorrelation, spectrum } from '../../../support/measure.ts';
import { ROOT, SPEECH } from '../../../support/parts.ts';
import { render, stream } from '../../../support/render.ts';
import { mix, RATE, scaled, silence } from '../../../support/signals.ts';

export const joined = (...parts) => {
  const whole = new Float32Array(parts.reduce((frames, part) => frames + part.length, 0));
  parts.reduce((at, part) => {
    whole.set(part, at);
    return at + part.length;
  }, 0);
  return whole;
};

export const monoOf = (channels) => scaled(mix(...channels), 0.5);
export const demo = (seconds) => ffmpegDecode(join(ROOT, 'assets/demo.flac'), 2, ['-t', `${seconds}`]);
export const phrase = (name) => ffmpegDecode(join(SPEECH, `${name}.wav`), 1, ['-ar', '48000'])[0];
/** Two phrases with a second of silence before each. */
export const talk = () => joined(silence(1), phrase('Front_Center'), silence(1), phrase('Side_Left'));

export const stereoized = async (mono, keys = '', rate = RATE) =>
  (await render([mono, mono], `stereoize:${keys}`, { rate })).channels;

export const correlationAbove = ([left, right], hz, rate = RATE) =>
  bandCorrelation(spectrum(left, { rate }), spectrum(right, { rate }), hz, rate);

/** The stage's view, ten times a second. */
export async function viewsOf(input, keys = '') {
  const views = [];
  const beforeBlock = (chain) => void views.push(chain.links[0].stage.inspect());
  await stream(input, `stereoize:${keys}`, { blockFrames: [RATE / 10], beforeBlock });
  return views;
}
