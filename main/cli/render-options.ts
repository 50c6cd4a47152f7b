/** Checks the flags of `render`. It does without the schema, whose library takes long to load. */
import { suggest, UsageError } from '../../dsp/core/errors.ts';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../dsp/core/limits.ts';
import { parseDecimal } from '../../dsp/core/units.ts';
import type { ExportOptions } from '../api/schemas/export.ts';
import type { ChainOptions } from './chain-options.ts';

type TextFlag =
  'format' | 'depth' | 'rate' | 'loudness' | 'truePeak' | 'onClip' | 'order' | 'cuesOut' | 'report' | 'jobs';
type SwitchFlag = 'tail' | 'split' | 'force' | 'resume' | 'json';
export type RenderFlags = ChainOptions &
  Readonly<{ output: string } & Partial<Record<TextFlag, string> & Record<SwitchFlag, true>>>;

const MAX_JOBS = 256;

function choice<T extends string>(flag: string, text: string | undefined, choices: readonly T[]): T | undefined {
  const found = choices.find((name) => name === text?.toLowerCase());
  if (text !== undefined && !found) throw new UsageError(`${flag} cannot be "${text}". ${suggest(text, choices)}`);
  return found;
}

function level(flag: string, text: string | undefined, lowest: number, unit: string): number | undefined {
  if (text === undefined) return undefined;
  const value = parseDecimal(text.replace(/\s*(lufs|lkfs|dbtp|db)$/i, ''));
  if (value >= lowest && value <= 0) return value;
  throw new UsageError(`${flag} cannot be "${text}"; give a level from ${lowest} to 0 ${unit}.`);
}

function rate(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, number, kilo] = /^(.*?)\s*(k?)(?:hz)?$/is.exec(text) as RegExpExecArray;
  const hertz = kilo ? Math.round(1000 * parseDecimal(number)) : parseDecimal(number);
  if (Number.isInteger(hertz) && hertz >= MIN_SAMPLE_RATE_HZ && hertz <= MAX_SAMPLE_RATE_HZ) return hertz;
  throw new UsageError(
    `--rate cannot be "${text}"; give a whole number of hertz within the limits of ${MIN_SAMPLE_RATE_HZ} and ${MAX_SAMPLE_RATE_HZ}, such as 48000.`,
  );
}

export function readJobCount({ jobs }: RenderFlags): number | undefined {
  if (jobs === undefined) return undefined;
  if (/^\d+$/.test(jobs) && Number(jobs) >= 1 && Number(jobs) <= MAX_JOBS) return Number(jobs);
  throw new UsageError(`--jobs cannot be "${jobs}"; give a whole number from 1 to ${MAX_JOBS}.`);
}

/** The flags, laid over a project's options and then the defaults. */
export function readExportOptions(flags: RenderFlags, project: Partial<ExportOptions>): ExportOptions {
  // Only a limiter can meet a loudness and a ceiling together.
  const usualOnClip = flags.loudness !== undefined && flags.truePeak !== undefined ? 'limit' : project.onClip;
  return {
    format: choice('--format', flags.format, ['wav', 'flac', 'aiff']) ?? project.format ?? 'wav',
    depth: choice('--depth', flags.depth, ['16', '24', '32f']) ?? project.depth ?? '24',
    sampleRate: rate(flags.rate) ?? project.sampleRate ?? null,
    loudnessLufs: level('--loudness', flags.loudness, -70, 'LUFS') ?? project.loudnessLufs ?? null,
    truePeakDbtp: level('--true-peak', flags.truePeak, -40, 'dBTP') ?? project.truePeakDbtp ?? null,
    onClip: choice('--on-clip', flags.onClip, ['lower', 'limit', 'fail']) ?? usualOnClip ?? 'lower',
    order: choice('--order', flags.order, ['wav', 'film']) ?? project.order ?? 'wav',
    tail: flags.tail ?? project.tail ?? false,
    split: flags.split ?? project.split ?? false,
    cues: project.cues ?? false,
    report: project.report ?? false,
    force: flags.force ?? false,
    resume: flags.resume ?? false,
  };
}
