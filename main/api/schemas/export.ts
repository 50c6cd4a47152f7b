import { z } from 'zod';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../../dsp/core/limits.ts';
import type { RuleResult } from '../../plan/delivery.ts';
import { type ExportOption, type ExportOptions, OPTION_ENTRIES } from '../../plan/export-options.ts';
import { chainSchema } from './chain.ts';
import { pathSchema, regionSchema } from './common.ts';
import { openOptionsShape } from './open-options-shape.ts';
import { markersSchema, modeSchema, sourceSettingsShape } from './source-settings.ts';

function schemaOf(option: ExportOption): z.ZodType {
  switch (option.type) {
    case 'choice':
      return z.enum(option.choices.map(({ value }) => value)).default(option.default);
    case 'switch':
      return z.boolean().default(false);
    case 'level':
      return z.number().min(option.min).max(option.max).nullable().default(null);
    case 'rate':
      return z.int().min(MIN_SAMPLE_RATE_HZ).max(MAX_SAMPLE_RATE_HZ).nullable().default(null);
  }
}

export const exportOptionsSchema = z.strictObject(
  Object.fromEntries(OPTION_ENTRIES.map(([name, option]) => [name, schemaOf(option)])),
) as unknown as z.ZodType<ExportOptions, Partial<ExportOptions>>;

export const exportRequestSchema = z.strictObject({
  inputs: z
    .array(z.strictObject({ path: pathSchema, ...openOptionsShape, ...sourceSettingsShape }))
    .min(1)
    .max(10_000),
  /** A file for one input, or a folder. */
  output: pathSchema,
  mode: modeSchema.optional(),
  chain: chainSchema,
  markers: markersSchema.optional(),
  region: regionSchema.nullable().default(null),
  options: exportOptionsSchema,
});
export type ExportRequest = z.infer<typeof exportRequestSchema>;

export type ExportInput = ExportRequest['inputs'][number];

/** Silence is `null`. */
export interface ReachedLevel {
  readonly integratedLufs: number | null;
  readonly truePeakDbtp: number | null;
  /** Only with the dialogue gate. */
  readonly dialogueLufs?: number | null;
}

/** One line of `periphon render --json`. */
export interface ExportResult extends Partial<ReachedLevel> {
  readonly input: string;
  readonly output: string;
  readonly sampleRate: number;
  readonly layout: string;
  readonly frames: number;
  readonly gainDb: number;
  readonly warnings: readonly string[];
  /** Every file written: split channels, cues and the report too. */
  readonly files: readonly string[];
  /** Of all the album's tracks together. */
  readonly album?: ReachedLevel;
  /** Of the delivery target, if there is one. */
  readonly rules?: readonly RuleResult[];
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
  /** It is an album track, a stem or another version, which only its whole request can make again. */
  readonly isPartOfSet?: boolean;
}
