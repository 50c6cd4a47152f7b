/** Tells speech and other prominent sources from music, by the harmonics below 1.5 kHz. */
import { clamp, retentionPerStep } from '../../core/units.ts';
import { type Arena, clearPlanes, type Planes } from '../../kernels/arena.ts';
import { Fft, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { Resolution } from './resolution.ts';
import type { Separator } from './separator.ts';

const LOWEST_HZ = 95;
const HIGHEST_HZ = 1500;
/** Voices have next to nothing below this; kick drums and basses do. */
const BASS_HZ = 75;
/** The band in which `measureShares` works. */
const BOTTOM_HZ = 200;
const TOP_HZ = 8000;
const PITCH_RANGE_HZ = [65, 500] as const;
const COMB_FFT_SIZE = 512;
/** The comb's strength is about 0.2 in noise, 0.5 to 0.8 in a vowel, and 1.27 at most. */
const VOICED_COMB = 0.42;
/** A note's partials are still there after this time, and a voice's have moved. */
const STABILITY_LAG_S = 0.128;
const NOTE_STABILITY = 0.42;
/** Drums count as music when this share of the power is transient, and there are stable partials or bass too. */
const BEAT_ACTIVITY = 0.2;
const MUSIC_STABILITY = 0.25;
const BEAT_BASS_SHARE = 0.03;
/** The share of the power in the strongest partial, above which there is only one source. */
const SOLO_SHARE = 0.93;
/** Below this spectral flux, as a share of the power, the sound is a held tone, and also counts as one source. */
const HELD_CHANGE = 0.04;
const FEATURE_HALF_LIFE_S = 0.3;
/** Long enough to bridge the pause between two sentences. */
const HOLD_S = 1.5;
/** The hold timer rises this many times faster than real time during speech, and falls as fast during sustained notes. */
const HOLD_GAIN = 10;
const ATTACK_S = 0.04;
const RELEASE_S = 0.5;
const FORGET_MUSIC_S = 4;
/** −100 dBFS. */
const SILENT_POWER = 1e-10;

export class ProminenceDetector {
  /** 0 to 1: a voice or a lone tone has led within the last second or two. */
  prominence = 0;
  /** 0 to 1: the sound changes as music does, and no voice leads. It starts at 0, which widens least. */
  music = 0;
  /** This frame has the harmonics of one pitch. */
  isVoiced = false;
  private isSpeaking = false;
  private readonly resolution: Resolution;
  private readonly firstBin: number;
  private readonly endBin: number;
  private readonly fft: Fft;
  private readonly comb: Spectrum;
  /** A ring buffer of recent spectra, whitened to their peaks (towards 1) and valleys (towards −1). */
  private readonly whitened: Planes;
  /** The same ring, of powers. */
  private readonly powers: Planes;
  private readonly retention: number;
  private newest = 0;
  private lastComb = 0;
  private stability = 0;
  private voicedStability = 0;
  private soloShare = 0;
  private bassPower = 0;
  private power = 0;
  private activity = 0;
  private change = 0;
  private holdS = 0;
  /** Steps with sound, since the last silence. */
  private heardSteps = 0;

  constructor(arena: Arena, resolution: Resolution) {
    this.resolution = resolution;
    this.firstBin = Math.round(LOWEST_HZ / resolution.binHz);
    this.endBin = Math.round(HIGHEST_HZ / resolution.binHz);
    this.fft = new Fft(arena, COMB_FFT_SIZE);
    this.comb = this.fft.createSpectrum(arena);
    this.whitened = arena.planes(Math.round(STABILITY_LAG_S / resolution.stepS) + 1, COMB_FFT_SIZE);
    this.powers = arena.planes(
      this.whitened.rows.length,
      Math.min(resolution.paddedBins - 4, Math.round(TOP_HZ / resolution.binHz)),
    );
    this.retention = retentionPerStep(resolution.stepS, FEATURE_HALF_LIFE_S);
  }

  step(separator: Separator): void {
    const { stepS } = this.resolution;
    this.measureHarmonics(separator.power, separator.medianPower());
    this.measureShares(separator.power, separator.steadiness);
    const hasNotes = this.stability > NOTE_STABILITY;
    this.holdS = clamp(this.holdS + stepS * (this.isSpeaking ? HOLD_GAIN : hasNotes ? -HOLD_GAIN : -1), 0, HOLD_S);
    const isSolo = this.heardSteps > 0 && (this.soloShare > SOLO_SHARE || this.change < HELD_CHANGE);
    const hasProminentSource = this.holdS > 0 || isSolo;
    const hasBeat =
      this.activity > BEAT_ACTIVITY &&
      (this.stability > MUSIC_STABILITY || this.bassPower > BEAT_BASS_SHARE * this.power);
    const isMusic = hasNotes || hasBeat;
    this.prominence = clamp(this.prominence + stepS / (hasProminentSource ? ATTACK_S : -RELEASE_S), 0, 1);
    this.music = clamp(
      this.music + stepS / (hasProminentSource ? -ATTACK_S : isMusic ? RELEASE_S : -FORGET_MUSIC_S),
      0,
      1,
    );
  }

  reset(): void {
    clearPlanes(this.whitened);
    clearPlanes(this.powers);
    this.prominence = this.music = this.holdS = this.newest = this.lastComb = this.heardSteps = this.change = 0;
    this.stability = this.voicedStability = this.soloShare = this.bassPower = this.power = this.activity = 0;
    this.isSpeaking = this.isVoiced = false;
  }

  private measureHarmonics(power: Float32Array, median: Float32Array): void {
    const { firstBin, endBin, retention } = this;
    const { rows } = this.whitened;
    this.newest = (this.newest + 1) % rows.length;
    const peaks = rows[this.newest];
    this.flatten(power, median, peaks);

    // Evenly spaced harmonics make a peak in the whitened spectrum's cosine transform, at the pitch period.
    this.fft.forward(peaks.byteOffset, this.comb);
    const span = COMB_FFT_SIZE * this.resolution.binHz;
    let strongest = 0;
    for (let lag = Math.ceil(span / PITCH_RANGE_HZ[1]); lag < span / PITCH_RANGE_HZ[0]; lag++) {
      strongest = Math.max(strongest, (2 * this.comb.re[lag]) / (endBin - firstBin));
    }
    const isVoiced = Math.min(strongest, this.lastComb) > VOICED_COMB;
    this.isVoiced = isVoiced;
    this.lastComb = strongest;

    const now = peaks.byteOffset;
    const before = rows[(this.newest + 1) % rows.length].byteOffset;
    const norm = Math.sqrt(kernels.dot(now, now, endBin) * kernels.dot(before, before, endBin));
    const similarity = kernels.dot(now, before, endBin) / (norm + 1e-9);
    this.stability += (1 - retention) * (similarity - this.stability) + 1e-12;
    // A note's onset looks unstable too, so speech needs low stability in this frame and in both running averages.
    if (isVoiced) this.voicedStability += (1 - retention) * (similarity - this.voicedStability);
    this.isSpeaking = isVoiced && Math.max(similarity, this.stability, this.voicedStability) < NOTE_STABILITY;
  }

  private flatten(power: Float32Array, median: Float32Array, peaks: Float32Array): void {
    const { firstBin, endBin } = this;
    let sum = 0;
    for (let bin = firstBin; bin < endBin; bin++) {
      peaks[bin] = (power[bin] - median[bin]) / (power[bin] + median[bin]);
      sum += peaks[bin];
    }
    for (let bin = firstBin; bin < endBin; bin++) peaks[bin] -= sum / (endBin - firstBin);
  }

  private measureShares(power: Float32Array, steadiness: Float32Array): void {
    const { binHz } = this.resolution;
    const { rows } = this.powers;
    const before = rows[(this.newest + 1) % rows.length];
    const end = before.length;
    const start = Math.round(BOTTOM_HZ / binHz);
    kernels.copySamples(power.byteOffset, rows[this.newest].byteOffset, end);
    let bass = 0;
    let low = 0;
    for (let bin = 1; bin < start; bin++) {
      if (bin * binHz < BASS_HZ) bass += power[bin];
      low += power[bin];
    }
    let total = 0;
    let steady = 0;
    let partial = 0;
    let moved = 0;
    for (let bin = start; bin < end; bin++) {
      total += power[bin];
      moved += Math.abs(power[bin] - before[bin]);
      steady += power[bin] * steadiness[bin];
      partial = Math.max(partial, power[bin - 1] + power[bin] + power[bin + 1]);
    }
    const isSilent = total < SILENT_POWER;
    const rate = 1 - this.retention;
    this.heardSteps = isSilent ? 0 : this.heardSteps + 1;
    // A new sound starts these two averages afresh, once it has filled the ring.
    const freshRate = Math.max(rate, 1 / Math.max(1, this.heardSteps - rows.length - 1));
    this.soloShare += freshRate * (partial / (total + low) - this.soloShare);
    this.change += freshRate * (Math.min(1, moved / total) - this.change) + 1e-12;
    this.activity += rate * ((isSilent ? 0 : 1 - steady / total) - this.activity) + 1e-12;
    this.bassPower += rate * (bass - this.bassPower);
    this.power += rate * (total + low - this.power);
  }
}
