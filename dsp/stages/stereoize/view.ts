/** What `stereoize` is doing now. The arrays have an entry for each band. Levels are in dBFS, and stop at −120. */
export interface StereoizeView {
  readonly bandsHz: readonly number[];
  /** Voices, notes and hits, which stay in the centre. */
  readonly foregroundDb: readonly number[];
  readonly backgroundDb: readonly number[];
  /** The decorrelated sound in each output channel. */
  readonly addedDb: readonly number[];
  /** Whether the stage is at work: the input is mono, or `engage` is `always`. */
  readonly engaged: boolean;
  /** The fade between untouched (0) and at work (1). */
  readonly engagement: number;
  /** Of the input's channels, 0 to 1. */
  readonly inputCoherence: number;
  /** How clearly speech or another prominent source leads, 0 to 1. */
  readonly prominence: number;
  /** The predicted audibility of what is added and the value that the controller aims for, 0 to 1. */
  readonly audibility: number;
  readonly targetAudibility: number;
}
