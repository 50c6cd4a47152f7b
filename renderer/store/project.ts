/** The open project and its history. */
import { create } from 'zustand';
import { shallow } from 'zustand/shallow';
import type { MonitorSettings, OutputSettings } from '../../main/api/schemas/monitor.ts';
import { type Project, projectSchema } from '../../main/api/schemas/project.ts';
import { setOutput, useSettings } from './settings.ts';

/** How one listens is saved, but is not an edit: an undo must never raise the volume or lift a mute. */
export type Listening = Pick<
  MonitorSettings,
  'listenTo' | 'matchLoudness' | 'output' | 'volumeDb' | 'dim' | 'mute' | 'soloed' | 'muted'
>;

interface Step {
  readonly label: string;
  readonly project: Project;
  readonly routes: OutputSettings['routes'];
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

function withListening(project: Project, from: Project): Project {
  const { listenTo, matchLoudness, output, volumeDb, dim, mute, soloed, muted } = from.monitor;
  const listening: Listening = { listenTo, matchLoudness, output, volumeDb, dim, mute, soloed, muted };
  return { ...project, monitor: { ...project.monitor, ...listening } };
}

function currentStep(label: string): Step {
  return { label, project: useProject.getState(), routes: useSettings.getState().output.routes };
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
  useProject.setState(withListening(step.project, useProject.getState()));
  if (step.routes !== useSettings.getState().output.routes) setOutput({ routes: step.routes });
}

export const undo = (): void => travel('past', 'future');
export const redo = (): void => travel('future', 'past');

/** Replaces the project, and forgets the history. */
export function loadProject(project: Project, path: string | null, isSaved = true): void {
  useHistory.setState({ past: [], future: [], saved: isSaved ? project : null, path });
  useProject.setState(project, true);
}

export function differsFromSaved(project: Project, saved: Project | null): boolean {
  if (!saved) return true;
  const { monitor, ...rest } = withListening(project, saved);
  const { monitor: savedMonitor, ...savedRest } = saved;
  return !shallow(monitor, savedMonitor) || !shallow(rest, savedRest);
}

export function setTargetLufs(targetLufs: number): void {
  editProject('target loudness', { targetLufs });
}
