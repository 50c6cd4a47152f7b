import { z } from 'zod';
import { MAX_AUTOMATION_POINTS, MAX_STAGES } from '../../../dsp/core/limits.ts';
import { idSchema } from './common.ts';

/** The keys inside `params` are checked against the stage's declaration when the chain is planned. */
export const stageParamsSchema = z.record(z.string(), z.json());

export const chainItemSchema = z.strictObject({
  /** Keeps a stage's identity while the chain is reordered. */
  id: idSchema.optional(),
  type: z.string().max(64),
  params: stageParamsSchema.default({}),
  bypass: z.boolean().default(false),
  /** `[seconds, value]` points by parameter. Like `params`, they are checked when the chain is planned. */
  automation: z
    .record(
      z.string(),
      z
        .array(z.tuple([z.number(), z.number()]).readonly())
        .max(MAX_AUTOMATION_POINTS, `a lane holds up to ${MAX_AUTOMATION_POINTS} points, which is the limit`)
        .readonly(),
    )
    .optional(),
});
export type ChainItem = z.infer<typeof chainItemSchema>;

export const chainSchema = z.array(chainItemSchema).max(MAX_STAGES);
