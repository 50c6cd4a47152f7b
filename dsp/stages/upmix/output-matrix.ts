/** The matrix after the synthesis. It passes unpaired inputs on, and makes the fold-down exact. */
import { Matrix as DenseMatrix, pseudoInverse } from 'ml-matrix';
import { foldDownMatrix } from '../../core/fold-down.ts';
import { isLfe } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext } from '../../core/stage.ts';
import type { UpmixValues } from './params.ts';
import type { Routing } from './routing.ts';
import { withoutDust } from './speaker-mix.ts';

/** A correction that needs more gain than this (18 dB) would be louder than the music. */
const MOST_CORRECTION_GAIN = 8;

/** R, with E·R = I for the inputs that have homes, using those speakers alone. `null` if there is none. */
function correctionOf(fold: Matrix, homes: Routing['homes']): DenseMatrix | null {
  const speakers = new Set(homes.flat());
  const own = new DenseMatrix(
    fold.map((row, input) => row.map((gain, speaker) => (homes[input].length > 0 && speakers.has(speaker) ? gain : 0))),
  );
  const correction = pseudoInverse(own, 1e-9);
  const error = own.mmul(correction).sub(DenseMatrix.diag(homes.map((home) => Math.min(1, home.length))));
  return error.norm() < 1e-6 && DenseMatrix.abs(correction).max() <= MOST_CORRECTION_GAIN ? correction : null;
}

/**
 * A row for each output speaker; columns for the synthesised speakers y, then the inputs x. In exact mode it is
 * y + R·(x − E·y), so the input's own speakers drop out of y, and need not be synthesised at all.
 */
export function designOutputMatrix(
  routing: Routing,
  fold: Matrix,
  values: UpmixValues,
  { input, output, warn }: DesignContext,
): number[][] {
  const exact = values.foldDown === 'exact' ? correctionOf(fold, routing.homes) : null;
  if (values.foldDown === 'exact' && !exact) {
    warn(
      "The upmix's fold-down cannot be exact, because its coefficients all but lose one of the input's own speakers; raise them.",
    );
  }
  const correction =
    exact ??
    correctionOf(foldDownMatrix(output, input), routing.homes) ??
    DenseMatrix.zeros(output.speakers.length, input.speakers.length);
  const fromSpeakers = DenseMatrix.eye(output.speakers.length);
  if (exact) fromSpeakers.sub(exact.mmul(new DenseMatrix(fold as number[][])));
  else for (const channel of routing.pairs.flatMap((pair) => pair.inputs)) correction.mulColumn(channel, 0);

  const foldedIn = new DenseMatrix(foldDownMatrix(input, output));
  for (const [channel, speaker] of input.speakers.entries()) {
    if (routing.homes[channel].length > 0) continue;
    correction.setColumn(channel, foldedIn.getColumn(channel));
    const fate = isLfe(speaker) ? 'dropped' : 'folded into its neighbours';
    warn(`The upmix's layout has no speaker for ${speaker.name}, which is ${fate}; a fold-down cannot bring it back.`);
  }
  return output.speakers.map((_, speaker) =>
    [...fromSpeakers.getRow(speaker), ...correction.getRow(speaker)].map(withoutDust),
  );
}
