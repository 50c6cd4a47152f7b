/** Opens a job's sources, and makes its plan. */
import type { ExportResult } from '../api/schemas/export.ts';
import { type AudioFile, openAudio } from '../files/audio/open.ts';
import { decodingForChain, decodingForExport } from '../plan/decoding.ts';
import { resampledLength } from '../plan/mix.ts';
import { type OutputPlan, usualOrder } from '../plan/output.ts';
import { planRender, type RenderPlan, type Track, throwFirstProblem, trackOf } from '../plan/plan.ts';
import type { ProcessingPlan } from '../plan/processing.ts';
import { chainOfVersion } from '../plan/versions.ts';
import type { RenderJob } from './job.ts';

export interface PlannedJob {
  readonly job: RenderJob;
  /** It has an output, and no problems. */
  readonly plan: RenderPlan;
  readonly output: OutputPlan;
  /** The file, or the mix. */
  readonly source: AudioFile;
}

function planOf(job: RenderJob, files: readonly AudioFile[]): RenderPlan {
  const { output, region, version, stems, picksOrderFor } = job;
  // A pipe's header may state any length.
  const tracks = files.map(
    ({ info, isPipe }, index): Track => ({
      ...trackOf(isPipe ? { ...info, frames: null } : info),
      stem: stems?.[index],
    }),
  );
  const master = (): ProcessingPlan => planRender({ tracks, chain: job.chain }).processing;
  const chain = version ? chainOfVersion(version, master()) : job.chain;
  const options =
    picksOrderFor && !version
      ? { ...job.options, order: usualOrder(master(), picksOrderFor === 'batch', job.options) }
      : job.options;
  const plan = planRender({ tracks, chain, region, output: { path: output, options } });
  throwFirstProblem(plan);
  return plan;
}

/** Of a job that is not a mix. A version is made from speakers, and an album's one gain is measured on them. */
export function openInput({ input, chain, openOptions, options, version, set }: RenderJob): Promise<AudioFile> {
  const needsSpeakers = version !== undefined || set !== undefined;
  return openAudio(
    input,
    needsSpeakers ? decodingForChain(chain, openOptions) : decodingForExport(chain, openOptions, options),
  );
}

/** The sources are closed when `work` ends. */
export async function withPlannedJob<Result>(
  job: RenderJob,
  work: (planned: PlannedJob) => Promise<Result>,
): Promise<Result> {
  const opened: AudioFile[] = [];
  try {
    for (const { input, openOptions, chain } of job.stems ?? [])
      opened.push(await openAudio(input, decodingForChain(chain, openOptions)));
    if (!job.stems) opened.push(await openInput(job));
    const plan = planOf(job, opened);
    if (plan.mix) {
      const { MixSource } = await import('../render/mix-source.ts');
      opened.push(await MixSource.open(plan.mix, [...opened], job.options.tail));
    }
    return await work({ job, plan, output: plan.output as OutputPlan, source: opened[opened.length - 1] });
  } finally {
    for (const source of opened.reverse()) await source.close();
  }
}

/** For a resumed job whose files are there already. */
export function skippedResult({ job, source, output }: PlannedJob, files: readonly string[]): ExportResult {
  const { sampleRate, layout } = output;
  const frames = resampledLength(source.info.frames ?? 0, source.info.sampleRate, sampleRate);
  const { input } = job;
  return {
    input,
    output: job.output,
    sampleRate,
    layout: layout.name,
    frames,
    gainDb: 0,
    warnings: [],
    files,
    skipped: true,
  };
}
