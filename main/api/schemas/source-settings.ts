/** What a project says about one source, besides how to open it. */
import { z } from 'zod';
import { MAX_MARKERS, MAX_TIME_S } from '../../../dsp/core/limits.ts';
import { chainSchema } from './chain.ts';

const timeSchema = z.number().min(0).max(MAX_TIME_S);

export const markersSchema = z
  .array(z.strictObject({ timeS: timeSchema, name: z.string().max(200).default('') }))
  .max(MAX_MARKERS, `the limit is ${MAX_MARKERS} markers`);
export type Marker = z.infer<typeof markersSchema>[number];

/** `list` plays and exports one source at a time. `mix` sounds them together. */
export const modeSchema = z.enum(['list', 'mix']);
export type Mode = z.infer<typeof modeSchema>;

export const sourceSettingsShape = {
  /** Its own stages. They run before the project's, and their automation is on the source's time. */
  chain: chainSchema.optional(),
  /** In a list, the project's chain is left out for this source. */
  replacesChain: z.boolean().optional(),
  /** Its own chain in the snapshot that is not in use. */
  otherSnapshot: chainSchema.optional(),
  /** After its own chain. */
  gainDb: z.number().min(-96).max(48).optional(),
  /** In a mix. Without it, the file's time reference places the source. */
  startS: timeSchema.optional(),
  solo: z.boolean().optional(),
  mute: z.boolean().optional(),
  /** On the source's time. */
  markers: markersSchema.optional(),
};
export type SourceSettings = Readonly<z.infer<z.ZodObject<typeof sourceSettingsShape>>>;
