import { DEFAULT_FOLD_DOWN, type FoldDownLevels, foldDownMatrix } from '../../core/fold-down.ts';
import type { Layout } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { PlannedStage } from '../../core/plan.ts';
import { usualFoldDown } from './matrix-encoding.ts';
import type { UpmixValues } from './params.ts';

/**
 * The matrix that takes a chain's output layout `from` down to `to`, with the coefficients of the chain's last
 * upmix, or else the default ones.
 */
export function foldDownOfChain(stages: readonly PlannedStage[], from: Layout, to: Layout): Matrix {
  const upmix = stages.findLast((stage) => stage.active && stage.type === 'upmix');
  const values = upmix?.values as UpmixValues | undefined;
  if (values && upmix?.output.name === from.name && upmix.input.name === to.name)
    return values.foldGains ?? usualFoldDown(values, to, from);
  return foldDownMatrix(from, to, (values as FoldDownLevels | undefined) ?? DEFAULT_FOLD_DOWN);
}
