import type { Sidecar } from '../../dsp/core/stage.ts';
import type { ExportResult } from '../api/schemas/export.ts';
import { leftOutWarnings } from '../files/tags/carry.ts';
import { failureWarnings } from '../plan/delivery.ts';
import { orderWarnings } from '../plan/order-warnings.ts';
import { type Blocks, tapped } from '../render/blocks.ts';
import { Programme } from '../render/programme.ts';
import { Deliverables } from './deliverables.ts';
import { exportTags } from './export-tags.ts';
import { immersiveWarnings } from './immersive-warnings.ts';
import { hasFoldDownNull, Progress, type RenderJob } from './job.ts';
import { checkOutputPaths, findOutputPaths, type OutputPaths } from './output-paths.ts';
import { type Passes, writeLevelled, writeProgramme } from './passes.ts';
import { skippedResult, withPlannedJob } from './planned-job.ts';

const BLOCKS_PER_CUE_WRITE = 64;

/** The plan has checked that the chain makes cues. */
function beginCues({ chain }: Programme): Sidecar {
  const sidecar = chain.links.findLast((link) => link.stage.sidecar)?.stage.sidecar as Sidecar;
  sidecar.begin();
  return sidecar;
}

/** Audio that is written in place of the programme's own, because its level was set together with other files'. */
export interface LevelledAudio {
  readonly blocks: Blocks;
  readonly expectedFrames: number | null;
  readonly gainDb: number;
  readonly warnings: readonly string[];
}

async function writeAudio(
  passes: Passes,
  firstPass: Blocks,
  levelled?: LevelledAudio,
): Promise<Pick<ExportResult, 'frames' | 'gainDb' | 'warnings'>> {
  if (!levelled) return writeProgramme(passes, firstPass);
  return { ...levelled, frames: await writeLevelled(passes, levelled.blocks, levelled.expectedFrames) };
}

async function deliver(
  job: RenderJob,
  programme: Programme,
  paths: OutputPaths,
  progress: Progress,
  levelled?: LevelledAudio,
): Promise<ExportResult> {
  const { cues: cuesPath, report: reportPath } = job.sidePaths;
  const tags = await exportTags(job, programme);
  const deliverables = new Deliverables(programme.output, paths, tags);
  const isMeasured = reportPath !== undefined || job.measuresResult || job.options.delivery !== 'none';
  const report = isMeasured ? await (await import('./report.ts')).Report.create(job, programme) : null;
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
    const { frames, gainDb, warnings } = await writeAudio(passes, firstPass, levelled);
    await cues?.file.append(cues.sidecar.end(frames));
    const rules = report?.rules();
    const result = {
      input: job.input,
      output: job.output,
      sampleRate: programme.sampleRate,
      layout: programme.layout.name,
      frames,
      gainDb,
      ...report?.reached(),
      warnings: [
        ...programme.warnings,
        ...warnings,
        ...immersiveWarnings(programme, gainDb),
        ...failureWarnings(job.options.delivery, rules),
        ...paths.warnings,
        ...orderWarnings(programme.output),
        ...deliverables.warnings,
        ...leftOutWarnings(tags, programme.source.info.name),
      ],
      files: paths.all,
      ...(rules && { rules }),
    };
    if (report && reportFile) await reportFile.append(Buffer.from(report.page(result)));
    deliverables.commit();
    return result;
  } finally {
    report?.dispose();
    await deliverables.dispose();
  }
}

/** Writes one job's files. `levelledOf` gives the audio of a job that is one of a set. */
export function writeJob(
  job: RenderJob,
  progress: Progress,
  levelledOf?: (programme: Programme) => LevelledAudio,
): Promise<ExportResult> {
  return withPlannedJob(job, async (planned) => {
    const paths = await findOutputPaths(job, planned.output.layout);
    if (checkOutputPaths(job, paths)) return skippedResult(planned, paths.all);
    // The null compares the chain's input and output block by block, so no stage may work ahead.
    const spareCoreCount = hasFoldDownNull(job, planned.plan.processing) ? 0 : job.spareCoreCount;
    const programme = await Programme.open(planned.source, planned.plan, spareCoreCount);
    try {
      return await deliver(job, programme, paths, progress, levelledOf?.(programme));
    } finally {
      programme.dispose();
    }
  });
}

export function renderJob(job: RenderJob, onProgress: (fraction: number) => void): Promise<ExportResult> {
  return writeJob(job, new Progress(onProgress));
}
