import { resolve } from 'node:path';
import { deletePreset, listPresets, savePreset } from '../../files/documents/presets.ts';
import { openProject, saveProject } from '../../files/documents/project.ts';
import { Turns } from '../../files/documents/turns.ts';
import type { ListedPreset, Project } from '../schemas/project.ts';
import type { Context, Handlers } from './context.ts';
import { noteRecent, setRecents } from './recents.ts';

export function documentHandlers(context: Context): Handlers<'presets' | 'project' | 'recents'> {
  const turns = new Turns();
  const presets = async (): Promise<ListedPreset[]> => (await listPresets()).presets;
  return {
    'presets.list': presets,
    'presets.save': ({ preset }) => turns.take(() => savePreset(preset)).then(presets),
    'presets.delete': ({ name }) => turns.take(() => deletePreset(name)).then(presets),
    'project.open': async ({ path }): Promise<Project> => {
      const project = await turns.take(() => openProject(path));
      noteRecent(context, 'recentProjects', [resolve(path)]);
      return project;
    },
    'project.save': async ({ path, project }): Promise<void> => {
      await turns.take(() => saveProject(path, project));
      noteRecent(context, 'recentProjects', [resolve(path)]);
    },
    'project.keepRecovery': ({ path, project }) => context.recovery.keep(project && { path, project }),
    'recents.clear': () => setRecents(context, { recentProjects: [], recentAudio: [] }),
  };
}
