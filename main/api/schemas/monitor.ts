/** The monitor is only heard, never exported. */
import { z } from 'zod';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { stageParamsSchema } from './chain.ts';
import { nameSchema, pathSchema } from './common.ts';

const speakerNamesSchema = z.array(nameSchema).max(MAX_CHANNELS).default([]);

export const monitorSchema = z.strictObject({
  listenTo: z.enum(['source', 'processed', 'foldDown', 'mono']).default('processed'),
  /** Plays every choice of `listenTo` at one loudness. */
  matchLoudness: z.boolean().default(true),
  output: z.enum(['speakers', 'headphones']).default('speakers'),
  volumeDb: z.number().min(-80).max(12).default(-12),
  dim: z.boolean().default(false),
  mute: z.boolean().default(false),
  soloed: speakerNamesSchema,
  muted: speakerNamesSchema,
  ceilingDbtp: z.number().min(-24).max(0).default(-1),
  /** Keys of the `binaural` stage, for headphones. */
  binaural: stageParamsSchema.default({}),
  /** The headphone EQ's file, or `''`. */
  eqFile: pathSchema.default(''),
  /** On headphones, puts the two speakers where the chain's `widen` stage expects them. */
  simulateDevice: z.boolean().default(false),
  /** Keys of the `speakers` stage, for speakers. */
  speakers: stageParamsSchema.default({}),
});
export type MonitorSettings = z.infer<typeof monitorSchema>;

/** A row for each device output, a column for each monitor channel. */
export const routeSchema = z.array(z.array(z.number().min(-1).max(1)).max(MAX_CHANNELS)).max(256);
export type Route = z.infer<typeof routeSchema>;

export const outputSchema = z.strictObject({
  /** `null` is the system's default output, and `'null'` the silent device. */
  deviceId: z.string().max(300).nullable().default(null),
  /** `null` follows the source where the device allows. */
  sampleRate: z.int().min(8000).max(384_000).nullable().default(null),
  bufferFrames: z.int().min(64).max(8192).default(512),
  /** The user's routes by device id, then by the name of the monitor's layout. Others get the default route. */
  routes: z.record(z.string(), z.record(z.string(), routeSchema)).default({}),
});
export type OutputSettings = z.infer<typeof outputSchema>;
