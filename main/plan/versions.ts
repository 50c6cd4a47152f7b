/** The versions that an export can write beside its master. */
import { parseLayout } from '../../dsp/core/layout-text.ts';
import { type ChainPlan, isBinaural } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import { foldDownOfChain } from '../../dsp/stages/upmix/fold-down-of-chain.ts';
import type { OptionName } from './export-options.ts';

/** By the label in its file's name: the option that asks for it. */
export const VERSIONS = {
  'fold-down': 'alsoFoldDown',
  binaural: 'alsoBinaural',
} as const satisfies Record<string, OptionName>;
export type Version = keyof typeof VERSIONS;

/** What follows the master's chain. The fold-down is the one that the monitor plays. */
export function stagesForVersion(version: Version, master: ChainPlan): StageSpec[] {
  if (version === 'binaural') return isBinaural(master) ? [] : [{ type: 'binaural' }];
  if (master.output.speakers.length <= 2) return [];
  return [{ type: 'downmix', params: { gains: foldDownOfChain(master.stages, master.output, parseLayout('2.0')) } }];
}
