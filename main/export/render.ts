/** Runs one job on this thread. */
import { UsageError } from '../../dsp/core/errors.ts';
import { planSoundChain } from '../../dsp/core/plan.ts';
import type { Sidecar } from '../../dsp/core/stage.ts';
import type { ExportResult } from '../api/schemas/export.ts';
import { type AudioFile, openAudio } from '../files/audio/open.ts';
import { resampledLength, tapped } from './blocks.ts';
import { checkDeliverables, Deliverables, deliverablePaths } from './deliverables.ts';
import { Progress, type RenderJob } from './job.ts';
import { type Passes, writeProgramme } from './passes.ts';
import { Programme } from './programme.ts';

const BLOCKS_PER_CUE_WRITE = 64;

function beginCues({ chain, sampleRate }: Programme): Sidecar {
  const sidecar = chain.links.findLast((link) => link.stage.sidecar)?.stage.sidecar;
  if (!sidecar) throw new UsageError('No stage in the chain makes cues; add mic-downmix, or leave out --cues-out.');
  if (sampleRate !== chain.sampleRate) {
    throw new UsageError(
      `Cues belong to the audio at its own rate of ${chain.sampleRate} Hz; leave out --rate or --cues-out.`,
    );
  }
  sidecar.begin();
  return sidecar;
}

async function deliver(
  job: RenderJob,
  programme: Programme,
  files: string[],
  progress: Progress,
): Promise<ExportResult> {
  const deliverables = new Deliverables(job);
  const report = job.reportPath === null ? null : new (await import('./report.ts')).Report(job, programme);
  try {
    const cues = job.cuesPath === null ? null : { sidecar: beginCues(programme), file: deliverables.add(job.cuesPath) };
    const reportFile = job.reportPath === null ? null : deliverables.add(job.reportPath);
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
      warnings: [...programme.warnings, ...warnings],
      files,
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
  const layout = planSoundChain(job.chain, source.layout).output;
  const files = deliverablePaths(job, layout);
  if (checkDeliverables(job, files)) {
    const { input, output, options } = job;
    const sampleRate = options.sampleRate ?? source.info.sampleRate;
    const frames = resampledLength(source.info.frames ?? 0, source.info.sampleRate, sampleRate);
    return { input, output, sampleRate, layout: layout.name, frames, gainDb: 0, warnings: [], files, skipped: true };
  }
  const programme = await Programme.open(source, job);
  try {
    return await deliver(job, programme, files, progress);
  } finally {
    programme.dispose();
  }
}

export async function renderJob(job: RenderJob, onProgress: (fraction: number) => void): Promise<ExportResult> {
  const source = await openAudio(job.input, job);
  try {
    return await renderSource(job, source, new Progress(onProgress));
  } finally {
    await source.close();
  }
}
