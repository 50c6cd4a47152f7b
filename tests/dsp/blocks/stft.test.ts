import { expect, test } from 'vitest';
import { Stft, usualStftShape } from '../../../dsp/blocks/stft.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { nullDb } from '../../support/measure.ts';
import { whiteNoise } from '../../support/signals.ts';

test.for([8000, 44100, 48000, 192000])('untouched spectra give the input back, one latency late, at %i Hz', (rate) => {
  const arena = new Arena();
  const stft = new Stft(arena, usualStftShape(rate), 1, 1, () => {
    stft.outputSpectra[0].re.set(stft.inputSpectra[0].re);
    stft.outputSpectra[0].im.set(stft.inputSpectra[0].im);
  });
  const input = arena.copyOf(whiteNoise(1, 0.3, 0.1, rate));
  const output = arena.floats(input.length);
  const delayed = arena.floats(input.length);
  for (let at = 0; at < input.length; at += 333) {
    stft.process([input.subarray(at)], [output.subarray(at)], Math.min(333, input.length - at), [delayed.subarray(at)]);
  }
  expect(delayed.subarray(stft.latencyFrames)).toEqual(input.subarray(0, -stft.latencyFrames));
  expect(nullDb([output], [delayed])).toBeLessThan(-125);
  arena.dispose();
});
