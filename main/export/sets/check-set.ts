import type { ExportResult } from '../../api/schemas/export.ts';
import type { RenderJob } from '../job.ts';
import { checkOutputPaths, findOutputPaths } from '../output-paths.ts';
import { type PlannedJob, skippedResult, withPlannedJob } from '../planned-job.ts';

/**
 * Finds every problem of a set before any of it is written, and calls `each` with each job's plan. Returns the results
 * if a resumed set is all there already.
 */
export async function checkSet(
  jobs: readonly RenderJob[],
  each: (planned: PlannedJob) => void,
): Promise<ExportResult[] | null> {
  const skipped: ExportResult[] = [];
  for (const job of jobs) {
    await withPlannedJob(job, async (planned) => {
      const paths = await findOutputPaths(job, planned.output.layout);
      if (checkOutputPaths(job, paths)) skipped.push(skippedResult(planned, paths.all));
      each(planned);
    });
  }
  return skipped.length === jobs.length ? skipped : null;
}
