import { z } from 'zod';
import { chainSchema } from './chain.ts';
import { layoutTextSchema, pathSchema, regionSchema } from './common.ts';

/** The flags of `periphon render`. */
export const exportOptionsSchema = z.strictObject({
  /** Used when the output is a folder; a file's extension picks its own. */
  format: z.enum(['wav', 'flac', 'aiff']).default('wav'),
  depth: z.enum(['16', '24', '32f']).default('24'),
  sampleRate: z.int().min(8000).max(384_000).nullable().default(null),
  loudnessLufs: z.number().min(-70).max(0).nullable().default(null),
  truePeakDbtp: z.number().min(-40).max(0).nullable().default(null),
  onClip: z.enum(['lower', 'limit', 'fail']).default('lower'),
  tail: z.boolean().default(false),
  split: z.boolean().default(false),
  order: z.enum(['wav', 'film']).default('wav'),
  /** Writes the cues, or the report, beside each output. */
  cues: z.boolean().default(false),
  report: z.boolean().default(false),
  force: z.boolean().default(false),
  /** Passes over the inputs whose outputs exist, to finish a batch that was interrupted. */
  resume: z.boolean().optional(),
});
export type ExportOptions = z.infer<typeof exportOptionsSchema>;

export const exportRequestSchema = z.strictObject({
  inputs: z
    .array(z.strictObject({ path: pathSchema, inputLayout: layoutTextSchema.nullable().default(null) }))
    .min(1)
    .max(10_000),
  /** A file for one input, or a folder. */
  output: pathSchema,
  chain: chainSchema,
  region: regionSchema.nullable().default(null),
  options: exportOptionsSchema,
});
export type ExportRequest = z.infer<typeof exportRequestSchema>;

/** One line of `periphon render --json`. */
export interface ExportResult {
  readonly input: string;
  readonly output: string;
  readonly sampleRate: number;
  readonly layout: string;
  readonly frames: number;
  readonly gainDb: number;
  readonly warnings: readonly string[];
  /** Every file written: split channels, cues and the report too. */
  readonly files: readonly string[];
  /** `resume` found the output there already. */
  readonly skipped?: true;
}

export interface ExportJob {
  readonly id: string;
  readonly input: string;
  readonly output: string;
  readonly state: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled';
  /** 0 to 1. */
  readonly progress: number;
  readonly result: ExportResult | null;
  readonly error: string | null;
  /** It failed only because the output exists: `force` would replace it. */
  readonly outputExists: boolean;
}
