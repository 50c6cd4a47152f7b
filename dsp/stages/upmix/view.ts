import type { Matrix } from '../../core/params.ts';

/** One left/right pair of inputs, band by band. Powers are mean squares, both channels together. */
export interface UpmixPairView {
  /** `L/R`. */
  readonly name: string;
  readonly directPower: readonly number[];
  readonly diffusePower: readonly number[];
  /** Where the direct sound is placed among the output speakers. */
  readonly azimuthDeg: readonly number[];
  /** The onset control, 0 to 1. */
  readonly onset: readonly number[];
}

/** `pairs` and `columns` are empty when the input passes untouched. */
export interface UpmixView {
  readonly bandsHz: readonly number[];
  readonly pairs: readonly UpmixPairView[];
  /** Mean squares for each output speaker, from the split. Channels that only pass through (C, LFE) are left out. */
  readonly speakerDirectPower: readonly number[];
  readonly speakerDiffusePower: readonly number[];
  /** The onset control over all bands, weighted by their diffuse power. */
  readonly onset: number;
  /** What the next three matrices mix: the inputs' diffuse parts (`L`), then the decorrelated signals (`~Ls`). */
  readonly columns: readonly string[];
  /** A row for each output speaker. `steadyGains` and `transientGains` replace the first two. */
  readonly steady: Matrix;
  readonly transient: Matrix;
  /** The mix of the two at the present `onset`. */
  readonly blend: Matrix;
  /** The fold-down: a row for each input, a column for each output speaker. `foldGains` replaces it. */
  readonly fold: Matrix;
}
