/** The part of a plan that says what an export writes, and whether it can. */
import { isAutomated } from '../../dsp/core/automation.ts';
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { abilitiesOf, type ChainPlan } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { Mode } from '../api/schemas/source-settings.ts';
import { type OutputFormat, outputFormat } from '../files/formats/index.ts';
import { checkAdm } from './adm-output.ts';
import { MASTER_FORMAT } from './delivery.ts';
import { type ExportOption, type ExportOptions, resetOptions } from './export-options.ts';
import type { ProcessingPlan } from './processing.ts';
import { usualRateFor } from './video-output.ts';

export interface OutputRequest {
  readonly path: string;
  /** As `optionsFor` gives them for this chain. */
  readonly options: ExportOptions;
}

export interface OutputPlan extends OutputRequest {
  readonly format: OutputFormat;
  readonly layout: Layout;
  readonly sampleRate: number;
}

/** `kind` is left out for the export of one file. */
export function appliesTo(chain: readonly StageSpec[], { needs, onlyFor }: ExportOption, kind?: Mode): boolean {
  if (onlyFor !== undefined && onlyFor !== kind) return false;
  return needs === undefined || chain.some((stage) => !stage.bypass && abilitiesOf(stage)[needs]);
}

/** The options as they act on this chain. */
export function optionsFor(chain: readonly StageSpec[], options: ExportOptions, kind?: Mode): ExportOptions {
  return resetOptions(options, (option) => !appliesTo(chain, option, kind));
}

/** No other program reads 9.1.6 in WAV order. A batch's other files may be 9.1.6 too only if the chain makes it. */
export function usualOrder(
  { input, output }: ChainPlan,
  isBatch: boolean,
  { order, adm }: ExportOptions,
): ExportOptions['order'] {
  const isNinePointOne = /^9\.1\.\d$/.test(output.name) && !(isBatch && input.name === output.name);
  return isNinePointOne && order === 'wav' && adm === 'none' ? 'atmos' : order;
}

export function planOutput({ path, options }: OutputRequest, { output, context }: ProcessingPlan): OutputPlan {
  const usualRate =
    options.adm === 'atmos' ? MASTER_FORMAT.sampleRate : usualRateFor(options, context.format.sampleRate);
  const sampleRate = options.sampleRate ?? usualRate;
  return Object.freeze({ path, options, format: outputFormat(options.format), layout: output, sampleRate });
}

/** This needs no source, so a batch is refused as a whole. */
export function checkDepth({ format, depth }: ExportOptions): UsageError | null {
  const { label, writes } = outputFormat(format);
  if (writes.depths.includes(depth)) return null;
  const samples = depth === '32f' ? 'floating-point samples' : `${depth}-bit samples`;
  return new UsageError(`${label} cannot hold ${samples}; use a depth of ${writes.depths.at(-1)}, or write a WAV.`);
}

function checkChannels({ path, options, format, layout }: OutputPlan): UsageError | null {
  const channels = options.split ? 1 : layout.speakers.length;
  if (channels <= format.writes.maxChannels) return null;
  return new UsageError(
    `"${path}" would have ${channels} channels, and ${format.label}'s limit is ${format.writes.maxChannels}; write a WAV, or one file for each channel (--split).`,
  );
}

/** Cues can be decoded only from the very waveform that they were made with. */
function checkCues({ options, sampleRate }: OutputPlan, { stages, context }: ProcessingPlan): PeriphonError | null {
  if (!options.cues) return null;
  const active = stages.filter((stage) => stage.active);
  const maker = active.findLast((stage) => abilitiesOf(stage).cuesObstacle);
  if (!maker) return new UsageError('No stage in the chain makes cues; add mic-downmix, or leave out --cues-out.');
  const obstacle = abilitiesOf(maker).cuesObstacle?.(maker.values, maker.output);
  if (obstacle) return new PeriphonError(obstacle);
  if (isAutomated(maker))
    return new UsageError(
      `Stage ${maker.type} makes no cues while it is automated; remove its automation, or export without cues (--no-cues).`,
    );
  const later = active.find((stage) => stage.index > maker.index && !abilitiesOf(stage).changesLevelOnly);
  if (later) {
    return new UsageError(
      `Stage ${later.type} changes the sound after ${maker.type}, so the cues would not fit the file; remove that stage, or export without cues (--no-cues).`,
    );
  }
  if (sampleRate === context.format.sampleRate) return null;
  return new UsageError(
    `Cues belong to the audio at its own rate of ${context.format.sampleRate} Hz; keep that rate, or export without cues (--no-cues).`,
  );
}

export function checkOutput(output: OutputPlan, processing: ProcessingPlan): PeriphonError | null {
  return (
    checkAdm(output, processing) ?? checkDepth(output.options) ?? checkChannels(output) ?? checkCues(output, processing)
  );
}
