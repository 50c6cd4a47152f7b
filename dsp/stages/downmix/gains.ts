/** The coefficients of `downmix`. Pure, so that the window can show them. */
import { DEFAULT_FOLD_DOWN, type FoldDownLevels, foldDownMatrix } from '../../core/fold-down.ts';
import { isLfe, type Layout, layoutLabel, type Speaker } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import { StageFitError } from '../../core/stage.ts';

/** A surround's share in its own side and in the other: a decoder steers by their 4.8 dB difference. */
export const OWN_SIDE = Math.sqrt(3) / 2;
export const OTHER_SIDE = 1 / 2;

/** Refuses a matrix that lacks a row for each output or a column for each input. */
export function checkMatrixFits(type: string, key: string, matrix: Matrix | null, from: Layout, to: Layout): void {
  const [rows, columns] = [to.speakers.length, from.speakers.length];
  if (matrix === null || (matrix.length === rows && matrix[0].length === columns)) return;
  throw new StageFitError(
    `Stage ${type}, parameter ${key}: it has ${matrix.length} × ${matrix[0].length} gains, and ${layoutLabel(from)} to ${layoutLabel(to)} needs ${rows} × ${columns}; give a row for each output with a gain for each input.`,
    { kind: 'setParams', label: 'Reset the gains', params: { [key]: null } },
  );
}

/** The user's own gains, or else the fold-down at the given levels. */
export function downmixGains(values: FoldDownLevels & { gains: Matrix | null }, from: Layout, to: Layout): Matrix {
  return values.gains ?? foldDownMatrix(from, to, values);
}

/** It makes fewer channels by adding alone. A negative gain is meant to cancel. */
export function isPlainFoldDown(gains: Matrix): boolean {
  return gains.length < gains[0].length && gains.flat().every((gain) => gain >= 0);
}

const FOLDED_CHANNELS: Readonly<Record<keyof FoldDownLevels, string>> = {
  centreDb: 'centre into left and right',
  surroundDb: 'surround into the front',
  heightDb: 'height down to ear level',
  lfeDb: 'LFE into the other speakers',
};

/** The levels that no coefficient of this fold-down depends on, each with the reason. */
export function unusedFoldDownLevels(from: Layout, to: Layout): Record<string, string> {
  const usual = String(foldDownMatrix(from, to));
  return Object.fromEntries(
    Object.entries(FOLDED_CHANNELS)
      .filter(([key]) => String(foldDownMatrix(from, to, { ...DEFAULT_FOLD_DOWN, [key]: -20 })) === usual)
      .map(([key, channels]) => [key, `${layoutLabel(from)} to ${layoutLabel(to)} folds no ${channels}`]),
  );
}

export interface LtRtGains {
  readonly direct: number[][];
  /** These pass a phase lead of 90°. */
  readonly shifted: number[][];
}

export const isEncodedAsSurround = (speaker: Speaker): boolean => !isLfe(speaker) && Math.abs(speaker.azimuthDeg) >= 80;

/** Turns a fold-down to stereo into a matrix encoding, in which every speaker keeps its power. */
export function ltRtGains([left, right]: Matrix, from: Layout): LtRtGains {
  const isSurround = from.speakers.map(isEncodedAsSurround);
  const pairs = isSurround.map((encoded, column) => {
    const lt = -(OWN_SIDE * left[column] + OTHER_SIDE * right[column]);
    const rt = OTHER_SIDE * left[column] + OWN_SIDE * right[column];
    const scale = encoded ? Math.hypot(left[column], right[column]) / (Math.hypot(lt, rt) || 1) : 0;
    return scale === 0 ? [0, 0] : [lt * scale, rt * scale];
  });
  return {
    direct: [left, right].map((row) => row.map((gain, column) => (isSurround[column] ? 0 : gain))),
    shifted: [0, 1].map((side) => pairs.map((pair) => pair[side])),
  };
}
