/** Eight bars in E minor at 96 beats a minute, which lead back to their own start. */
import type { Random } from '../../dsp/blocks/random.ts';
import { damped, electricPiano, flute, guitar, recording } from './instruments.ts';

export const BEAT_S = 60 / 96;
export const BEATS = 32;

export interface Note {
  readonly beat: number;
  readonly sound: Float32Array;
  readonly gain: number;
}

export interface Part {
  readonly notes: readonly Note[];
  /** 1 is hard left, −1 hard right. */
  readonly position: number;
  readonly gainDb: number;
  /** The part's level in the room, relative to its direct sound. */
  readonly roomDb: number;
}

/** Em, Cmaj7, G, D, Em, Cmaj7, Am7, Bm7, as MIDI notes. */
const BARS = [
  { root: 40, strings: [52, 59, 64, 67], keys: [55, 59, 62, 66] },
  { root: 36, strings: [48, 55, 64, 67], keys: [55, 59, 60, 64] },
  { root: 43, strings: [55, 59, 62, 67], keys: [55, 59, 62, 69] },
  { root: 38, strings: [50, 57, 62, 66], keys: [54, 57, 62, 64] },
  { root: 40, strings: [52, 59, 64, 67], keys: [55, 59, 62, 66] },
  { root: 36, strings: [48, 55, 64, 67], keys: [55, 59, 60, 64] },
  { root: 33, strings: [45, 57, 60, 64], keys: [55, 60, 64, 69] },
  { root: 35, strings: [47, 54, 62, 66], keys: [54, 57, 62, 66] },
];

/** Beat, MIDI note, length in beats. */
// biome-ignore format: a line for each bar
const MELODY = [
  [0.5, 71, 0.5], [1, 76, 1], [2, 79, 1], [3, 78, 0.5], [3.5, 74, 0.5],
  [4, 76, 2.5], [7, 72, 0.5], [7.5, 74, 0.5],
  [8, 71, 1.5], [9.5, 74, 0.5], [10, 79, 1], [11, 81, 0.5], [11.5, 79, 0.5],
  [12, 78, 2],
  [16.5, 76, 0.5], [17, 79, 0.5], [17.5, 81, 0.5], [18, 83, 1.5], [19.5, 81, 0.5],
  [20, 79, 1], [21, 76, 1.75], [23, 79, 0.5], [23.5, 83, 0.5],
  [24, 81, 1.5], [25.5, 79, 0.5], [26, 76, 1], [27, 72, 1],
  [28, 74, 0.75], [28.75, 76, 0.25], [29, 71, 1.5],
];

const everyBar = (beats: readonly number[]): number[] => BARS.flatMap((_, bar) => beats.map((beat) => 4 * bar + beat));

function pitchedParts(random: Random): Part[] {
  const lead = MELODY.map(([beat, note, beats]) => ({
    beat,
    sound: flute(note, beats * BEAT_S + 0.05, random),
    gain: 1,
  }));
  const picking = BARS.flatMap(({ strings }, bar) =>
    [0, 2, 1, 3, 0, 2, 3, 1].map((string, step) => ({
      beat: 4 * bar + step / 2,
      sound: guitar(strings[string], Math.min(2, 4.3 - step / 2) * BEAT_S, random),
      gain: step % 2 ? 0.75 : 1,
    })),
  );
  const chords = BARS.flatMap(({ keys }, bar) =>
    [
      [0, 1.2],
      [1.5, 0.6],
      [2.5, 1.3],
    ].flatMap(([beat, beats]) =>
      keys.map((note) => ({ beat: 4 * bar + beat, sound: electricPiano(note, beats * BEAT_S), gain: 1 })),
    ),
  );
  const bass = BARS.flatMap(({ root }, bar) =>
    [
      [0, 0, 1.4],
      [1.5, 0, 0.9],
      [2.5, 7, 0.9],
      [3.5, 0, 0.45],
    ].map(([beat, interval, beats]) => ({
      beat: 4 * bar + beat,
      sound: damped(recording('bass_woodsy_c', root + interval - 36), beats * BEAT_S),
      gain: beat === 0 ? 1 : 0.8,
    })),
  );
  return [
    { notes: lead, position: 0, gainDb: -17.5, roomDb: -4 },
    { notes: picking, position: 0.85, gainDb: -15, roomDb: -5 },
    { notes: chords, position: -0.8, gainDb: -21.5, roomDb: -5 },
    { notes: bass, position: 0, gainDb: -12.5, roomDb: -30 },
  ];
}

function recordedParts(): Part[] {
  const part = (name: string, beats: number[], position: number, gainDb: number, roomDb: number): Part => {
    const sound = recording(name);
    return { notes: beats.map((beat) => ({ beat, sound, gain: beat % 1 ? 0.65 : 1 })), position, gainDb, roomDb };
  };
  const untilFill = (beats: number[]): number[] => everyBar(beats).filter((beat) => beat < 30.5);
  return [
    part('drum_bass_soft', everyBar([0, 1.5, 2]), 0, -6, -20),
    part('drum_snare_hard', untilFill([1, 3]), 0, -7, -3),
    part('drum_cymbal_closed', untilFill([0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5]), -0.5, -12, -8),
    part('drum_splash_soft', [0, 16], 0.55, -14, -3),
    part('drum_tom_hi_soft', [30.5, 30.75], -0.6, -7, -4),
    part('drum_tom_mid_soft', [31, 31.25], 0.1, -8, -4),
    part('drum_tom_lo_soft', [15.5, 31.5], 0.7, -7, -4),
    part('perc_snap', [6.5, 14.5, 15, 22.5], 1, -9, 0),
    part('guit_harmonics', [13.75], -1, -9, -2),
    part('guit_em9', [0, 16], 0.4, -15, -2),
  ].map((each) => ({ ...each, notes: each.notes.map((note) => ({ ...note, sound: damped(note.sound, 3.2, 0.1) })) }));
}

export function score(random: Random): Part[] {
  return [...pitchedParts(random), ...recordedParts()];
}
