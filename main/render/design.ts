import { type ChainDesign, designPlan } from '../../dsp/core/chain.ts';
import { STAGE_FILES } from '../files/stage-files.ts';
import type { ProcessingPlan } from '../plan/processing.ts';

/** The heavy set-up of a plan's stages, with the files on this machine. Playback and export both start from it. */
export function designProcessing(plan: ProcessingPlan, onStage?: (index: number) => void): Promise<ChainDesign> {
  const { sampleRate, frames } = plan.context.format;
  return designPlan(plan, { sampleRate, sourceFrames: frames, files: STAGE_FILES }, onStage);
}
