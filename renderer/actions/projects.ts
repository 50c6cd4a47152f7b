import { PROJECT_EXTENSION } from '../../main/api/contract.ts';
import { type Project, projectSchema } from '../../main/api/schemas/project.ts';
import type { Source } from '../../main/api/schemas/sources.ts';
import { call } from '../client/client.ts';
import { fileName, folderOf, joinPath, withoutExtension } from '../format.ts';
import { useApp } from '../store/app.ts';
import { newId, toItem } from '../store/chain.ts';
import { notify } from '../store/notices.ts';
import { loadProject, useHistory, useProject } from '../store/project.ts';
import { askChoice } from '../store/questions.ts';
import { isMixing } from '../store/shown-chain.ts';
import { activeSourceOf, useInspections } from '../store/source-info.ts';
import { pickToOpen, pickToSave } from './pick-files.ts';
import { withFaderAsStage } from './source-chains.ts';
import { DEMO_PATH, fileSource } from './sources.ts';
import { isDirty, resync, sendRecovery } from './sync.ts';

export const projectName = (path: string | null): string => (path ? withoutExtension(fileName(path)) : 'Untitled');

export function starterProject(): Project {
  const demo = fileSource(DEMO_PATH);
  const chain = [toItem({ type: 'upmix', params: { layout: '7.1.4', centre: 0.5 } })];
  return projectSchema.parse({ sources: [demo], activeSourceId: demo.id, chain, loop: true });
}

/** A file written by hand may leave ids out, or repeat them. `others` are shown beside the chain. */
function withStageIds(chain: Project['chain'], others: Project['chain'] = []): Project['chain'] {
  const isUnique = (id: string | undefined, index: number): boolean =>
    id !== undefined && chain.findIndex((item) => item.id === id) === index && !others.some((item) => item.id === id);
  return chain.map((item, index) => (isUnique(item.id, index) ? item : { ...item, id: newId() }));
}

function readySource(saved: Source, { mode, chain }: Project): Source {
  if (saved.kind !== 'file') return saved;
  const source = mode === 'mix' ? saved : withFaderAsStage(saved);
  return {
    ...source,
    ...(source.chain && { chain: withStageIds(source.chain, chain) }),
    ...(source.otherSnapshot && { otherSnapshot: withStageIds(source.otherSnapshot, chain) }),
  };
}

/** It stops the sound first, since the new project may be far louder. The volume stays as it is. */
export async function replaceProject(project: Project, path: string | null, isSaved = true): Promise<void> {
  await call('transport.pause', {});
  const activeSourceId = activeSourceOf(project)?.id ?? project.sources[0]?.id ?? null;
  const otherSnapshot = project.otherSnapshot && withStageIds(project.otherSnapshot);
  const sources = project.sources.map((source) => readySource(source, project));
  loadProject(
    { ...project, sources, activeSourceId, chain: withStageIds(project.chain), otherSnapshot },
    path,
    isSaved,
  );
  useInspections.setState({}, true);
  resync();
}

/** Where a new file belongs: beside the active source and named after it, if it has a folder. */
export function suggestedPath(ending: string): string {
  const source = activeSourceOf(useProject.getState());
  const path = source?.kind === 'file' ? source.path : 'Untitled';
  const { path: projectPath } = useHistory.getState();
  const folder = folderOf(path) || folderOf(projectPath ?? '') || useApp.getState().defaultFolder;
  const mixName = projectPath ? projectName(projectPath) : 'Mix';
  return joinPath(folder, (isMixing(useProject.getState()) ? mixName : withoutExtension(fileName(path))) + ending);
}

async function saveTo(path: string): Promise<boolean> {
  const project = useProject.getState();
  await call('project.save', { path, project });
  useHistory.setState({ saved: project, path });
  await sendRecovery();
  notify(`Saved ${fileName(path)}.`);
  return true;
}

/** Both resolve to whether the project was saved. */
export async function saveProjectAs(): Promise<boolean> {
  const path = await pickToSave('project', useHistory.getState().path ?? suggestedPath(`.${PROJECT_EXTENSION}`));
  return path !== null && saveTo(path);
}

export function saveProject(): Promise<boolean> {
  const { path } = useHistory.getState();
  return path === null ? saveProjectAs() : saveTo(path);
}

async function mayDiscard(): Promise<boolean> {
  if (!isDirty()) return true;
  const choice = await askChoice({
    title: 'Save your changes?',
    text: `“${projectName(useHistory.getState().path)}” has changes that are not saved.`,
    choices: ['Don’t save', 'Cancel', 'Save'],
  });
  return choice === 'Save' ? saveProject() : choice === 'Don’t save';
}

export async function newProject(): Promise<void> {
  if (!(await mayDiscard())) return;
  await replaceProject(projectSchema.parse({}), null);
}

export async function openProjectAt(path: string): Promise<void> {
  // Read first, so that a damaged file costs no question; and again after, in case the answer saved over it.
  await call('project.open', { path });
  if (!(await mayDiscard())) return;
  await replaceProject(await call('project.open', { path }), path);
}

export async function openProject(): Promise<void> {
  const [path] = await pickToOpen('project');
  if (path !== undefined) await openProjectAt(path);
}

export async function closeWindow(): Promise<void> {
  if (!(await mayDiscard())) return;
  useHistory.setState({ saved: useProject.getState() });
  await sendRecovery();
  await call('app.close', {});
}
