import { expect, test } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { Fft } from '../../../dsp/kernels/fft.ts';
import { whiteNoise } from '../../support/signals.ts';

test.for([32, 96, 480, 1920, 2048])('the FFT of %i points matches the definition, and inverts', (size) => {
  const arena = new Arena();
  const fft = new Fft(arena, size);
  const samples = arena.copyOf(whiteNoise(size, size, 0.1, 1));
  const spectrum = fft.createSpectrum(arena);
  fft.forward(samples.byteOffset, spectrum);
  for (let bin = 0; bin < fft.paddedBinCount; bin++) {
    const project = (wave) =>
      bin < fft.binCount ? samples.reduce((sum, x, n) => sum + x * wave((-2 * Math.PI * bin * n) / size), 0) : 0;
    expect(spectrum.re[bin]).toBeCloseTo(project(Math.cos), 4);
    expect(spectrum.im[bin]).toBeCloseTo(project(Math.sin), 4);
  }
  const back = arena.floats(size);
  fft.inverse(spectrum, back.byteOffset);
  for (let n = 0; n < size; n++) expect(back[n] / size).toBeCloseTo(samples[n], 6);
  arena.dispose();
});
