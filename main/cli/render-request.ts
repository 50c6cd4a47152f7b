/** What `render` is asked for: files with flags, or a project. */
import { UsageError } from '../../dsp/core/errors.ts';
import { resolveValues } from '../../dsp/core/plan.ts';
import type { ChainItem } from '../api/schemas/chain.ts';
import type { ExportInput, ExportRequest } from '../api/schemas/export.ts';
import { openOptionsOf } from '../api/schemas/open-options.ts';
import type { BatchRequest } from '../export/jobs.ts';
import type { ExportOptions } from '../plan/export-options.ts';
import { exportedSources, exportInputOf, withLastStages } from '../plan/source-chains.ts';
import { findFiles, isProject, readChain, readPreset } from './chain-options.ts';
import { readExportOptions, readSidePaths } from './export-flags.ts';
import { printWarning } from './output.ts';
import type { RenderFlags } from './render.ts';

type Work = Pick<ExportRequest, 'inputs' | 'mode' | 'chain' | 'markers'> & { readonly saved: Partial<ExportOptions> };

/** They have been checked, so their parameters are plain JSON. */
const stagesOf = async (flags: Pick<RenderFlags, 'preset' | 'stage'>): Promise<ChainItem[]> =>
  (await readChain(flags)) as ChainItem[];

/** The stages of `--preset` and `--stage` follow the project's. */
async function workOfProject(path: string, flags: RenderFlags): Promise<Work> {
  const project = await (await import('../files/documents/project.ts')).openProject(path);
  const mode = flags.mix === undefined ? project.mode : flags.mix ? 'mix' : 'list';
  const inputs = exportedSources(project.sources, mode === 'mix').map((source) => ({
    ...exportInputOf(source),
    ...openOptionsOf(flags),
  }));
  if (inputs.length === 0)
    throw new UsageError(
      `"${path}" has no audio files; add some to it, or name them and give the project as --preset.`,
    );
  if (mode === 'mix' && inputs.some(({ solo }) => solo))
    printWarning(`"${path}" has a stem in solo, so the others are left out.`);
  const { chain, markers, exportOptions: saved } = project;
  return withLastStages({ inputs, mode, chain, markers, saved }, await stagesOf(flags));
}

/** A file that is a source of the project in `--preset` keeps the settings that it has there, named or in a folder. */
async function workOfFiles(paths: readonly string[], flags: RenderFlags): Promise<Work> {
  const { exportOptions: saved = {}, sources = [] } = await readPreset(flags);
  const found = sources.length > 0 ? await findFiles(paths, flags) : paths.map((path) => ({ path, saved: undefined }));
  const inputs = found.map(({ path, saved: source }): ExportInput => {
    return { ...(source && exportInputOf(source)), inputLayout: null, ...openOptionsOf(flags, source), path };
  });
  const work = {
    inputs,
    mode: flags.mix ? ('mix' as const) : undefined,
    chain: await stagesOf({ preset: flags.preset }),
    saved,
  };
  return withLastStages(work, await stagesOf({ stage: flags.stage }));
}

export async function readRenderRequest(paths: readonly string[], flags: RenderFlags): Promise<BatchRequest> {
  if (paths.length > 1 && paths.some(isProject))
    throw new UsageError('A project is rendered by itself; name it alone, or give it as --preset to use its chain.');
  const { saved, ...work } = await (isProject(paths[0]) ? workOfProject(paths[0], flags) : workOfFiles(paths, flags));
  for (const stage of work.chain) resolveValues(stage);
  const isMix = work.mode === 'mix';
  if (flags.album && isMix)
    throw new UsageError('A mix is one piece, so it cannot be an album; give --mix or --album, not both.');
  if (flags.stems && !isMix)
    throw new UsageError('--stems writes the stems of a mix; add --mix, or render a project that is a mix.');
  return {
    ...work,
    output: flags.output,
    region: null,
    options: readExportOptions(flags, saved),
    sidePaths: readSidePaths(flags),
    picksOrder: isProject(paths[0]) && flags.order === undefined,
  };
}
