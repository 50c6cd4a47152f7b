import type { ExportResult } from '../api/schemas/export.ts';
import { Progress, type RenderJob } from './job.ts';
import { renderJob } from './render.ts';

/** Renders one job, or the jobs of one set. The results are in their order. */
export async function renderTask(
  jobs: readonly RenderJob[],
  onProgress: (fraction: number) => void,
): Promise<ExportResult[]> {
  const [first] = jobs;
  if (!first.set) return [await renderJob(first, onProgress)];
  if (first.set.kind === 'album') return (await import('./sets/album.ts')).renderAlbum(jobs, new Progress(onProgress));
  return (await import('./sets/stems.ts')).renderStems(jobs, new Progress(onProgress));
}
