/** Meter frames: about 30 a second while playing, timed to what is heard, and one after each change while stopped. */
import { z } from 'zod';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import type { HeadPose } from './tracker.ts';

/** The costlier measurements are made only while a view shows them. */
export const watchSchema = z.strictObject({
  spectrumInputs: z.array(z.int().min(0)).max(MAX_CHANNELS).default([]),
  spectrumOutputs: z.array(z.int().min(0)).max(MAX_CHANNELS).default([]),
  correlations: z.boolean().default(false),
  dialogue: z.boolean().default(false),
});
export type Watch = z.infer<typeof watchSchema>;

/** Spectra have this many bands, evenly spaced in log frequency, whose centres span the range. */
export const SPECTRUM_BANDS = 120;
export const SPECTRUM_RANGE_HZ = [20, 20_000] as const;

/** A signal that peaks below this counts as none. */
export const SILENT_DBFS = -100;

/** Linear, for each channel, over the audio since the frame before. */
export interface Levels {
  /** Text for `parseLayout`. */
  readonly layout: string;
  readonly peaks: readonly number[];
  readonly rms: readonly number[];
}

/** Levels in dB are `null` for silence. */
export interface MeterFrame {
  readonly positionS: number;
  readonly playing: boolean;
  /** Before and after the chain, lined up in time. */
  readonly input: Levels;
  readonly output: Levels;
  /** Of the chain's output, since the meters were reset. */
  readonly loudness: {
    readonly momentaryLufs: number | null;
    readonly shortTermLufs: number | null;
    readonly integratedLufs: number | null;
    readonly rangeLu: number | null;
    readonly truePeakDbtp: number | null;
  };
  /** The output's dialogue-gated loudness and its share of speech (0 to 1), while watched. */
  readonly dialogue: { readonly dialogueLufs: number | null; readonly speechShare: number } | null;
  /** The output folded down to the input's layout, less the input, relative to the input. */
  readonly foldDownNullDb: number | null;
  /** Of the output's stereo fold-down: −1 to 1, and up to 256 left and right pairs, interleaved. */
  readonly correlation: number | null;
  readonly goniometer: readonly number[];
  /** Between all output speakers, row by row, while watched. */
  readonly correlations: readonly number[] | null;
  /** Band levels in dBFS, floored at −140, in the order that `Watch` lists the channels. */
  readonly inputSpectra: readonly (readonly number[])[];
  readonly outputSpectra: readonly (readonly number[])[];
  /** What each stage's `inspect` gave, by its place in the chain. Each stage's `view.ts` has the type. */
  readonly stageViews: readonly (object | null)[];
  /** The same for the monitor's own stages, by type. */
  readonly monitorViews: Readonly<Record<string, object>>;
  /** Where the listener faces: the window's angles plus the tracker's. */
  readonly head: HeadPose;
  /** The gain that matches loudness, and how far the monitor's limiter is pulling down. */
  readonly matchGainDb: number;
  readonly limiterReductionDb: number;
  /** For how long the monitor has sent no signal to any output, leaving aside its volume and mute. */
  readonly monitorSilentS: number;
}
