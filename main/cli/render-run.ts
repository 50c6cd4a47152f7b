/** The work of `render`. */
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { UsageError } from '../../dsp/core/errors.ts';
import { parseLayout } from '../../dsp/core/layout-text.ts';
import { layoutLabel } from '../../dsp/core/layouts.ts';
import type { ExportResult, ReachedLevel } from '../api/schemas/export.ts';
import { runBatch } from '../export/batch.ts';
import type { RenderJob } from '../export/job.ts';
import { listJobs } from '../export/jobs.ts';
import { formatDuration, formatLevel } from '../export/level-text.ts';
import { renderJob } from '../export/render.ts';
import { discardUnfinishedFiles } from '../files/io/output-file.ts';
import { isVideoFormat } from '../plan/video-output.ts';
import { readOpenOptions } from './chain-options.ts';
import { aboutFile, printWarning } from './output.ts';
import { ProgressBar } from './progress-bar.ts';
import type { RenderFlags } from './render.ts';
import { readRenderRequest } from './render-request.ts';

const MAX_JOBS = 256;

function readJobCount({ jobs }: RenderFlags): number {
  if (jobs === undefined) return availableParallelism();
  if (/^\d+$/.test(jobs) && Number(jobs) >= 1 && Number(jobs) <= MAX_JOBS) return Number(jobs);
  throw new UsageError(`--jobs cannot be "${jobs}"; give a whole number from 1 to ${MAX_JOBS}.`);
}

function describeLevel({ integratedLufs, truePeakDbtp }: Partial<ReachedLevel>): string {
  const silence = Number.NEGATIVE_INFINITY;
  return `${formatLevel(integratedLufs ?? silence, 'LUFS')}, ${formatLevel(truePeakDbtp ?? silence, 'dBTP')}`;
}

function describe(result: ExportResult, flags: RenderFlags): string {
  const { output, files, layout, sampleRate, frames, gainDb, skipped, rules = [] } = result;
  const level = result.album ? `, ${describeLevel(result)}` : '';
  if (skipped) return `${output}: skipped, as it exists`;
  const gain = gainDb === 0 ? '' : `, ${gainDb > 0 ? '+' : ''}${gainDb.toFixed(2)} dB`;
  const name = flags.output === '-' ? 'Standard output' : files.join(', ');
  const verdicts = rules.map((it) => `\n  ${it.passed ? 'Pass' : 'Fail'}  ${it.rule}: ${it.measured} (${it.required})`);
  return `${name}: ${layoutLabel(parseLayout(layout))}, ${sampleRate} Hz, ${formatDuration(frames / sampleRate)}${gain}${level}${verdicts.join('')}`;
}

function printResult(result: ExportResult, flags: RenderFlags, warnings = result.warnings): void {
  for (const warning of warnings) printWarning(warning);
  const stream = result.files.includes('-') ? process.stderr : process.stdout;
  stream.write(`${flags.json ? JSON.stringify(result) : describe(result, flags)}\n`);
}

/** Removes the unfinished files, then lets the signal end the process as it would have. */
function cleanUpOnSignals(bar: ProgressBar, isBatch: boolean): void {
  process.on('exit', discardUnfinishedFiles);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    // Not `once`: npm repeats a Ctrl+C, which would then end the process before it has cleaned up.
    process.on(signal, () => {
      discardUnfinishedFiles();
      bar.clear();
      console.error(
        `Cancelled. ${isBatch ? 'Finished files are kept; add --resume to do the rest.' : 'No file was written.'}`,
      );
      process.removeAllListeners(signal).kill(process.pid, signal);
    });
  }
}

async function renderMany(
  jobs: readonly RenderJob[],
  workerCount: number,
  flags: RenderFlags,
  bar: ProgressBar,
): Promise<void> {
  let done = 0;
  let failed = 0;
  // The versions and the stems of one mix repeat its warnings.
  const printed = new Set<string>();
  const newWarningsOf = ({ input, warnings }: ExportResult): string[] =>
    warnings.map((warning) => aboutFile(input, warning)).filter((text) => !printed.has(text) && printed.add(text));
  await runBatch(jobs, workerCount, {
    progress: (fraction) => bar.show(fraction, `${done + failed} of ${jobs.length} files`),
    done(results): void {
      done += results.length;
      bar.clear();
      for (const result of results) printResult(result, flags, newWarningsOf(result));
      const [{ album }] = results;
      if (album && !flags.json) console.log(`Album: ${describeLevel(album)}`);
    },
    failed(task, message): void {
      const [{ input, set, stems }] = task;
      failed += task.length;
      bar.clear();
      console.error(set || stems || message.includes(input) ? message : `"${input}": ${message}`);
    },
  });
  bar.clear();
  if (failed === 0) return;
  const hint = flags.force || flags.resume ? '' : ' With --resume, existing files are skipped.';
  console.error(`${failed} of ${jobs.length} files failed.${hint}`);
  process.exitCode = 1;
}

export async function render(paths: readonly string[], flags: RenderFlags): Promise<void> {
  const request = await readRenderRequest(paths, flags);
  const workerCount = readJobCount(flags);
  if (flags.output === '-' && process.stdout.isTTY) {
    throw new UsageError(
      'Standard output is a terminal, which cannot take audio; pipe it to a program, or name a file.',
    );
  }
  const jobs = await listJobs(request, await readOpenOptions(flags));
  if ((flags.codec || flags.replaceAudio) && !isVideoFormat(jobs[0].options.format))
    throw new UsageError(
      '--codec and --replace-audio are for a video; name an output that ends in .mkv, .mov or .mp4.',
    );
  const bar = new ProgressBar();
  cleanUpOnSignals(bar, jobs.length > 1);
  if (jobs.length > 1 || jobs[0].set) return renderMany(jobs, workerCount, flags, bar);
  const label = basename(jobs[0].output);
  const job = { ...jobs[0], spareCoreCount: workerCount - 1 };
  printResult(await renderJob(job, (fraction) => bar.show(fraction, label)).finally(() => bar.clear()), flags);
}
