/** The open project and its history. */
import { create } from 'zustand';
import { shallow } from 'zustand/shallow';
import { type Project, projectSchema } from '../../main/api/schemas/project.ts';
import type { Studio } from '../../main/api/schemas/studio.ts';
import { activeProfile } from '../../main/plan/studio/active.ts';
import { restoredStudio } from '../../main/plan/studio/undo.ts';
import { useSettings } from './settings.ts';

interface Step {
  readonly label: string;
  readonly project: Project;
  readonly studio: Studio;
}

interface History {
  readonly past: readonly Step[];
  readonly future: readonly Step[];
  /** The project as its file has it; `null` for recovered work, which no file has. */
  readonly saved: Project | null;
  readonly path: string | null;
}

const MOST_STEPS = 500;

export const useProject = create<Project>(() => projectSchema.parse({}));
export const useHistory = create<History>(() => ({ past: [], future: [], saved: useProject.getState(), path: null }));

/** While a pointer or a key is held: the label of the last edit that it made. */
let gesture: { label: string | null } | null = null;

/** Edits with one label make one step until `endGesture`. The frame calls both for every press and release. */
export function beginGesture(): void {
  gesture = { label: null };
}

export function endGesture(): void {
  gesture = null;
}

function restoreStudio(step: Studio): void {
  const { studio, tracker } = useSettings.getState();
  if (step.speakerSets === studio.speakerSets && step.headphoneProfiles === studio.headphoneProfiles) return;
  const restored = restoredStudio(studio, step);
  const isSameProfile = activeProfile(restored).id === activeProfile(studio).id;
  useSettings.setState({ studio: restored, tracker: isSameProfile ? tracker : activeProfile(restored).tracker });
}

function currentStep(label: string): Step {
  return { label, project: useProject.getState(), studio: useSettings.getState().studio };
}

/** Call it just before a change that can be undone. */
export function recordStep(label: string): void {
  if (gesture?.label === label) return;
  if (gesture) gesture.label = label;
  useHistory.setState(({ past }) => ({ past: [...past.slice(1 - MOST_STEPS), currentStep(label)], future: [] }));
}

/** `label` finishes "Undo …". A change that changes nothing leaves no step. */
export function editProject(label: string, change: Partial<Project>): void {
  const project = useProject.getState();
  const keys = Object.keys(change) as (keyof Project)[];
  if (keys.every((key) => JSON.stringify(change[key]) === JSON.stringify(project[key]))) return;
  recordStep(label);
  useProject.setState(change);
}

function travel(from: 'past' | 'future', to: 'past' | 'future'): void {
  const history = useHistory.getState();
  const step = history[from].at(-1);
  if (!step) return;
  endGesture();
  useHistory.setState({ [from]: history[from].slice(0, -1), [to]: [...history[to], currentStep(step.label)] });
  useProject.setState(step.project);
  restoreStudio(step.studio);
}

export const undo = (): void => travel('past', 'future');
export const redo = (): void => travel('future', 'past');

/** Replaces the project, and forgets the history. */
export function loadProject(project: Project, path: string | null, isSaved = true): void {
  useHistory.setState({ past: [], future: [], saved: isSaved ? project : null, path });
  useProject.setState(project, true);
}

export function differsFromSaved(project: Project, saved: Project | null): boolean {
  return !shallow(project, saved);
}

export function setTargetLufs(targetLufs: number): void {
  editProject('target loudness', { targetLufs });
}
