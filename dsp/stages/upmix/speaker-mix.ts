/** What one pair of inputs adds to one speaker, in the form in which the audio thread uses it. */
import type { Matrix } from '../../core/params.ts';
import { PAN_STEPS } from './direct-panning.ts';

/** Rounding dust would cost as much to mix as a real gain. */
export const withoutDust = (gain: number): number => (Math.abs(gain) < 1e-9 ? 0 : gain);

/** One element of the transient and the steady matrix. `column` counts among the pair's own. */
export interface MatrixTerm {
  readonly column: number;
  readonly transient: number;
  readonly steady: number;
}

export interface DirectGains {
  /** The gains of the two inputs, and the further gain of what they share. */
  readonly left: number;
  readonly right: number;
  readonly shared: number;
  /** By position: what a source needs beyond those three. `null` if nothing, as with no width and an exact fold-down. */
  readonly panCorrection: Float32Array | null;
}

export interface SpeakerMix {
  readonly speaker: number;
  readonly direct: DirectGains;
  /** The left input's diffuse part, then the right one's. */
  readonly diffuse: readonly MatrixTerm[];
  readonly decorrelated: readonly MatrixTerm[];
  /** The gains of the two decoded surrounds. */
  readonly decoded: readonly number[];
}

/** Splits one member's column of a pan table. Any other `member`, such as −1, gets no direct sound. */
export function directGains(panTable: Matrix, member: number): DirectGains {
  const gains = panTable.map((row) => row[member] ?? 0);
  const [left, right] = [gains[0], gains[PAN_STEPS]];
  const shared = 2 * gains[PAN_STEPS / 2] - left - right;
  const correction = gains.map((gain, step) => {
    const position = step / PAN_STEPS;
    return withoutDust(gain - left * (1 - position) - right * position - shared * Math.min(position, 1 - position));
  });
  return {
    left: withoutDust(left),
    right: withoutDust(right),
    shared: withoutDust(shared),
    panCorrection: correction.some(Boolean) ? Float32Array.from(correction) : null,
  };
}
