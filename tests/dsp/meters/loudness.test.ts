/** The synthetic cases of EBU Tech 3341 and 3342, numbered as they are there. */
import { expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { LoudnessMeter } from '../../../dsp/meters/loudness.ts';
import { loudnessLufs } from '../../support/measure.ts';
import { pinkNoise, RATE, sine } from '../../support/signals.ts';

const OFF = Number.NEGATIVE_INFINITY;

/** Plays a 1 kHz tone in parts of [seconds, peak dBFS for all channels or for each], 20 ms at a time. */
function meterAfter(parts, { layout = '2.0', rate = RATE, afterStep = (_meter, _timeS) => {} } = {}) {
  const arena = new Arena();
  const { speakers } = parseLayout(layout);
  const meter = new LoudnessMeter(arena, rate, parseLayout(layout));
  const { rows } = arena.planes(speakers.length);
  let steps = 0;
  for (const [seconds, levels] of parts) {
    for (const [channel, row] of rows.entries())
      row.set(sine(1000, 0.02, 10 ** ((levels[channel] ?? levels) / 20), rate));
    for (let step = 0; step < Math.round(seconds * 50); step++) {
      meter.process(rows, rate / 50);
      afterStep(meter, ++steps / 50);
    }
  }
  arena.dispose();
  return meter;
}

const within = (actual, expected, tolerance) => expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance);
const repeat = (times, parts) => Array.from({ length: times }, () => parts).flat();

test.for([
  [-23, 48000],
  [-33, 48000],
  [-23, 44100],
  [-23, 96000],
])('3341 cases 1 and 2: %i dBFS at %i Hz', ([level, rate]) => {
  const meter = meterAfter([[20, level]], { rate });
  for (const reading of [meter.momentaryLufs, meter.shortTermLufs, meter.integratedLufs]) within(reading, level, 0.1);
});

test.for([
  [
    3,
    [
      [10, -36],
      [60, -23],
      [10, -36],
    ],
    '2.0',
  ],
  [
    4,
    [
      [10, -72],
      [10, -36],
      [60, -23],
      [10, -36],
      [10, -72],
    ],
    '2.0',
  ],
  [
    5,
    [
      [20, -26],
      [20.1, -20],
      [20, -26],
    ],
    '2.0',
  ],
  [6, [[20, [-28, -28, -24, -30, -30]]], '5.0'],
])('3341 case %i integrates to −23 LUFS', ([, parts, layout]) =>
  within(meterAfter(parts, { layout }).integratedLufs, -23, 0.1),
);

test('3341 cases 9 and 12: the windows are 3 s and 0.4 s long', () => {
  const steady = (key, fromS) => (meter, timeS) => timeS >= fromS && within(meter[key], -23, 0.1);
  meterAfter(
    repeat(5, [
      [1.34, -20],
      [1.66, -30],
    ]),
    { afterStep: steady('shortTermLufs', 3) },
  );
  meterAfter(
    repeat(25, [
      [0.18, -20],
      [0.22, -30],
    ]),
    { afterStep: steady('momentaryLufs', 1) },
  );
});

test('3341 cases 10, 11, 13 and 14: the maxima do not depend on where a burst begins', () => {
  for (let i = 0; i < 20; i++) {
    within(
      meterAfter([
        [i * 0.15, OFF],
        [3, -38 + i],
        [1, OFF],
      ]).maxShortTermLufs,
      -38 + i,
      0.1,
    );
    within(
      meterAfter([
        [i * 0.02, OFF],
        [0.4, -38 + i],
        [1, OFF],
      ]).maxMomentaryLufs,
      -38 + i,
      0.1,
    );
  }
});

test.for([
  [10, [-20, -30]],
  [5, [-20, -15]],
  [20, [-40, -20]],
  [15, [-50, -35, -20, -35, -50]],
])('3342: a range of %i LU', ([rangeLu, levels]) => {
  within(meterAfter(levels.map((level) => [20, level])).rangeLu, rangeLu, 0.1);
});

test('each speaker of 7.1.4 has its weight', () => {
  for (const [channel, { name }] of parseLayout('7.1.4').speakers.entries()) {
    const levels = Array.from({ length: 12 }, (_, other) => (other === channel ? -20 : OFF));
    const { integratedLufs } = meterAfter([[1, levels]], { layout: '7.1.4' });
    if (name === 'LFE') expect(integratedLufs).toBe(OFF);
    else within(integratedLufs, name === 'Ls' || name === 'Rs' ? -21.5 : -23, 0.05);
  }
});

test("noise reads as it does through the standard's printed filters", () => {
  const arena = new Arena();
  const noise = arena.copyOf(pinkNoise(1, 3));
  const meter = new LoudnessMeter(arena, RATE, parseLayout('1.0'));
  for (let at = 0; at < noise.length; at += 1000) meter.process([noise.subarray(at)], 1000);
  within(meter.shortTermLufs, loudnessLufs([noise]), 0.001);
  arena.dispose();
});
