/** A 7.1.4 room that is wired in no usual order, and a way to tell from a recording what each output plays. */
import { parseLayout } from '../../dsp/core/layout-text.ts';
import { mix, RATE, sine } from './signals.ts';

const OUTPUTS = { L: 9, R: 10, C: 1, LFE: 16, Lb: 5, Rb: 6, Ls: 12, Rs: 11, Ltf: 2, Rtf: 3, Ltb: 13, Rtb: 7 };
const FARTHEST_M = 3;
const SPEED_OF_SOUND_M_PER_S = 343;

export const STUDIO_A = {
  name: 'Studio A',
  lfeGainDb: 10,
  speakers: parseLayout('7.1.4').speakers.map((speaker, index) => ({
    ...speaker,
    output: OUTPUTS[speaker.name],
    trimDb: -0.5 * index,
    distanceM: FARTHEST_M - 0.05 * index,
    delayMs: speaker.name === 'C' ? 1 : 0,
    polarity: speaker.name === 'Rs' ? -1 : 1,
  })),
};

const NAMES = Object.keys(OUTPUTS);
export const TONE_LEVEL = 0.04;
/** Every channel carries this one too, so its phase gives each output's delay. */
const PILOT_HZ = 100;
export const toneHzOf = (name) => 400 + 100 * NAMES.indexOf(name);

/** Each channel has the tone of its speaker's name. One second loops without a seam. */
export const identTones = (layout, seconds = 1) =>
  parseLayout(layout).speakers.map(({ name }) =>
    mix(sine(toneHzOf(name), seconds, TONE_LEVEL), sine(PILOT_HZ, seconds, TONE_LEVEL)),
  );

export function toneIn(signal, frequencyHz) {
  let [re, im] = [0, 0];
  for (let n = 0; n < signal.length; n++) {
    const weighted = signal[n] * (1 - Math.cos((2 * Math.PI * n) / signal.length));
    re += weighted * Math.cos((2 * Math.PI * frequencyHz * n) / RATE);
    im += weighted * Math.sin((2 * Math.PI * frequencyHz * n) / RATE);
  }
  return { gain: (2 * Math.hypot(re, im)) / signal.length / TONE_LEVEL, cycles: Math.atan2(im, re) / (2 * Math.PI) };
}

const tidy = (value, decimals) => Number(value.toFixed(decimals)) + 0;
const pilotFrames = (frames) => (Math.round(frames) + RATE) % (RATE / PILOT_HZ);

/** For each output that sounds: whose tones it plays and how loud, and its delay behind the output of L. */
export function heardOn(outputs, volumeDb = 0) {
  const referenceCycles = toneIn(outputs[OUTPUTS.L - 1], PILOT_HZ).cycles;
  return outputs.flatMap((row, index) => {
    if (!row.some(Boolean)) return [];
    const tones = NAMES.map((name) => [name, tidy(20 * Math.log10(toneIn(row, toneHzOf(name)).gain) - volumeDb, 1)]);
    const levelsDb = Object.fromEntries(tones.filter(([, levelDb]) => levelDb > -60));
    const delayFrames = pilotFrames(((toneIn(row, PILOT_HZ).cycles - referenceCycles) * RATE) / PILOT_HZ);
    return Object.keys(levelsDb).length > 0 ? [{ output: index + 1, levelsDb, delayFrames }] : [];
  });
}

/** What `heardOn` must find when a layout plays in Studio A. An inverted speaker's pilot is half a period late. */
export function expectedIn(layout) {
  return parseLayout(layout)
    .speakers.map(({ name }) => STUDIO_A.speakers.find((speaker) => speaker.name === name))
    .map(({ name, output, trimDb, distanceM, delayMs, polarity }) => ({
      output,
      levelsDb: { [name]: tidy(trimDb + (name === 'LFE' ? 10 : 0), 1) },
      delayFrames: pilotFrames(
        RATE *
          ((FARTHEST_M - distanceM) / SPEED_OF_SOUND_M_PER_S + delayMs / 1000 + (polarity < 0 ? 0.5 / PILOT_HZ : 0)),
      ),
    }))
    .sort((a, b) => a.output - b.output);
}
