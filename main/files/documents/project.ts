import { dirname, resolve } from 'node:path';
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { type Preset, type Project, projectSchema } from '../../api/schemas/project.ts';
import { optionsOfDelivery } from '../../plan/delivery.ts';
import { hasFormat, parseDocument, readRawDocument, writeDocument } from './document.ts';
import { PRESET_FORMAT, PROJECT_FORMAT } from './formats.ts';
import { fromStoredPath, mapProjectPaths, toStoredPath } from './linked-paths.ts';

export function projectOfPreset({ chain, delivery }: Preset): Project {
  return projectSchema.parse({ chain, exportOptions: optionsOfDelivery(delivery) });
}

/** Every path in the result is absolute. A preset's file opens as a project that has its chain and no source. */
export async function openProject(path: string): Promise<Project> {
  const document = await readRawDocument(path);
  const { savedIn, ...project } = hasFormat(document, PRESET_FORMAT)
    ? { ...projectOfPreset(parseDocument(document, PRESET_FORMAT)), savedIn: undefined }
    : parseDocument(document, PROJECT_FORMAT);
  return mapProjectPaths(project, (stored) => fromStoredPath(stored, dirname(resolve(path)), savedIn));
}

export async function saveProject(path: string, project: Project): Promise<void> {
  const old = await readRawDocument(path).catch(() => null);
  if (old && hasFormat(old, PRESET_FORMAT)) {
    throw new PeriphonError(
      `"${path}" is a preset, which saving a project would replace; use Save As, or save a preset.`,
    );
  }
  const savedIn = dirname(resolve(path));
  const stored = mapProjectPaths(project, (linked) => toStoredPath(linked, savedIn));
  await writeDocument(path, PROJECT_FORMAT, { savedIn, ...stored });
}
