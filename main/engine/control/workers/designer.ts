/** The heavy set-up of stages, away from the audio thread. */
import { loadSpeechWeights } from '../../../../dsp/blocks/speech/weights.ts';
import type { ChainDesign } from '../../../../dsp/core/chain.ts';
import { messageOf } from '../../../../dsp/core/errors.ts';
import { findStage, type PlannedStage } from '../../../../dsp/core/plan.ts';
import type { ProcessingPlan } from '../../../plan/processing.ts';
import { designProcessing } from '../../../render/design.ts';

type Designed = { readonly design: ChainDesign } | { readonly stageIndex: number; readonly message: string };

export const designer = {
  /** The design, or else the first stage that fails and why. */
  async design(plan: ProcessingPlan): Promise<Designed> {
    let stageIndex = 0;
    try {
      return {
        design: await designProcessing(plan, (index) => {
          stageIndex = index;
        }),
      };
    } catch (error) {
      return { stageIndex, message: messageOf(error) };
    }
  },

  async designUpdate({ type, values, input, output }: PlannedStage, sampleRate: number): Promise<unknown> {
    return (await findStage(type).load()).designUpdate?.(values, { sampleRate, input, output });
  },

  loadSpeechWeights,
};

export type Designer = typeof designer;
