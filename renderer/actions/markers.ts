/** A new marker belongs to the active source, or in a mix to the project. */
import { MAX_MARKERS } from '../../dsp/core/limits.ts';
import type { Project } from '../../main/api/schemas/project.ts';
import type { Marker } from '../../main/api/schemas/source-settings.ts';
import { markersOfStems } from '../../main/plan/stem-markers.ts';
import { toMs } from '../store/automation.ts';
import { useMix } from '../store/plan.ts';
import { position } from '../store/position.ts';
import { editProject, useProject } from '../store/project.ts';
import { askText } from '../store/questions.ts';
import { filesOf, isMixing } from '../store/shown-chain.ts';
import { activeInfo, activeSourceOf, inspectionOf, useInspections } from '../store/source-info.ts';
import { editFile } from './source-chains.ts';
import { seek } from './transport.ts';

const MAX_NAME_LENGTH = 200;
/** While playing, "previous" must get past the marker that it has just gone to. */
const JUST_PASSED_S = 0.5;

export interface ShownMarker extends Marker {
  /** A file's own markers cannot be changed, nor can a stem's in a mix. */
  readonly owner: 'project' | 'source' | 'file' | 'stem';
  readonly index: number;
}

function stemMarkers(project: Project): Marker[] {
  const { mix } = useMix.getState();
  if (!mix) return [];
  return markersOfStems(
    filesOf(project).map((source) => ({
      startS: (mix.stems[source.id]?.startFrame ?? 0) / mix.sampleRate,
      markers: [...(inspectionOf(useInspections.getState(), source)?.info?.markers ?? []), ...(source.markers ?? [])],
    })),
  );
}

function markersOf(project: Project, owner: ShownMarker['owner']): readonly Marker[] {
  if (owner === 'project') return project.markers ?? [];
  if (owner === 'stem') return stemMarkers(project);
  const source = activeSourceOf(project);
  if (isMixing(project) || source?.kind !== 'file') return [];
  return (owner === 'source' ? source.markers : activeInfo()?.markers) ?? [];
}

/** In order of time. They are the ones that an export gets. */
export function shownMarkers(project: Project): ShownMarker[] {
  return (['file', 'stem', 'project', 'source'] as const)
    .flatMap((owner) => markersOf(project, owner).map(({ timeS, name }, index) => ({ timeS, name, owner, index })))
    .sort((a, b) => a.timeS - b.timeS);
}

function editMarkers(label: string, owner: ShownMarker['owner'], edit: (markers: Marker[]) => Marker[]): void {
  const project = useProject.getState();
  const markers = edit([...markersOf(project, owner)]);
  if (owner === 'project') editProject(label, { markers });
  else if (owner === 'source') editFile(label, project.activeSourceId as string, { markers });
}

export function addMarker(): void {
  const project = useProject.getState();
  const shown = shownMarkers(project);
  const timeS = toMs(position.getState());
  if (!activeInfo() || shown.some((marker) => marker.timeS === timeS)) return;
  let number = shown.length + 1;
  while (shown.some(({ name }) => name === `Marker ${number}`)) number++;
  editMarkers('adding a marker', isMixing(project) ? 'project' : 'source', (markers) => {
    if (markers.length >= MAX_MARKERS) throw new Error(`There can be up to ${MAX_MARKERS} markers; delete some first.`);
    return [...markers, { timeS, name: `Marker ${number}` }];
  });
}

export function moveMarker({ owner, index, name }: ShownMarker, timeS: number): void {
  editMarkers('moving a marker', owner, (markers) => markers.with(index, { timeS: toMs(timeS), name }));
}

export function removeMarker({ owner, index }: ShownMarker): void {
  editMarkers('deleting a marker', owner, (markers) => markers.toSpliced(index, 1));
}

export async function renameMarker({ owner, index, timeS, name: initial }: ShownMarker): Promise<void> {
  const check = (text: string): void => {
    if (text.length > MAX_NAME_LENGTH) throw new Error(`A marker’s name can have up to ${MAX_NAME_LENGTH} characters.`);
  };
  const name = await askText({ title: 'Rename the marker', label: 'Name', initial, confirm: 'Rename', check });
  if (name !== null) editMarkers('renaming a marker', owner, (markers) => markers.with(index, { timeS, name }));
}

export function goToMarker(direction: 1 | -1): void {
  const nowS = position.getState();
  const markers = shownMarkers(useProject.getState());
  const marker =
    direction > 0
      ? markers.find(({ timeS }) => timeS > nowS + 0.001)
      : markers.findLast(({ timeS }) => timeS < nowS - JUST_PASSED_S);
  if (marker || direction < 0) seek(marker?.timeS ?? 0);
}
