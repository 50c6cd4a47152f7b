/** What `play` plays, one after another: files, a mix, or the sources of a project. */
import { UsageError } from '../../dsp/core/errors.ts';
import type { Playback } from '../api/schemas/engine.ts';
import { openOptionsOf } from '../api/schemas/open-options.ts';
import type { FileSource } from '../api/schemas/sources.ts';
import { openAudio } from '../files/audio/open.ts';
import { isStream } from '../files/io/output-file.ts';
import { chainInList, exportedSources } from '../plan/source-chains.ts';
import { findFiles, isProject } from './chain-options.ts';
import type { PlayOptions } from './play.ts';

export type Piece = Pick<Playback, 'source' | 'stems' | 'chain'>;

/** A file that is a source of the project in `--preset` keeps the settings that it has there, as in `render`. */
async function filesOf(input: string, options: PlayOptions): Promise<FileSource[]> {
  const files = (await findFiles([input], options)).map(
    ({ path, saved }): FileSource => ({
      ...saved,
      id: path,
      kind: 'file',
      path,
      inputLayout: null,
      ...openOptionsOf(options, saved),
    }),
  );
  // A flag that does not fit is a usage error, which the engine's problems do not distinguish from other failures.
  const hasInputFlags = Object.keys(openOptionsOf(options)).length > 0;
  const [first] = files;
  if (hasInputFlags && !isStream(first.path)) await (await openAudio(first.path, openOptionsOf(first))).close();
  return files;
}

/** `chain` is that of `--preset` and `--stage`, which follows a project's. */
export async function piecesOf(input: string, options: PlayOptions, chain: Playback['chain']): Promise<Piece[]> {
  const project = isProject(input) ? await (await import('../files/documents/project.ts')).openProject(input) : null;
  const isMix = options.mix ?? project?.mode === 'mix';
  const sources = project ? exportedSources(project.sources, isMix) : await filesOf(input, options);
  if (sources.length === 0) throw new UsageError(`"${input}" has no audio files; add some to it in the window.`);
  const presetCount = chain.length - (options.stage?.length ?? 0);
  const shared = project?.chain ?? chain.slice(0, presetCount);
  const last = project ? chain : chain.slice(presetCount);
  if (isMix) return [{ source: null, stems: sources, chain: [...shared, ...last] }];
  return sources.map((source) => ({ source, chain: [...chainInList(source, shared), ...last] }));
}
