/** The response and geometry of `widen`. The arrays have an entry for each of `frequenciesHz`. */
export interface WidenView {
  readonly frequenciesHz: readonly number[];
  /** The gain of the filters on the channels' sum and on their difference. */
  readonly sumDb: readonly number[];
  readonly differenceDb: readonly number[];
  /** Between the output channels for a centred source, −1 to 1, over a third of an octave. */
  readonly correlation: readonly number[];
  /** Left ear over right ear for a hard-left source on the real speakers, without the stage and with it. */
  readonly plainEarDifferenceDb: readonly number[];
  readonly earDifferenceDb: readonly number[];
  readonly spacingCm: number;
  /** From the head to the point midway between the speakers. */
  readonly distanceCm: number;
  /** The azimuth of the left speaker, real and virtual. The virtual one is `null` when `virtualize` is off. */
  readonly speakerDeg: number;
  readonly virtualDeg: number | null;
}
