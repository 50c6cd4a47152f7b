import { followsSource } from '../../../../dsp/core/plan.ts';
import type { Playback } from '../../../api/schemas/engine.ts';
import type { ProcessingPlan } from '../../../plan/processing.ts';
import type { Loop } from './read-ahead.ts';

/** A shorter loop would be a buzz, and could not be read as fast as it plays. */
const SHORTEST_LOOP_S = 0.02;

/** A chain that follows a cue file cannot take a splice, so its stream ends and starts again. */
export function loopOf({ loop, region }: Playback, { context, stages }: ProcessingPlan): Loop | null {
  if (!loop) return null;
  const { sampleRate, frames } = context.format;
  const wanted = Math.round((region?.startS ?? 0) * sampleRate);
  const isInside = region !== null && wanted < (frames ?? Number.POSITIVE_INFINITY);
  const startFrame = isInside ? wanted : 0;
  const endS = isInside ? Math.max(region.endS, region.startS + SHORTEST_LOOP_S) : Number.POSITIVE_INFINITY;
  return { startFrame, endFrame: Math.round(endS * sampleRate), splices: !stages.some(followsSource) };
}
