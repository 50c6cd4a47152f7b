/** Diffuse-field equalisation: one filter for both ears, so the differences between them stay as measured. */
import type { Arena } from '../../kernels/arena.ts';
import { Fft, nearestFftSize, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import { fftSizeFrom } from '../convolver.ts';
import type { FieldResponse } from './analysis.ts';
import { fadeOut } from './hrtf.ts';

const ANALYSIS_S = 0.0464;
/** The filter's reach before and after its main tap. */
const REACH_S = 0.0115;
const SMOOTHING_OCTAVES = 1 / 6;
/** Relative to the gain at 500 to 2000 Hz. More boost would mostly raise measurement noise. */
const MAX_BOOST = 10 ** (15 / 20);
/** The measurement loudspeaker rolls off above this, so the filter's gain is held from here up. */
const HIGHEST_HZ = 17_000;
/** Below this, the phase that all directions share comes from the measuring speaker and not from the head. */
const BASS_PHASE_HZ = 1000;

function meanPower(arena: Arena, fft: Fft, field: readonly FieldResponse[], gain: number): Float32Array {
  const spectrum = fft.createSpectrum(arena);
  const power = arena.floats(fft.paddedBinCount);
  const piece = arena.floats(fft.size);
  for (const { samples } of field) {
    for (let at = 0; at < samples.length; at += fft.size) {
      piece.fill(0).set(samples.subarray(at, at + fft.size));
      kernels.scale(piece.byteOffset, piece.byteOffset, fft.size, gain / Math.sqrt(field.length));
      fft.forward(piece.byteOffset, spectrum);
      kernels.addProduct(spectrum.re.byteOffset, spectrum.re.byteOffset, power.byteOffset, fft.binCount);
      kernels.addProduct(spectrum.im.byteOffset, spectrum.im.byteOffset, power.byteOffset, fft.binCount);
    }
  }
  return power;
}

/** The spectrum of the responses' sum, with each onset at time 0. */
function commonSpectrum(arena: Arena, fft: Fft, field: readonly FieldResponse[], gain: number): Spectrum {
  const sum = arena.floats(fft.size);
  const piece = arena.floats(fft.size);
  for (const { samples, onsetFrames } of field) {
    const onset = Math.max(0, Math.round(onsetFrames));
    const before = samples.subarray(Math.max(0, onset - fft.size / 4), onset);
    piece.fill(0).set(samples.subarray(onset, onset + fft.size / 2));
    piece.set(before, fft.size - before.length);
    kernels.addScaled(piece.byteOffset, sum.byteOffset, fft.size, gain);
  }
  const spectrum = fft.createSpectrum(arena);
  fft.forward(sum.byteOffset, spectrum);
  return spectrum;
}

/** The logarithm of the minimum-phase filter that brings this power to 1: its phase is in `im`. */
function logInverse(arena: Arena, fft: Fft, power: Float32Array, binOf: (hz: number) => number): Spectrum {
  const gainOver = (low: number, high: number): number => {
    let sum = 1e-20;
    for (let bin = low; bin <= high; bin++) sum += power[bin];
    return Math.sqrt((high - low + 1) / sum);
  };
  const maximum = MAX_BOOST * gainOver(binOf(500), binOf(2000));
  const ratio = 2 ** (SMOOTHING_OCTAVES / 2);
  const highest = binOf(HIGHEST_HZ);
  const spectrum = fft.createSpectrum(arena);
  for (let bin = 0; bin < fft.binCount; bin++) {
    const gain = gainOver(Math.round(bin / ratio), Math.round(Math.min(bin, highest) * ratio));
    spectrum.re[bin] = bin > highest ? spectrum.re[highest] : Math.log(Math.min(maximum, gain)) / fft.size;
  }
  // Folding the cepstrum onto positive times gives the minimum phase.
  const cepstrum = arena.floats(fft.size);
  fft.inverse(spectrum, cepstrum.byteOffset);
  kernels.scale(cepstrum.byteOffset + 4, cepstrum.byteOffset + 4, fft.size / 2 - 1, 2);
  cepstrum.fill(0, fft.size / 2 + 1);
  fft.forward(cepstrum.byteOffset, spectrum);
  return spectrum;
}

/**
 * Adds to `phase` what gives the common response positive polarity, and linear phase below `topBin`.
 * The measurement loudspeaker's bass roll-off rings for longer than the HRIR itself; without it they can be truncated.
 */
function lineariseBassPhase(phase: Float32Array, common: Spectrum, topBin: number): void {
  const commonPhase = (bin: number): number => Math.atan2(common.im[bin], common.re[bin]);
  const atTop = phase[topBin] + commonPhase(topBin);
  const halfTurns = Math.PI * Math.round(atTop / Math.PI);
  for (let bin = 0; bin < phase.length; bin++) {
    phase[bin] = bin < topBin ? ((atTop - halfTurns) * bin) / topBin - commonPhase(bin) : phase[bin] - halfTurns;
  }
}

export interface DiffuseFieldEqSetup {
  readonly sampleRate: number;
  /** The length of the responses. */
  readonly frames: number;
  /** Responses whose directions cover the sphere evenly. */
  readonly field: readonly FieldResponse[];
  /** Brings the responses near to full scale. */
  readonly gain: number;
  readonly linearisesBassPhase: boolean;
}

/** Makes the mean power over all directions 1 at every frequency. */
export class DiffuseFieldEq {
  readonly delayFrames: number;
  /** The length of an equalised response. */
  readonly frames: number;
  private readonly fft: Fft;
  private readonly filter: Spectrum;
  private readonly work: Spectrum;

  constructor(arena: Arena, { sampleRate, frames, field, gain, linearisesBassPhase }: DiffuseFieldEqSetup) {
    const fft = new Fft(arena, nearestFftSize(ANALYSIS_S * sampleRate));
    const binOf = (hz: number): number => Math.round((Math.min(hz, 0.45 * sampleRate) * fft.size) / sampleRate);
    const spectrum = logInverse(arena, fft, meanPower(arena, fft, field, gain), binOf);
    if (linearisesBassPhase)
      lineariseBassPhase(spectrum.im, commonSpectrum(arena, fft, field, gain), binOf(BASS_PHASE_HZ));
    for (let bin = 0; bin < fft.binCount; bin++) {
      const magnitude = Math.exp(spectrum.re[bin]) / fft.size;
      spectrum.re[bin] = magnitude * Math.cos(spectrum.im[bin]);
      spectrum.im[bin] = magnitude * Math.sin(spectrum.im[bin]);
    }
    const circular = arena.floats(fft.size);
    fft.inverse(spectrum, circular.byteOffset);

    const reach = Math.round(REACH_S * sampleRate);
    this.delayFrames = reach;
    this.frames = fftSizeFrom(frames + 2 * reach);
    this.fft = new Fft(arena, this.frames);
    const taps = arena.floats(this.frames);
    for (let tap = -reach; tap < reach; tap++) {
      const weight = (fadeOut(Math.abs(tap), 0.7 * reach, reach) * gain) / this.frames;
      taps[tap + reach] = weight * circular[(tap + fft.size) % fft.size];
    }
    this.filter = this.fft.createSpectrum(arena);
    this.work = this.fft.createSpectrum(arena);
    this.fft.forward(taps.byteOffset, this.filter);
  }

  /** `target` comes from an `Arena`, and is `frames` long. */
  apply(response: Float32Array, target: Float32Array): void {
    const { fft, work, filter } = this;
    target.set(response);
    target.fill(0, response.length);
    fft.forward(target.byteOffset, work);
    kernels.multiplySpectra(work.pointer, filter.pointer, work.pointer, fft.paddedBinCount, 0);
    fft.inverse(work, target.byteOffset);
  }
}
