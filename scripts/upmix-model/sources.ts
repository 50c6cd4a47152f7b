/** Random mono parts for the training mixes. */
import type { Random } from '../../dsp/blocks/random.ts';
import { type Note, RATE, type Recordings } from './recordings.ts';

export const SCENE_FRAMES = 2 ** 17;
export type SourceKind = 'speech' | 'melody' | 'drums' | 'band' | 'noise';

export const between = (random: Random, low: number, high: number): number => low + (high - low) * random.uniform();
export const pick = <T>(random: Random, choices: readonly T[]): T =>
  choices[Math.floor(random.uniform() * choices.length)];

/** Cubic interpolation, whose images are low enough not to pass for treble. */
function sampleAt(samples: ArrayLike<number>, position: number): number {
  const n = Math.floor(position);
  if (n < 1 || n + 2 >= samples.length) return 0;
  const t = position - n;
  const before = samples[n - 1];
  const from = samples[n];
  const to = samples[n + 1];
  const after = samples[n + 2];
  const curve = 2 * before - 5 * from + 4 * to - after + t * (3 * (from - to) + after - before);
  return from + 0.5 * t * (to - before + t * curve);
}

function excerpt(random: Random, clip: Float32Array, speed: number): Float32Array {
  const start = between(random, 0, clip.length - speed * SCENE_FRAMES);
  const part = new Float32Array(SCENE_FRAMES);
  for (let n = 0; n < SCENE_FRAMES; n++) part[n] = sampleAt(clip, start + speed * n);
  return part;
}

function play(part: Float32Array, note: Note, start: number, frames: number, semitones: number, decayS: number): void {
  const step = (note.rate / RATE) * 2 ** (semitones / 12);
  const loopFrames = note.loopEnd - note.loopStart;
  const decay = Math.exp(-1 / (decayS * RATE));
  const releaseFrames = 0.03 * RATE;
  for (let n = 0, position = 0, gain = 1; n < frames && start + n < part.length; n++) {
    part[start + n] += gain * Math.min(1, (frames - n) / releaseFrames) * sampleAt(note.samples, position);
    gain *= decay;
    position += step;
    if (loopFrames > 32 && position >= note.loopEnd) position -= loopFrames;
  }
}

function melody(random: Random, notes: readonly Note[]): Float32Array {
  const part = new Float32Array(SCENE_FRAMES);
  const note = pick(random, notes);
  const beatFrames = Math.round(RATE * pick(random, [0.15, 0.25, 0.4, 0.7, 1.4]));
  const decayS = pick(random, [0.3, 1, 3, 10]);
  for (let voice = pick(random, [1, 1, 2, 3]); voice > 0; voice--) {
    for (let start = 0; start < SCENE_FRAMES; ) {
      const frames = beatFrames * pick(random, [1, 1, 2, 3]);
      play(part, note, start, frames + 1000, pick(random, [-12, -8, -7, -5, -3, -1, 0, 2, 4, 5, 7]), decayS);
      start += frames;
    }
  }
  return part;
}

/** Any note that dies away quickly serves as a drum. Bursts of noise are the snares and cymbals. */
function drums(random: Random, notes: readonly Note[]): Float32Array {
  const part = new Float32Array(SCENE_FRAMES);
  const burst = Int16Array.from({ length: 12000 }, () => 4000 * random.gaussian());
  const kit = [0, 1, 2].map(() => pick(random, notes)).concat({ samples: burst, rate: RATE, loopStart: 0, loopEnd: 0 });
  const beatFrames = Math.round(RATE * between(random, 0.1, 0.25));
  for (let start = 0; start < SCENE_FRAMES; start += beatFrames)
    play(part, pick(random, kit), start, RATE / 3, pick(random, [-18, -5, 0]), between(random, 0.02, 0.12));
  return part;
}

export function randomSource(random: Random, kind: SourceKind, { speech, bands, notes }: Recordings): Float32Array {
  if (kind === 'speech') return excerpt(random, speech, 2 ** between(random, -0.4, 0.7));
  if (kind === 'band') return excerpt(random, pick(random, bands), 2 ** between(random, -0.4, 0.4));
  if (kind === 'melody') return melody(random, notes);
  if (kind === 'drums') return drums(random, notes);
  const noise = new Float32Array(SCENE_FRAMES);
  for (let n = 0; n < SCENE_FRAMES; n++) noise[n] = random.uniform() + random.uniform() - 1;
  return noise;
}
