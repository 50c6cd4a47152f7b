export interface CueDecodeView {
  /** `live` cues come from the stage before. */
  readonly origin: 'live' | 'file';
  readonly frequenciesHz: readonly number[];
  /** For each band, the share of the power that the cues now give to L, R, C, Ls and Rs. They add up to 1. */
  readonly shares: readonly (readonly number[])[];
}
