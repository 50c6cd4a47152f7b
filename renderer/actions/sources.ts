import type { OpenOptions } from '../../main/api/schemas/open-options.ts';
import { type FileSource, type LiveSource, liveSourceSchema, type Source } from '../../main/api/schemas/sources.ts';
import { ffmpeg } from '../../main/files/formats/ffmpeg/format.ts';
import { checkStemCount } from '../../main/plan/mix.ts';
import { call } from '../client/client.ts';
import { fileName, folderOf } from '../format.ts';
import { newId } from '../store/chain.ts';
import { notify } from '../store/notices.ts';
import { editProject, useProject } from '../store/project.ts';
import { filesOf } from '../store/shown-chain.ts';
import { inspect, inspectionOf, useInspections } from '../store/source-info.ts';
import { pickToOpen } from './pick-files.ts';
import { resync } from './sync.ts';

export const DEMO_PATH = 'demo';

/** A container that may hold several audio tracks starts on its default one, as it does in a player. */
export function fileSource(path: string): FileSource {
  const mayHaveTracks = ffmpeg.extensions.includes(path.slice(path.lastIndexOf('.') + 1).toLowerCase());
  return { id: newId(), kind: 'file', path, inputLayout: null, ...(mayHaveTracks && { track: 'default' }) };
}

/** A region belongs to the source that it was drawn on, or to the mix. */
function setSources(label: string, sources: Source[], activeSourceId: string | null): void {
  const project = useProject.getState();
  const region = activeSourceId === project.activeSourceId || project.mode === 'mix' ? project.region : null;
  editProject(label, { sources, activeSourceId, region });
}

export function activateSource(id: string): void {
  setSources('choice of source', useProject.getState().sources, id);
}

/** Moves to the source before or after the active one, and round the ends of the list. */
export function stepSource(step: 1 | -1): void {
  const { sources, activeSourceId } = useProject.getState();
  const next = sources.at((sources.findIndex(({ id }) => id === activeSourceId) + step) % sources.length);
  if (next) activateSource(next.id);
}

/** Adds files and folders, and moves to the first. A lone file that cannot be read is explained, not added. */
export async function addAudio(given: readonly string[]): Promise<void> {
  if (given.length === 0) return;
  const paths = await call('sources.expand', { paths: [...given] });
  if (paths.length === 0) throw new Error(`There is no audio in "${fileName(given[0])}"; choose another folder.`);
  const listed = (path: string): FileSource | undefined =>
    useProject
      .getState()
      .sources.find((source): source is FileSource => source.kind === 'file' && source.path === path);
  const first = listed(paths[0]) ?? fileSource(paths[0]);
  const { error } = await inspect(first);
  if (error && paths.length === 1) throw new Error(error);
  // Looking at the playing file again has dropped what its scan found.
  if (first.id === useProject.getState().activeSourceId) resync();
  const added = paths.filter((path) => !listed(path)).map((path) => (path === first.path ? first : fileSource(path)));
  const refusal =
    useProject.getState().mode === 'mix' && checkStemCount(filesOf(useProject.getState()).length + added.length);
  if (refusal) throw refusal;
  setSources('adding sources', [...useProject.getState().sources, ...added], first.id);
}

export const openAudio = async (): Promise<void> => addAudio(await pickToOpen('audio', true));
export const openFolder = async (): Promise<void> => addAudio(await pickToOpen('folder'));

export function addLiveInput(): void {
  const { sources } = useProject.getState();
  const live = liveSourceSchema.parse({ id: newId(), kind: 'live' });
  setSources('adding a live input', [...sources, live], live.id);
}

export function removeSource(id: string): void {
  const { sources, activeSourceId } = useProject.getState();
  const index = sources.findIndex((source) => source.id === id);
  const rest = sources.toSpliced(index, 1);
  const neighbour = rest[index] ?? rest.at(-1);
  setSources('removing a source', rest, id === activeSourceId ? (neighbour?.id ?? null) : activeSourceId);
}

export function editSource(id: string, change: Partial<Omit<LiveSource & OpenOptions, 'id' | 'kind'>>): void {
  const { sources } = useProject.getState();
  editProject('change to a source', { sources: sources.map((one) => (one.id === id ? { ...one, ...change } : one)) });
}

export async function retrySource(source: FileSource): Promise<void> {
  const { error } = await inspect(source);
  if (error) throw new Error(error);
  resync();
}

/** Points a source at its file's new place, and finds the other missing files in the same folder. */
export async function relinkSource(source: FileSource): Promise<void> {
  const [path] = await pickToOpen('audio');
  if (path === undefined) return;
  const { error } = await inspect({ ...source, path });
  if (error) throw new Error(error);
  const moved = new Map([[source.id, path]]);
  for (const other of useProject.getState().sources) {
    if (other.kind !== 'file' || moved.has(other.id) || !inspectionOf(useInspections.getState(), other)?.error)
      continue;
    const beside = folderOf(path) + fileName(other.path);
    if ((await inspect({ ...other, path: beside })).info) moved.set(other.id, beside);
  }
  const sources = useProject
    .getState()
    .sources.map((one) => (one.kind === 'file' ? { ...one, path: moved.get(one.id) ?? one.path } : one));
  editProject('relinking', { sources });
  if (moved.size > 1) notify(`Found ${moved.size} files in that folder.`);
}
