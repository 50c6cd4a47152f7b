import { resolve } from 'node:path';
import { readDocument, writeDocument } from '../../files/documents/document.ts';
import { SPEAKER_SET_FORMAT } from '../../files/documents/formats.ts';
import { deletePreset, listPresets, savePreset } from '../../files/documents/presets.ts';
import { openProject, saveProject } from '../../files/documents/project.ts';
import { SerialQueue } from '../../files/io/serial-queue.ts';
import type { ListedPreset, Project } from '../schemas/project.ts';
import type { Context, Handlers } from './context.ts';
import { noteRecent, setRecents } from './recents.ts';

export function documentHandlers(context: Context): Handlers<'presets' | 'project' | 'recents' | 'speakerSet'> {
  const queue = new SerialQueue();
  const presets = async (): Promise<ListedPreset[]> => (await listPresets()).presets;
  return {
    'presets.list': presets,
    'presets.save': ({ preset }) => queue.run(() => savePreset(preset)).then(presets),
    'presets.delete': ({ name }) => queue.run(() => deletePreset(name)).then(presets),
    'speakerSet.open': ({ path }) => queue.run(() => readDocument(path, SPEAKER_SET_FORMAT)),
    'speakerSet.save': ({ path, speakerSet }) => queue.run(() => writeDocument(path, SPEAKER_SET_FORMAT, speakerSet)),
    'project.open': async ({ path }): Promise<Project> => {
      const project = await queue.run(() => openProject(path));
      noteRecent(context, 'recentProjects', [resolve(path)]);
      return project;
    },
    'project.save': async ({ path, project }): Promise<void> => {
      await queue.run(() => saveProject(path, project));
      noteRecent(context, 'recentProjects', [resolve(path)]);
    },
    'project.keepRecovery': ({ path, project }) => context.recovery.keep(project && { path, project }),
    'recents.clear': () => setRecents(context, { recentProjects: [], recentAudio: [] }),
  };
}
