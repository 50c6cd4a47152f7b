/** What the main process has found out about each file. */

import { create } from 'zustand';
import { messageOf } from '../../dsp/core/errors.ts';
import { openOptionsOf } from '../../main/api/schemas/open-options.ts';
import type { Project } from '../../main/api/schemas/project.ts';
import { sourceSettingsShape } from '../../main/api/schemas/source-settings.ts';
import type { FileSource, Source, SourceInfo } from '../../main/api/schemas/sources.ts';
import { call } from '../client/client.ts';
import { fileName } from '../format.ts';
import { useProject } from './project.ts';

/** Both are `null` while the file is being opened. */
export interface Inspection {
  readonly info: SourceInfo | null;
  readonly error: string | null;
}

type Inspections = Readonly<Record<string, Inspection | undefined>>;

export const useInspections = create<Inspections>(() => ({}));

/** A file reads differently with other options, so the key holds both. */
export const sourceKey = (source: FileSource): string => `${JSON.stringify(openOptionsOf(source))}\n${source.path}`;

/** What it takes to open the source: its chain, gain and markers can change without that. */
export function withoutSettings(source: FileSource): FileSource {
  return Object.fromEntries(Object.entries(source).filter(([key]) => !(key in sourceSettingsShape))) as FileSource;
}

export function activeSourceOf(project: Project): Source | null {
  return project.sources.find((source) => source.id === project.activeSourceId) ?? null;
}

export function inspectionOf(inspections: Inspections, source: Source | null): Inspection | undefined {
  return source?.kind === 'file' ? inspections[sourceKey(source)] : undefined;
}

export async function inspect(source: FileSource): Promise<Inspection> {
  const key = sourceKey(source);
  if (!useInspections.getState()[key]) useInspections.setState({ [key]: { info: null, error: null } });
  const inspection = await call('sources.inspect', { source }).then(
    (info) => ({ info, error: null }),
    (error) => ({ info: null, error: messageOf(error) }),
  );
  useInspections.setState({ [key]: inspection });
  return inspection;
}

export const useActiveSource = (): Source | null => useProject(activeSourceOf);

export function useInspection(source: Source | null): Inspection | undefined {
  return useInspections((inspections) => inspectionOf(inspections, source));
}

export function activeInfo(): SourceInfo | null {
  return inspectionOf(useInspections.getState(), activeSourceOf(useProject.getState()))?.info ?? null;
}

/** 0 while it is not known. */
export const durationOf = (info: SourceInfo | null | undefined): number =>
  (info?.frames ?? 0) / (info?.sampleRate ?? 1);

export function sourceName(source: Source, info: SourceInfo | null | undefined): string {
  return source.kind === 'live' ? 'Live input' : (info?.name ?? fileName(source.path));
}
