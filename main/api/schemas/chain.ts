import { z } from 'zod';
import { MAX_STAGES } from '../../../dsp/core/limits.ts';
import { idSchema } from './common.ts';

/** The keys inside `params` are checked against the stage's declaration when the chain is planned. */
export const stageParamsSchema = z.record(z.string(), z.json());

export const chainItemSchema = z.strictObject({
  /** Keeps a stage's identity while the chain is reordered. */
  id: idSchema.optional(),
  type: z.string().max(64),
  params: stageParamsSchema.default({}),
  bypass: z.boolean().default(false),
});
export type ChainItem = z.infer<typeof chainItemSchema>;

export const chainSchema = z.array(chainItemSchema).max(MAX_STAGES);
