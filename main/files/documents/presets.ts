/** The factory presets in `assets/presets`, and the user's own beside their settings. */
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, suggest, UsageError } from '../../../dsp/core/errors.ts';
import type { ListedPreset, Preset } from '../../api/schemas/project.ts';
import { assetPath, userFolder } from '../../locations.ts';
import { fileError } from '../io/file-errors.ts';
import { readDocument, writeDocument } from './document.ts';
import { PRESET_FORMAT } from './formats.ts';
import { fromStoredPath, mapChainPaths } from './linked-paths.ts';

/** The commonest jobs come first, and any other follows by name. */
const JOB_ORDER = ['music', 'film', 'archive mono', 'field recording', 'laptop and small speakers', 'headphones'];

interface PresetFile {
  readonly path: string;
  readonly preset: ListedPreset;
}

export interface PresetList {
  readonly presets: ListedPreset[];
  /** One for each file that could not be read. */
  readonly warnings: string[];
}

const userPresetFolder = (): string => join(userFolder(), 'presets');
const isNamed = (preset: Preset, name: string): boolean => preset.name.toLowerCase() === name.toLowerCase();

async function readFolder(folder: string, isFactory: boolean, warnings: string[] = []): Promise<PresetFile[]> {
  const files: PresetFile[] = [];
  const names = await readdir(folder).catch(() => []);
  for (const name of names.filter((entry) => /^[^.].*\.json$/i.test(entry)).sort()) {
    const path = join(folder, name);
    try {
      const preset = await readDocument(path, PRESET_FORMAT);
      const chain = mapChainPaths(preset.chain, (stored) => fromStoredPath(stored, folder));
      files.push({ path, preset: { ...preset, chain, isFactory } });
    } catch (error) {
      warnings.push(messageOf(error));
    }
  }
  return files;
}

function compareListed(a: ListedPreset, b: ListedPreset): number {
  const rank = ({ job }: Preset): number => (JOB_ORDER.includes(job) ? JOB_ORDER.indexOf(job) : JOB_ORDER.length);
  return (
    Number(b.isFactory) - Number(a.isFactory) ||
    rank(a) - rank(b) ||
    a.job.localeCompare(b.job, 'en') ||
    a.name.localeCompare(b.name, 'en', { numeric: true })
  );
}

export async function listPresets(): Promise<PresetList> {
  const warnings: string[] = [];
  const files = [
    ...(await readFolder(assetPath('presets'), true, warnings)),
    ...(await readFolder(userPresetFolder(), false, warnings)),
  ];
  return { presets: files.map((file) => file.preset).sort(compareListed), warnings };
}

/** The user's own wins, so that a factory preset added by an update does not change what a script renders. */
export async function findPreset(name: string): Promise<ListedPreset> {
  const { presets, warnings } = await listPresets();
  const found = presets.filter((preset) => isNamed(preset, name)).at(-1);
  if (found) return found;
  const names = presets.map((preset) => preset.name);
  throw new UsageError([`There is no preset or file "${name}".`, suggest(name, names), ...warnings].join(' '));
}

/** The name is the user's text, so only its letters and digits reach the file's name. */
function unusedPath(folder: string, name: string): string {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const stem = [...['preset', ...words].join('-')].slice(0, 50).join('');
  for (let count = 1; ; count++) {
    const path = join(folder, `${stem}${count > 1 ? `-${count}` : ''}.json`);
    if (!existsSync(path)) return path;
  }
}

async function findUserFile(name: string): Promise<string | undefined> {
  return (await readFolder(userPresetFolder(), false)).find((file) => isNamed(file.preset, name))?.path;
}

/** Replaces the user's preset of the same name. */
export async function savePreset(preset: Preset): Promise<void> {
  if ((await readFolder(assetPath('presets'), true)).some((file) => isNamed(file.preset, preset.name))) {
    throw new UsageError(`"${preset.name}" is the name of a factory preset; choose another name.`);
  }
  const folder = userPresetFolder();
  await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(fileError('write', folder, error)));
  await writeDocument((await findUserFile(preset.name)) ?? unusedPath(folder, preset.name), PRESET_FORMAT, preset);
}

export async function deletePreset(name: string): Promise<void> {
  const path = await findUserFile(name);
  if (!path) throw new UsageError(`You have no preset named "${name}"; only your own presets can be deleted.`);
  await rm(path).catch((error) => Promise.reject(fileError('write', path, error)));
}
