import { type ChainDesign, designPlan } from '../../../dsp/core/chain.ts';
import { messageOf } from '../../../dsp/core/errors.ts';
import { planSoundChain } from '../../../dsp/core/plan.ts';
import type { StageSpec } from '../../../dsp/core/stage.ts';
import { STAGE_FILES } from '../../files/stage-files.ts';
import type { SourceFormat } from '../sources/feed.ts';

export type Designed = { readonly design: ChainDesign } | { readonly stageIndex: number; readonly message: string };

/** The chain's heavy set-up, or else the first stage that fails and why. */
export async function design(specs: readonly StageSpec[], format: SourceFormat): Promise<Designed> {
  const setup = {
    sampleRate: format.sampleRate,
    layout: format.layout,
    sourceFrames: format.frames,
    files: STAGE_FILES,
  };
  try {
    return { design: await designPlan(planSoundChain(specs, format.layout), setup) };
  } catch (error) {
    const stageIndex = specs.findLastIndex((spec) => !spec.bypass);
    if (stageIndex < 0) throw error;
    const earlier = await design(specs.slice(0, stageIndex), format);
    return 'design' in earlier ? { stageIndex, message: messageOf(error) } : earlier;
  }
}
