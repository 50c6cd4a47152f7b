/** What users save. A change to these shapes needs a new format version and a tested migration. */
import { z } from 'zod';
import { DELIVERY_NAMES } from '../../plan/delivery.ts';
import { chainSchema } from './chain.ts';
import { idSchema, layoutTextSchema, nameSchema, pathSchema, regionSchema } from './common.ts';
import { exportOptionsSchema } from './export.ts';
import { outputSchema, projectMonitorSchema } from './monitor.ts';
import { markersSchema, modeSchema } from './source-settings.ts';
import { sourceSchema } from './sources.ts';
import { studioSchema } from './studio.ts';
import { trackerSchema } from './tracker.ts';

export const projectSchema = z.strictObject({
  mode: modeSchema.optional(),
  sources: z.array(sourceSchema).max(10_000).default([]),
  activeSourceId: idSchema.nullable().default(null),
  chain: chainSchema.default([]),
  /** Two chains to compare: `chain` is the one named here, and `otherSnapshot` the other. */
  activeSnapshot: z.enum(['A', 'B']).default('A'),
  otherSnapshot: chainSchema.nullable().default(null),
  monitor: projectMonitorSchema.prefault({}),
  loop: z.boolean().default(false),
  region: regionSchema.nullable().default(null),
  markers: markersSchema.optional(),
  targetLufs: z.number().min(-70).max(0).default(-23),
  exportOptions: exportOptionsSchema.prefault({}),
});
export type Project = z.infer<typeof projectSchema>;

export const presetSchema = z.strictObject({
  /** What `--preset` takes. */
  name: nameSchema,
  label: nameSchema.optional(),
  /** The job that it is listed under: music, film, archive mono… */
  job: nameSchema.default('user'),
  description: z.string().max(1000).default(''),
  /** It sets the export's delivery target. */
  delivery: z.enum(DELIVERY_NAMES).optional(),
  chain: chainSchema,
});
export type Preset = z.infer<typeof presetSchema>;
export type ListedPreset = Preset & { readonly isFactory: boolean };

/** What belongs to this machine, not to a project. */
export const settingsSchema = z.strictObject({
  output: outputSchema.prefault({}),
  tracker: trackerSchema.prefault({}),
  studio: studioSchema.prefault({}),
  layouts: z
    .array(z.strictObject({ name: nameSchema, layout: layoutTextSchema }))
    .max(200)
    .default([]),
  /** The program or its folder. Without it, ffmpeg is looked for. */
  ffmpegPath: pathSchema.nullable().optional(),
  /** The clock and the ruler show the source's timecode, where it has one. */
  showsTimecode: z.boolean().optional(),
  recentProjects: z.array(pathSchema).max(20).default([]),
  recentAudio: z.array(pathSchema).max(20).default([]),
});
export type Settings = z.infer<typeof settingsSchema>;
