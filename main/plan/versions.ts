/** The versions that an export can write beside its master. */
import { parseLayout } from '../../dsp/core/layout-text.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { abilitiesOf, type PlannedStage } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import { foldDownOfChain } from '../../dsp/stages/upmix/fold-down-of-chain.ts';
import type { OptionName } from './export-options.ts';
import type { ProcessingPlan } from './processing.ts';

/** By the label in its file's name: the option that asks for it. */
export const VERSIONS = {
  'fold-down': 'alsoFoldDown',
  binaural: 'alsoBinaural',
} as const satisfies Record<string, OptionName>;
export type Version = keyof typeof VERSIONS;

/** The stage that folds the output of these stages down as the monitor does, if it is wider than stereo. */
function foldDownAfter(stages: readonly PlannedStage[], layout: Layout): StageSpec[] {
  if (layout.speakers.length <= 2) return [];
  return [{ type: 'downmix', params: { gains: foldDownOfChain(stages, layout, parseLayout('2.0')) } }];
}

/** The master's chain, changed to make the version. */
export function chainOfVersion(version: Version, { specs, stages, output }: ProcessingPlan): readonly StageSpec[] {
  const binaural = stages.find((stage) => stage.active && abilitiesOf(stage).isBinaural);
  if (version === 'binaural') return binaural ? specs : [...specs, { type: 'binaural' }];
  if (!binaural) return [...specs, ...foldDownAfter(stages, output)];
  // A fold-down is for speakers, so it takes the place of a master's binaural stage.
  const { index, input } = binaural;
  return [...specs.slice(0, index), ...foldDownAfter(stages.slice(0, index), input), ...specs.slice(index + 1)];
}
