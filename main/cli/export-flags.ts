/** The flags of the export options. They are checked without the schema, whose library takes long to load. */
import { type Command, Option } from 'commander';
import { suggest, UsageError } from '../../dsp/core/errors.ts';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../dsp/core/limits.ts';
import { parseDecimal } from '../../dsp/core/units.ts';
import type { SidePaths } from '../export/job.ts';
import { optionsOfDelivery } from '../plan/delivery.ts';
import {
  type ExportOption,
  type ExportOptions,
  OPTION_ENTRIES,
  type OptionName,
  resetOptions,
} from '../plan/export-options.ts';

/** As the parser gives them: text, `true` for a switch, or `false` after `--no-FLAG`. */
export type ExportFlags = Readonly<Record<string, unknown>>;

const attributeOf = (flag: string): string => flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

/** Commander stops wrapping the help once a flag and its argument take half the line. */
const MAX_INLINE_CHOICES_LENGTH = 20;

/** The flag with its argument, and its description. A long list of choices goes in the description. */
function helpOf(option: ExportOption): [usage: string, description: string] {
  if (option.type !== 'choice') return [usageOf(option), option.help];
  const values = option.choices.map(({ value }) => value);
  return values.join('|').length > MAX_INLINE_CHOICES_LENGTH
    ? [`--${option.flag} <name>`, `${option.help} (${values.join(', ')}; default: ${option.default})`]
    : [`--${option.flag} <${values.join('|')}>`, `${option.help} (default: ${option.default})`];
}

function usageOf(option: ExportOption): string {
  if (option.type === 'switch') return `--${option.flag}${option.extension ? ` <file.${option.extension}>` : ''}`;
  return `--${option.flag} <${option.type === 'level' ? option.unit.toLowerCase() : 'hz'}>`;
}

/** What may follow `--no-` to undo a project's setting. A switch goes by its name in the project too. */
export function negationsOf(name: OptionName, option: ExportOption): string[] {
  if ((option.type === 'choice' && option.default !== 'none') || option.isPerExport) return [];
  return option.type === 'switch' && !/[A-Z]/.test(name) ? [...new Set([name, option.flag])] : [option.flag];
}

/** No flag has a default here: one that is left out may come from the project that --preset names. */
export function addExportFlags(command: Command): Command {
  for (const [, option] of OPTION_ENTRIES) command.option(...helpOf(option));
  for (const [name, option] of OPTION_ENTRIES) {
    for (const [index, flag] of negationsOf(name, option).entries()) {
      command.addOption(new Option(`--no-${flag}`, `Turns off a project's --${option.flag}.`).hideHelp(index > 0));
    }
  }
  return command;
}

function readRate(text: string): number {
  const [, number, kilo] = /^(.*?)\s*(k?)(?:hz)?$/is.exec(text) as RegExpExecArray;
  const hertz = kilo ? Math.round(1000 * parseDecimal(number)) : parseDecimal(number);
  if (Number.isInteger(hertz) && hertz >= MIN_SAMPLE_RATE_HZ && hertz <= MAX_SAMPLE_RATE_HZ) return hertz;
  throw new UsageError(
    `--rate cannot be "${text}"; give a whole number of hertz within the limits of ${MIN_SAMPLE_RATE_HZ} and ${MAX_SAMPLE_RATE_HZ}, such as 48000.`,
  );
}

function readFlag(option: ExportOption, text: string): ExportOptions[OptionName] {
  if (option.type === 'switch') return true;
  if (option.type === 'rate') return readRate(text);
  const refusal = `--${option.flag} cannot be "${text}"`;
  if (option.type === 'level') {
    const value = parseDecimal(text.replace(/\s*(lufs|lkfs|dbtp|db)$/i, ''));
    if (value >= option.min && value <= option.max) return value;
    throw new UsageError(`${refusal}; give a level from ${option.min} to ${option.max} ${option.unit}.`);
  }
  const choices = option.choices.map(({ value }) => value);
  if (choices.includes(text.toLowerCase())) return text.toLowerCase();
  throw new UsageError(`${refusal}. ${suggest(text, choices)}`);
}

/** Flags override what --delivery sets, which overrides a project's options and the defaults. */
export function readExportOptions(flags: ExportFlags, project: Partial<ExportOptions>): ExportOptions {
  const given: Partial<ExportOptions> = Object.fromEntries(
    OPTION_ENTRIES.flatMap(([name, option]) => {
      const value = flags[attributeOf(option.flag)];
      if (value !== undefined && value !== false) return [[name, readFlag(option, String(value))]];
      return negationsOf(name, option).some((flag) => flags[attributeOf(flag)] === false)
        ? [[name, option.default]]
        : [];
    }),
  );
  // Only a limiter can meet a loudness and a ceiling together.
  const needsLimiter = typeof given.loudnessLufs === 'number' && typeof given.truePeakDbtp === 'number';
  return {
    ...resetOptions(project, (option) => option.isPerExport),
    ...optionsOfDelivery(given.delivery),
    ...(needsLimiter && { onClip: 'limit' }),
    ...given,
  };
}

export function readSidePaths(flags: ExportFlags): SidePaths {
  return Object.fromEntries(
    OPTION_ENTRIES.flatMap(([name, option]) => {
      const path = flags[attributeOf(option.flag)];
      return option.type === 'switch' && typeof path === 'string' ? [[name, path]] : [];
    }),
  );
}
