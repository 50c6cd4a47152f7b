import { expect, test } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { Fft, nearestFftSize } from '../../../dsp/kernels/fft.ts';
import { whiteNoise } from '../../support/signals.ts';

test.for([32, 64, 96, 128, 160, 288, 480, 800, 1920, 2048])(
  'the FFT of %i points matches the definition, and inverts',
  (size) => {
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
  },
);

test('every size up to 20,000 puts a tone in its bin alone, and inverts', () => {
  for (const size of new Set(Array.from({ length: 625 }, (_, step) => nearestFftSize(32 * (step + 1))))) {
    const arena = new Arena();
    const fft = new Fft(arena, size);
    const bin = Math.floor(0.31 * size);
    const samples = arena.floats(size);
    for (let n = 0; n < size; n++) samples[n] = Math.sin((2 * Math.PI * bin * n) / size);
    const [spectrum, back] = [fft.createSpectrum(arena), arena.floats(size)];
    fft.forward(samples.byteOffset, spectrum);
    fft.inverse(spectrum, back.byteOffset);
    spectrum.im[bin] += size / 2;
    expect(spectrum.floats.reduce((most, x) => Math.max(most, Math.abs(x)), 0) / size).toBeLessThan(2e-7);
    expect(back.reduce((most, x, n) => Math.max(most, Math.abs(x / size - samples[n])), 0)).toBeLessThan(1e-6);
    arena.dispose();
  }
});

test('the inverse ignores the imaginary parts at 0 Hz and at half the rate, and leaves the spectrum as it was', () => {
  const arena = new Arena();
  const fft = new Fft(arena, 64);
  const [spectrum, samples] = [fft.createSpectrum(arena), arena.floats(64)];
  [spectrum.re[0], spectrum.im[0], spectrum.re[32], spectrum.im[32]] = [3, 5, 1, 7];
  const before = [...spectrum.floats];
  fft.inverse(spectrum, samples.byteOffset);
  expect([...samples]).toEqual(Array.from(samples, (_, n) => 3 + (-1) ** n));
  expect([...spectrum.floats]).toEqual(before);
  arena.dispose();
});
