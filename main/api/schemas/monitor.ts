/** The monitor is only heard, never exported. */
import { z } from 'zod';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { stageParamsSchema } from './chain.ts';
import { nameSchema, pathSchema } from './common.ts';
import {
  ceilingSchema,
  DEFAULT_VOLUME_DB,
  headphoneRouteSchema,
  routeSchema,
  speakerSetSchema,
  volumeSchema,
} from './studio.ts';

const speakerNamesSchema = z.array(nameSchema).max(MAX_CHANNELS).default([]);

/** What a project can hold. Opening one applies `simulateDevice` alone, and offers the rest as a set or a profile. */
export const projectMonitorSchema = z.strictObject({
  listenTo: z.enum(['source', 'processed', 'foldDown', 'mono']).default('processed'),
  /** Plays every choice of `listenTo` at one loudness. */
  matchLoudness: z.boolean().default(true),
  output: z.enum(['speakers', 'headphones']).default('speakers'),
  volumeDb: volumeSchema.default(DEFAULT_VOLUME_DB),
  dim: z.boolean().default(false),
  mute: z.boolean().default(false),
  soloed: speakerNamesSchema,
  muted: speakerNamesSchema,
  ceilingDbtp: ceilingSchema,
  /** Keys of the `binaural` stage, for headphones. */
  binaural: stageParamsSchema.default({}),
  /** The headphone EQ's file, or `''`. */
  eqFile: pathSchema.default(''),
  /** On headphones, puts the two speakers where the chain's `widen` stage expects them. */
  simulateDevice: z.boolean().default(false),
  /** Keys of the `speakers` stage, for speakers. */
  speakers: stageParamsSchema.default({}),
});
export type ProjectMonitor = z.infer<typeof projectMonitorSchema>;

/** What the engine is told. */
export const monitorSchema = projectMonitorSchema.extend({
  /** The room. It replaces `speakers` and the output's `routes`. */
  speakerSet: speakerSetSchema.nullable().default(null),
  headphoneRoute: headphoneRouteSchema,
  /** Holds the speaker check's noise on this speaker of the room. */
  heldSpeaker: nameSchema.nullable().default(null),
});
export type MonitorSettings = z.infer<typeof monitorSchema>;

export type Route = z.infer<typeof routeSchema>;

export const outputSchema = z.strictObject({
  /** `null` is the system's default output, and `'null'` the silent device. */
  deviceId: z.string().max(300).nullable().default(null),
  /** `null` follows the source where the device allows. */
  sampleRate: z.int().min(8000).max(384_000).nullable().default(null),
  bufferFrames: z.int().min(64).max(8192).default(512),
  /** Without a speaker set: routes by device id, then by the name of the monitor's layout. Others get the default route. */
  routes: z.record(z.string(), z.record(z.string(), routeSchema)).default({}),
});
export type OutputSettings = z.infer<typeof outputSchema>;
