/** What `decode=ltrt` changes in the design: the fold-down, and the speakers that the two surrounds return to. */
import { foldDownMatrix } from '../../core/fold-down.ts';
import { isElevated, type Layout, sideOf } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import { isEncodedAsSurround, ltRtGains, OTHER_SIDE, OWN_SIDE } from '../downmix/gains.ts';
import type { UpmixValues } from './params.ts';

const SURROUND_DEG = 110;

/** The speakers for the left and the right surround, which may be one rear speaker. Empty if the layout lacks either. */
export function surroundSpeakers({ speakers }: Layout): number[] {
  const offDeg = (index: number): number => Math.abs(Math.abs(speakers[index].azimuthDeg) - SURROUND_DEG);
  const found = [1, -1].flatMap((side) =>
    [...speakers.keys()]
      .filter((index) => isEncodedAsSurround(speakers[index]) && !isElevated(speakers[index]))
      .filter((index) => sideOf(speakers[index]) !== -side)
      .sort((a, b) => offDeg(a) - offDeg(b))
      .slice(0, 1),
  );
  return found.length === 2 ? found : [];
}

export const isDecoding = ({ decode }: Pick<UpmixValues, 'decode'>, input: Layout, output: Layout): boolean =>
  decode === 'ltrt' && input.name === '2.0' && surroundSpeakers(output).length > 0;

/** A plain fold-down as a matrix encoding without the 90° shift, which a decoder does not undo. */
export function encodingOf(fold: Matrix, output: Layout): Matrix {
  const { direct, shifted } = ltRtGains(fold, output);
  return direct.map((row, side) => row.map((gain, speaker) => gain + shifted[side][speaker]));
}

/** The fold-down that the upmix makes exact, unless `foldGains` replaces it. */
export function usualFoldDown(values: UpmixValues, input: Layout, output: Layout): Matrix {
  const fold = foldDownMatrix(output, input, values);
  return isDecoding(values, input, output) ? encodingOf(fold, output) : fold;
}

/** The gain at which a speaker with these two fold-down gains best gives back a decoded surround (0 left, 1 right). */
export function decodedGain(side: number, toLeft: number, toRight: number): number {
  const [inLeft, inRight] = side === 0 ? [OWN_SIDE, OTHER_SIDE] : [OTHER_SIDE, OWN_SIDE];
  return (inRight * toRight - inLeft * toLeft) / (toLeft ** 2 + toRight ** 2);
}
