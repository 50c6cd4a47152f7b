import type { Sidecar } from '../../dsp/core/stage.ts';
import type { ExportResult } from '../api/schemas/export.ts';
import { type AudioFile, openAudio } from '../files/audio/open.ts';
import { leftOutWarnings } from '../files/tags/carry.ts';
import { orderWarnings } from '../plan/order-warnings.ts';
import type { OutputPlan } from '../plan/output.ts';
import { planRender, throwFirstProblem, trackOf } from '../plan/plan.ts';
import { resampledLength, tapped } from '../render/blocks.ts';
import { Programme } from '../render/programme.ts';
import { Deliverables } from './deliverables.ts';
import { exportTags } from './export-tags.ts';
import { Progress, type RenderJob } from './job.ts';
import { checkOutputPaths, findOutputPaths, type OutputPaths } from './output-paths.ts';
import { type Passes, writeProgramme } from './passes.ts';

const BLOCKS_PER_CUE_WRITE = 64;

/** The plan has checked that the chain makes cues. */
function beginCues({ chain }: Programme): Sidecar {
  const sidecar = chain.links.findLast((link) => link.stage.sidecar)?.stage.sidecar as Sidecar;
  sidecar.begin();
  return sidecar;
}

async function deliver(
  job: RenderJob,
  programme: Programme,
  paths: OutputPaths,
  progress: Progress,
): Promise<ExportResult> {
  const { cues: cuesPath, report: reportPath } = job.sidePaths;
  const tags = await exportTags(job, programme);
  const deliverables = new Deliverables(programme.output, paths, tags);
  const report = reportPath === undefined ? null : new (await import('./report.ts')).Report(job, programme);
  try {
    const cues = cuesPath === undefined ? null : { sidecar: beginCues(programme), file: deliverables.add(cuesPath) };
    const reportFile = reportPath === undefined ? null : deliverables.add(reportPath);
    let firstPass = programme.firstPass(report?.afterRun);
    let blockCount = 0;
    if (cues) {
      firstPass = tapped(firstPass, () =>
        ++blockCount % BLOCKS_PER_CUE_WRITE ? undefined : cues.file.append(cues.sidecar.take()),
      );
    }
    const passes: Passes = { job, programme, deliverables, progress, watchOutput: () => report?.watchOutput() };
    const { frames, gainDb, warnings } = await writeProgramme(passes, firstPass);
    await cues?.file.append(cues.sidecar.end(frames));
    const result = {
      input: job.input,
      output: job.output,
      sampleRate: programme.sampleRate,
      layout: programme.layout.name,
      frames,
      gainDb,
      warnings: [
        ...programme.warnings,
        ...warnings,
        ...paths.warnings,
        ...orderWarnings(programme.output),
        ...leftOutWarnings(tags, programme.source.info.name),
      ],
      files: paths.all,
    };
    if (report) await reportFile?.append(Buffer.from(report.page(result)));
    deliverables.commit();
    return result;
  } finally {
    report?.dispose();
    await deliverables.dispose();
  }
}

async function renderSource(job: RenderJob, source: AudioFile, progress: Progress): Promise<ExportResult> {
  const { input, output, options, chain, region } = job;
  // A pipe's header may state any length.
  const track = trackOf(source.isPipe ? { ...source.info, frames: null } : source.info);
  const plan = planRender({ tracks: [track], chain, region, output: { path: output, options } });
  throwFirstProblem(plan);
  const { layout, sampleRate } = plan.output as OutputPlan;
  const paths = await findOutputPaths(job, layout);
  if (checkOutputPaths(job, paths)) {
    const frames = resampledLength(source.info.frames ?? 0, source.info.sampleRate, sampleRate);
    return {
      input,
      output,
      sampleRate,
      layout: layout.name,
      frames,
      gainDb: 0,
      warnings: [],
      files: paths.all,
      skipped: true,
    };
  }
  const programme = await Programme.open(source, plan);
  try {
    return await deliver(job, programme, paths, progress);
  } finally {
    programme.dispose();
  }
}

export async function renderJob(job: RenderJob, onProgress: (fraction: number) => void): Promise<ExportResult> {
  const source = await openAudio(job.input, job.openOptions);
  try {
    return await renderSource(job, source, new Progress(onProgress));
  } finally {
    await source.close();
  }
}
