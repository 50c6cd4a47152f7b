/** The CHAIN flags that `render` and `play` share. */
import { realpathSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { messageOf, PeriphonError } from '../../dsp/core/errors.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { Project } from '../api/schemas/project.ts';
import type { ExportOptions } from '../plan/export-options.ts';

export interface ChainOptions {
  readonly preset?: string;
  readonly stage?: readonly string[];
  readonly inputLayout?: string;
}

export function addChainOptions(command: Command): Command {
  const collect = (text: string, before: string[] = []): string[] => [...before, text];
  return command
    .option('--preset <name|file>', 'start from a preset ("periphon presets") or a project file')
    .option('--stage <type[:key=value,...]>', 'add a stage ("periphon stages"); repeat it for a chain', collect)
    .option('--input-layout <layout>', "the input's layout, in place of what the file says");
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** What `--preset` names: a file if there is one, or else a preset. */
async function readPreset({ preset }: ChainOptions): Promise<Partial<Project>> {
  if (preset === undefined) return {};
  if (isFile(preset) || /\.(json|periphon)$/i.test(preset)) {
    return (await import('../files/documents/project.ts')).openProject(preset);
  }
  const { findPreset } = await import('../files/documents/presets.ts');
  return { chain: (await findPreset(preset)).chain };
}

/** The preset's stages, then those of `--stage`. */
export async function readChain(options: ChainOptions): Promise<StageSpec[]> {
  const [{ parseStage }, { resolveValues }, { chain = [] }] = await Promise.all([
    import('../../dsp/core/stage-text.ts'),
    import('../../dsp/core/plan.ts'),
    readPreset(options),
  ]);
  for (const [index, stage] of chain.entries()) {
    try {
      resolveValues(stage);
    } catch (error) {
      throw new PeriphonError(`Stage ${index + 1} of "${options.preset}" cannot be used. ${messageOf(error)}`);
    }
  }
  const presetStages = chain.map(({ type, params, bypass }) => ({ type, params, bypass }));
  return [...presetStages, ...(options.stage ?? []).map(parseStage)];
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Each input's layout override: `--input-layout`, or else the one that the project gives the same file. */
export async function readInputLayouts(options: ChainOptions): Promise<(inputPath: string) => string | null> {
  const { inputLayout } = options;
  if (inputLayout !== undefined) return () => inputLayout;
  const { sources = [], activeSourceId } = await readPreset(options);
  const layouts = new Map<string, string | null>();
  for (const source of sources) {
    if (source.kind !== 'file') continue;
    const path = realPath(source.path);
    if (!layouts.has(path) || source.id === activeSourceId) layouts.set(path, source.inputLayout);
  }
  return (inputPath) => (layouts.size > 0 ? (layouts.get(realPath(inputPath)) ?? null) : null);
}

/** A project's export options, for the flags that were left out. */
export async function readExportDefaults(options: ChainOptions): Promise<Partial<ExportOptions>> {
  return (await readPreset(options)).exportOptions ?? {};
}
