/** The CHAIN flags that `render` and `play` share. */
import { realpathSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { messageOf, PeriphonError } from '../../dsp/core/errors.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { OpenOptions } from '../api/schemas/open-options.ts';
import type { Project } from '../api/schemas/project.ts';
import type { FileSource } from '../api/schemas/sources.ts';
import { addInputOptions } from './input-options.ts';

export interface ChainOptions extends OpenOptions {
  readonly preset?: string;
  readonly stage?: readonly string[];
}

export function addChainOptions(command: Command): Command {
  const collect = (text: string, before: string[] = []): string[] => [...before, text];
  command
    .option('--preset <name|file>', 'start from a preset ("periphon presets") or a project file')
    .option('--stage <type[:param=value,...]>', 'add a stage ("periphon stages"); repeat it for a chain', collect);
  return addInputOptions(command);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** What `--preset` names: a file if there is one, or else a preset. */
export async function readPreset({ preset }: ChainOptions): Promise<Partial<Project>> {
  if (preset === undefined) return {};
  if (isFile(preset) || /\.(json|periphon)$/i.test(preset)) {
    return (await import('../files/documents/project.ts')).openProject(preset);
  }
  const { findPreset } = await import('../files/documents/presets.ts');
  return (await import('../files/documents/project.ts')).projectOfPreset(await findPreset(preset));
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
  const presetStages = chain.map(({ id: _id, ...stage }) => stage);
  return [...presetStages, ...(options.stage ?? []).map(parseStage)];
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** For each file, the source that the project of `--preset` has for it. */
async function readSavedSources(options: ChainOptions): Promise<(inputPath: string) => FileSource | undefined> {
  const { sources = [], activeSourceId } = await readPreset(options);
  const saved = new Map<string, FileSource>();
  for (const source of sources) {
    if (source.kind !== 'file') continue;
    const path = realPath(source.path);
    if (!saved.has(path) || source.id === activeSourceId) saved.set(path, source);
  }
  return (inputPath) => (saved.size > 0 ? saved.get(realPath(inputPath)) : undefined);
}

/** How each input is read: as the flags say, or else as the project reads the same file. */
export async function readOpenOptions(options: ChainOptions): Promise<(inputPath: string) => OpenOptions> {
  const [{ openOptionsOf }, savedFor] = await Promise.all([
    import('../api/schemas/open-options.ts'),
    readSavedSources(options),
  ]);
  return (inputPath) => openOptionsOf(options, savedFor(inputPath));
}

/** The files that the inputs stand for. One that is a source of the project in `--preset` comes with its settings there. */
export async function findFiles(
  inputs: readonly string[],
  options: ChainOptions,
): Promise<{ path: string; saved: FileSource | undefined }[]> {
  const [{ openOptionsOf }, { describeInputs }, { opensAlone }, savedFor] = await Promise.all([
    import('../api/schemas/open-options.ts'),
    import('../files/audio/expand.ts'),
    import('../files/audio/open.ts'),
    readSavedSources(options),
  ]);
  const found = await describeInputs(inputs, (path) => opensAlone(openOptionsOf(options, savedFor(path))));
  return found.map(({ path, files }) => ({ path, saved: files.map(savedFor).find(Boolean) }));
}

export const isProject = (path: string): boolean => /\.periphon$/i.test(path);
