export interface UnreadLine {
  /** From 1. */
  readonly line: number;
  readonly text: string;
  readonly reason: string;
}

interface EqCurve {
  /** The speakers that get this curve. */
  readonly channels: readonly string[];
  /** At each of `frequenciesHz`, preamp included. */
  readonly gainsDb: readonly number[];
  readonly preampDb: number;
}

/** It does not change while the stage runs. */
export interface EqView {
  /** Evenly spaced in octaves. */
  readonly frequenciesHz: readonly number[];
  /** One, unless the file treats channels differently. */
  readonly curves: readonly EqCurve[];
  readonly filterCount: number;
  readonly graphicPointCount: number;
  readonly unreadLines: readonly UnreadLine[];
}
