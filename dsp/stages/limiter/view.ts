export interface LimiterView {
  /** The deepest gain reduction since the last look, from 0 up. */
  readonly reductionDb: number;
}
