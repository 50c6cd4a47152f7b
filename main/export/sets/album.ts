/** An album: its tracks are rendered to spools, given one level, and cut where they were. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { followsSource } from '../../../dsp/core/plan.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import type { ExportResult } from '../../api/schemas/export.ts';
import { OutputFile } from '../../files/io/output-file.ts';
import { resetOptions } from '../../plan/export-options.ts';
import { BlockReader } from '../../render/block-reader.ts';
import type { Progress, RenderJob } from '../job.ts';
import { chooseLevel, type LevelChoice, type LevelSetting, levelled, type Reading, reachedLevelOf } from '../level.ts';
import { LoudnessGate } from '../loudness-gate.ts';
import { measure, type Stretch } from '../measure.ts';
import { checkOutputPaths } from '../output-paths.ts';
import type { PlannedJob } from '../planned-job.ts';
import { writeJob } from '../render.ts';
import { albumPage } from './album-page.ts';
import { AlbumRun } from './album-run.ts';
import { checkSet } from './check-set.ts';

/** Equal for two tracks that can be one stream. A stage that follows a cue file needs its own track. */
function streamKey({ job, plan: { processing } }: PlannedJob): string {
  const { sampleRate, layout } = processing.context.format;
  const stages = processing.stages
    .filter(({ active }) => active)
    .map(({ type, values, automation }) => [type, values, automation]);
  return JSON.stringify([sampleRate, layout.name, stages, processing.stages.some(followsSource) && job.output]);
}

function levelledRun(run: AlbumRun, setting: LevelSetting): Stretch {
  const { sampleRate, layout } = run;
  return { sampleRate, layout, blocks: levelled(run.kept(), setting, sampleRate, layout) };
}

async function writeRun(run: AlbumRun, choice: LevelChoice, progress: Progress): Promise<ExportResult[]> {
  const arena = new Arena();
  const reader = new BlockReader(levelledRun(run, choice).blocks);
  try {
    const { rows } = arena.planes(run.layout.speakers.length);
    const results: ExportResult[] = [];
    for (const { job, frames, warnings } of run.tracks) {
      const audio = { blocks: reader.take(rows, frames), expectedFrames: frames, gainDb: choice.gainDb, warnings };
      const result = await writeJob({ ...job, measuresResult: true }, progress, () => audio);
      if (result.skipped) await reader.read([], frames);
      results.push({ ...result, warnings: [...new Set(result.warnings)] });
    }
    return results;
  } finally {
    await reader.close();
    arena.dispose();
  }
}

async function writeReport(path: string, results: readonly ExportResult[], { options }: RenderJob): Promise<void> {
  const file = new OutputFile(path);
  try {
    await file.append(Buffer.from(albumPage(results, options)));
    file.close();
    file.commit(options.force || options.resume);
  } finally {
    file.discard();
  }
}

async function renderRuns(
  runs: readonly AlbumRun[],
  estimatedFrames: number,
  progress: Progress,
): Promise<ExportResult[]> {
  const { options } = runs[0].tracks[0].job;
  const gate = new LoudnessGate(options);
  const advance = ({ frames }: { frames: number }): void => progress.advance(frames);
  const measureAt = (setting: LevelSetting, meters = options): Promise<Reading> => {
    progress.beginPass(estimatedFrames, 0.25);
    return measure(
      meters,
      gate,
      runs.map((run) => levelledRun(run, setting)),
      advance,
    );
  };
  progress.beginPass(estimatedFrames, 0.6);
  const rendered = runs.map((run) => ({ sampleRate: run.sampleRate, layout: run.layout, blocks: run.render() }));
  const choice = await chooseLevel('The album', options, await measure(options, gate, rendered, advance), measureAt);
  // Any targets will do: they only switch the meters on.
  const album = reachedLevelOf(
    await measureAt(choice, { ...resetOptions({}, () => true), loudnessLufs: 0, truePeakDbtp: 0 }),
  );
  progress.beginPass(estimatedFrames, 1);
  const results: ExportResult[] = [];
  for (const run of runs) results.push(...(await writeRun(run, choice, progress)));
  return results.map((result, index) => ({
    ...result,
    album,
    warnings: [...result.warnings, ...(index === 0 ? [...gate.warnings('The album'), ...choice.warnings] : [])],
  }));
}

export async function renderAlbum(jobs: readonly RenderJob[], progress: Progress): Promise<ExportResult[]> {
  const [first] = jobs;
  const reportPath = first.set?.reportPath;
  const runs: AlbumRun[] = [];
  let lastKey = '';
  let estimatedFrames = 0;
  if (reportPath) checkOutputPaths(first, { audio: [], all: [reportPath], superseded: [], warnings: [] });
  const skipped = await checkSet(jobs, (planned) => {
    const { job, source, plan, output } = planned;
    if (source.isPipe)
      throw new PeriphonError(`An album's track cannot be a pipe; save "${source.info.name}" as a file first.`);
    if (streamKey(planned) !== lastKey) runs.push(new AlbumRun(plan));
    lastKey = streamKey(planned);
    runs[runs.length - 1].tracks.push({ job, frames: 0, warnings: [] });
    estimatedFrames += ((source.estimatedFrames ?? 0) * output.sampleRate) / source.info.sampleRate;
  });
  if (skipped) return skipped;
  try {
    const results = await renderRuns(runs, estimatedFrames, progress);
    if (!reportPath) return results;
    await writeReport(reportPath, results, first);
    return results.map((result, index) => (index === 0 ? { ...result, files: [...result.files, reportPath] } : result));
  } finally {
    for (const run of runs) await run.dispose();
  }
}
