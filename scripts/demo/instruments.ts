/** The demo's sounds, each one mono note: recordings from Debian's sonic-pi-samples, and three synthesised voices. */
import { execFileSync } from 'node:child_process';
import type { Random } from '../../dsp/blocks/random.ts';

export const RATE = 48000;
const SAMPLES = '/usr/share/sonic-pi/samples';
const TURN = 2 * Math.PI;

const noteHz = (midiNote: number): number => 440 * 2 ** ((midiNote - 69) / 12);

export function synthesise(seconds: number, sampleAt: (timeS: number) => number): Float32Array {
  return Float32Array.from({ length: Math.round(seconds * RATE) }, (_, n) => sampleAt(n / RATE));
}

/** Ends a note after `seconds`, with a fade. */
export function damped(note: Float32Array, seconds: number, fadeS = 0.06): Float32Array {
  const end = Math.min(note.length, Math.round(seconds * RATE));
  return note.slice(0, end).map((sample, n) => sample * Math.min(1, (end - n) / (fadeS * RATE)) ** 2);
}

/** A recording at a peak of 1, transposed by playing it faster. */
export function recording(name: string, semitones = 0): Float32Array {
  const filter = `aresample=${RATE},asetrate=${Math.round(RATE * 2 ** (semitones / 12))},aresample=${RATE}`;
  const args = ['-v', 'error', '-i', `${SAMPLES}/${name}.flac`, '-af', filter, '-ac', '1', '-f', 'f32le', '-'];
  const samples = new Float32Array(new Uint8Array(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 26 })).buffer);
  const peak = samples.reduce((largest, sample) => Math.max(largest, Math.abs(sample)), 0);
  return damped(samples, Number.POSITIVE_INFINITY, 0.01).map((sample) => sample / peak);
}

/** A steel string as its modes: slightly stiff, plucked near the bridge, and losing its highs first. */
export function guitar(midiNote: number, seconds: number, random: Random): Float32Array {
  const pluckAt = 0.13 + 0.05 * random.uniform();
  const modes = Array.from({ length: 36 }, (_, index) => {
    const order = index + 1;
    const hz = noteHz(midiNote) * order * Math.sqrt(1 + 4e-5 * order ** 2);
    const body = 1 + 0.45 * Math.sin(9 * Math.log(hz)) + 0.3 * Math.sin(23 * Math.log(hz));
    return { hz, gain: (body * Math.sin(Math.PI * order * pluckAt)) / order ** 1.1, lossPerS: 1.6 + hz / 520 };
  }).filter(({ hz }) => hz < 12000);
  const note = synthesise(seconds, (t) => {
    let sum = 0.25 * random.gaussian() * Math.exp(-t / 0.003);
    for (const { hz, gain, lossPerS } of modes) sum += gain * Math.exp(-lossPerS * t) * Math.sin(TURN * hz * t);
    return sum * Math.min(1, t / 0.001);
  });
  return damped(note, seconds, 0.15);
}

/** A struck tine, by frequency modulation that mellows as it decays. */
export function electricPiano(midiNote: number, seconds: number): Float32Array {
  const hz = noteHz(midiNote);
  const note = synthesise(seconds, (t) => {
    const phase = TURN * hz * t;
    const body = Math.sin(phase + (0.7 + 1.7 * Math.exp(-t / 0.3)) * Math.sin(phase));
    const tine =
      0.16 * Math.exp(-t / 0.09) * Math.sin(7.02 * phase) + 0.06 * Math.exp(-t / 0.03) * Math.sin(17.9 * phase);
    return (body * Math.exp(-t / 1.3) + tine) * Math.min(1, t / 0.002);
  });
  return damped(note, seconds, 0.09);
}

/** A flute: harmonics that bloom with the breath, a scoop into the pitch, late vibrato, and air. */
export function flute(midiNote: number, seconds: number, random: Random): Float32Array {
  const harmonics = [1, 0.55, 0.34, 0.14, 0.1, 0.045, 0.03, 0.014, 0.009];
  const vibratoHz = 4.9 + 0.6 * random.uniform();
  let phase = 0;
  let air = 0;
  let drift = 0;
  const note = synthesise(seconds, (t) => {
    air += 0.3 * (random.gaussian() - air);
    drift += 0.0008 * (40 * random.gaussian() - drift);
    const vibrato = Math.min(1, Math.max(0, (t - 0.2) / 0.45)) * Math.sin(TURN * vibratoHz * t);
    const cents = 14 * vibrato + 3 * drift - 35 * Math.exp(-t / 0.035);
    phase += (TURN * noteHz(midiNote + cents / 100)) / RATE;
    const swell = 0.8 + 0.2 * Math.sin((Math.PI * t) / seconds);
    const breath = (1 - Math.exp(-t / 0.03)) * swell * (1 + 0.09 * vibrato + 0.025 * drift);
    const tone = harmonics.reduce((sum, gain, k) => sum + gain * breath ** (1 + k / 2) * Math.sin((k + 1) * phase), 0);
    return tone + air * (0.05 * breath * (1 + Math.sin(phase)) + 0.3 * Math.min(1, t / 0.008) * Math.exp(-t / 0.03));
  });
  return damped(note, seconds, 0.08);
}
