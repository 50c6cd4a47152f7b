/** Tells speech and other prominent sources from music, by the harmonics below 1.5 kHz. */
import { clamp, retentionPerStep } from '../../core/units.ts';
import { type Arena, clearPlanes, type Planes } from '../../kernels/arena.ts';
import { Fft, type Spectrum } from '../../kernels/fft.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { Grid } from './grid.ts';
import type { Separator } from './separator.ts';

const LOWEST_HZ = 95;
const HIGHEST_HZ = 1500;
/** Voices have next to nothing below this; kick drums and basses do. */
const BASS_HZ = 75;
/** The shares of power are taken between these. */
const BOTTOM_HZ = 200;
const TOP_HZ = 8000;
const PITCH_RANGE_HZ = [65, 500] as const;
const COMB_FFT_SIZE = 512;
/** The comb's strength is about 0.2 in noise, 0.5 to 0.8 in a vowel, and 1.27 at most. */
const VOICED_COMB = 0.42;
/** A note's partials are still there after this time, and a voice's have moved. */
const STABILITY_LAG_S = 0.128;
const NOTE_STABILITY = 0.42;
/** Drums count as music when this much of the power is transient, and they have some ring or some bass. */
const BEAT_ACTIVITY = 0.2;
const MUSIC_STABILITY = 0.25;
const BEAT_BASS_SHARE = 0.03;
/** The share of the power in the strongest partial, above which there is only one source. */
const SOLO_SHARE = 0.93;
/** So there is when less than this share of the spectrum changes from one moment to the next: a held tone. */
const HELD_CHANGE = 0.04;
const FEATURE_HALF_LIFE_S = 0.3;
/** Long enough to bridge the pause between two sentences. */
const HOLD_S = 1.5;
/** A moment of speech adds this many moments to the hold, and one of sustained notes takes as many away. */
const HOLD_GAIN = 10;
const ATTACK_S = 0.04;
const RELEASE_S = 0.5;
const FORGET_MUSIC_S = 4;
/** −100 dBFS. */
const SILENT_POWER = 1e-10;

export class ProminenceDetector {
  /** 0 to 1: a voice or a lone tone has led within the last second or two. */
  prominence = 0;
  /** 0 to 1: the sound changes as music does, and no voice leads. It starts at 0, which is the cautious side. */
  music = 0;
  /** This frame has the harmonics of one pitch. */
  isVoiced = false;
  private isSpeaking = false;
  private readonly grid: Grid;
  private readonly firstBin: number;
  private readonly endBin: number;
  private readonly fft: Fft;
  private readonly comb: Spectrum;
  /** A ring of recent spectra, flattened to their peaks (towards 1) and valleys (towards −1). */
  private readonly ripples: Planes;
  /** The same ring, of powers. */
  private readonly powers: Planes;
  private readonly keep: number;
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

  constructor(arena: Arena, grid: Grid) {
    this.grid = grid;
    this.firstBin = Math.round(LOWEST_HZ / grid.binHz);
    this.endBin = Math.round(HIGHEST_HZ / grid.binHz);
    this.fft = new Fft(arena, COMB_FFT_SIZE);
    this.comb = this.fft.createSpectrum(arena);
    this.ripples = arena.planes(Math.round(STABILITY_LAG_S / grid.stepS) + 1, COMB_FFT_SIZE);
    this.powers = arena.planes(
      this.ripples.rows.length,
      Math.min(grid.paddedBins - 4, Math.round(TOP_HZ / grid.binHz)),
    );
    this.keep = retentionPerStep(grid.stepS, FEATURE_HALF_LIFE_S);
  }

  step(separator: Separator): void {
    const { stepS } = this.grid;
    this.measureHarmonics(separator.power, separator.medianPower());
    this.measureShares(separator.power, separator.steadiness);
    const hasNotes = this.stability > NOTE_STABILITY;
    this.holdS = clamp(this.holdS + stepS * (this.isSpeaking ? HOLD_GAIN : hasNotes ? -HOLD_GAIN : -1), 0, HOLD_S);
    const isSolo = this.heardSteps > 0 && (this.soloShare > SOLO_SHARE || this.change < HELD_CHANGE);
    const isLed = this.holdS > 0 || isSolo;
    const hasBeat =
      this.activity > BEAT_ACTIVITY &&
      (this.stability > MUSIC_STABILITY || this.bassPower > BEAT_BASS_SHARE * this.power);
    const isMusic = hasNotes || hasBeat;
    this.prominence = clamp(this.prominence + stepS / (isLed ? ATTACK_S : -RELEASE_S), 0, 1);
    this.music = clamp(this.music + stepS / (isLed ? -ATTACK_S : isMusic ? RELEASE_S : -FORGET_MUSIC_S), 0, 1);
  }

  reset(): void {
    clearPlanes(this.ripples);
    clearPlanes(this.powers);
    this.prominence = this.music = this.holdS = this.newest = this.lastComb = this.heardSteps = this.change = 0;
    this.stability = this.voicedStability = this.soloShare = this.bassPower = this.power = this.activity = 0;
    this.isSpeaking = this.isVoiced = false;
  }

  private measureHarmonics(power: Float32Array, median: Float32Array): void {
    const { firstBin, endBin, keep } = this;
    const { rows } = this.ripples;
    this.newest = (this.newest + 1) % rows.length;
    const ripple = rows[this.newest];
    this.flatten(power, median, ripple);

    // Evenly spaced harmonics make a peak in the ripple's cosine transform, at the pitch period.
    this.fft.forward(ripple.byteOffset, this.comb);
    const span = COMB_FFT_SIZE * this.grid.binHz;
    let strongest = 0;
    for (let lag = Math.ceil(span / PITCH_RANGE_HZ[1]); lag < span / PITCH_RANGE_HZ[0]; lag++) {
      strongest = Math.max(strongest, (2 * this.comb.re[lag]) / (endBin - firstBin));
    }
    const isVoiced = Math.min(strongest, this.lastComb) > VOICED_COMB;
    this.isVoiced = isVoiced;
    this.lastComb = strongest;

    const now = ripple.byteOffset;
    const before = rows[(this.newest + 1) % rows.length].byteOffset;
    const norm = Math.sqrt(kernels.dot(now, now, endBin) * kernels.dot(before, before, endBin));
    const likeness = kernels.dot(now, before, endBin) / (norm + 1e-9);
    this.stability += (1 - keep) * (likeness - this.stability) + 1e-12;
    // Every note is new for a moment, so a voiced frame is judged together with the others and with what came before.
    if (isVoiced) this.voicedStability += (1 - keep) * (likeness - this.voicedStability);
    this.isSpeaking = isVoiced && Math.max(likeness, this.stability, this.voicedStability) < NOTE_STABILITY;
  }

  private flatten(power: Float32Array, median: Float32Array, ripple: Float32Array): void {
    const { firstBin, endBin } = this;
    let sum = 0;
    for (let bin = firstBin; bin < endBin; bin++) {
      ripple[bin] = (power[bin] - median[bin]) / (power[bin] + median[bin]);
      sum += ripple[bin];
    }
    for (let bin = firstBin; bin < endBin; bin++) ripple[bin] -= sum / (endBin - firstBin);
  }

  private measureShares(power: Float32Array, steadiness: Float32Array): void {
    const { binHz } = this.grid;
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
    const rate = 1 - this.keep;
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
