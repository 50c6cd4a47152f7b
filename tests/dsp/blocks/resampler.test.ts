import { expect, test } from 'vitest';
import { Resampler } from '../../../dsp/blocks/resampler.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { levelDb, nullDb } from '../../support/measure.ts';
import { between, sine } from '../../support/signals.ts';

function resample(signal, from, to, quality = 'master', speed = 1) {
  const arena = new Arena();
  const resampler = new Resampler(arena, 1, from, to, quality);
  resampler.setSpeed(speed);
  const input = arena.floats(signal.length + resampler.lookAheadFrames);
  const output = arena.floats(Math.ceil((input.length * to) / from) + 100);
  input.set(signal);
  let made = 0;
  for (let at = 0; at < input.length; at += 1777) {
    resampler.write([input], Math.min(1777, input.length - at), at);
    for (let count = 1; count > 0; made += count) count = resampler.read([output], 500, made);
  }
  const result = output.slice(0, made);
  arena.dispose();
  return result;
}

const middle = (signal, rate) => between(signal, 0.05, 0.15, rate);

test.for([
  [44100, 48000],
  [48000, 44100],
  [96000, 44100],
  [8000, 384000],
  [384000, 8000],
  [44101, 48000],
])('from %i to %i Hz, a tone is the same tone at the same time, and the length is kept', ([from, to]) => {
  for (const share of [0.02, 0.45]) {
    const toneHz = share * Math.min(from, to);
    const result = resample(sine(toneHz, 1, 0.9, from), from, to);
    expect(result).toHaveLength(to);
    expect(nullDb([middle(result, to)], [middle(sine(toneHz, 0.2, 0.9, to), to)])).toBeLessThan(-120);
  }
});

test.for([22060, 22500, 30000, 47000])('a tone at %i Hz leaves no alias at 44.1 kHz', (toneHz) => {
  expect(levelDb(middle(resample(sine(toneHz, 0.2, 1, 96000), 96000, 44100), 44100)) + 3).toBeLessThan(-125);
});

test('a trimmed speed shifts a tone by just that much', () => {
  const result = resample(sine(10000, 0.2), 48000, 48000, 'live', 1.0002);
  expect(nullDb([middle(result, 48000)], [middle(sine(10002, 0.2), 48000)])).toBeLessThan(-90);
});
