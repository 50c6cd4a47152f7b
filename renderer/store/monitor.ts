/** Changes to what is heard but never exported. */
import type { ProjectMonitor, Route } from '../../main/api/schemas/monitor.ts';
import { mergeParams, type ParamChange } from './chain.ts';
import { editProject, type Listening, recordStep, useProject } from './project.ts';
import { setOutput, useSettings } from './settings.ts';

const currentMonitor = (): ProjectMonitor => useProject.getState().monitor;

export function setListening(change: Partial<Listening>): void {
  useProject.setState({ monitor: { ...currentMonitor(), ...change } });
}

export function editMonitor(label: string, change: Partial<Omit<ProjectMonitor, keyof Listening>>): void {
  editProject(label, { monitor: { ...currentMonitor(), ...change } });
}

/** Sets keys of the monitor's own `binaural` or `speakers` stage. */
export function setMonitorParams(stage: 'binaural' | 'speakers', change: ParamChange): void {
  const label = stage === 'binaural' ? 'change to the headphones' : 'change to the speakers';
  editMonitor(label, { [stage]: mergeParams(currentMonitor()[stage], change) });
}

/** Adds the speakers, or takes them out if all of them are in already. */
function toggled(list: readonly string[], names: readonly string[]): string[] {
  const others = list.filter((name) => !names.includes(name));
  return names.every((name) => list.includes(name)) ? others : [...others, ...names];
}

export function toggleSolo(names: readonly string[]): void {
  setListening({ soloed: toggled(currentMonitor().soloed, names) });
}

export function toggleMute(names: readonly string[]): void {
  setListening({ muted: toggled(currentMonitor().muted, names) });
}

/** Remembers a route for this device and monitor layout; `null` returns to the default one. It can be undone. */
export function setRoute(deviceId: string, layoutName: string, route: Route | null): void {
  const { routes } = useSettings.getState().output;
  const { [layoutName]: _replaced, ...others } = routes[deviceId] ?? {};
  recordStep('change to the route');
  setOutput({ routes: { ...routes, [deviceId]: route ? { ...others, [layoutName]: route } : others } });
}
