/** What belongs to this machine. Changes are saved as they are made. */
import { create } from 'zustand';
import type { OutputSettings } from '../../main/api/schemas/monitor.ts';
import { type Settings, settingsSchema } from '../../main/api/schemas/project.ts';
import type { TrackerSettings } from '../../main/api/schemas/tracker.ts';
import { listen } from '../client/client.ts';

export const useSettings = create<Settings>(() => settingsSchema.parse({}));

export function setOutput(change: Partial<OutputSettings>): void {
  useSettings.setState(({ output }) => ({ output: { ...output, ...change } }));
}

export function setTracker(change: Partial<TrackerSettings>): void {
  useSettings.setState(({ tracker }) => ({ tracker: { ...tracker, ...change } }));
}

export function deleteLayout(name: string): void {
  useSettings.setState(({ layouts }) => ({ layouts: layouts.filter((saved) => saved.name !== name) }));
}

/** `layout` is text for `parseLayout`. It replaces a saved layout of the same name. */
export function saveLayout(name: string, layout: string): void {
  useSettings.setState(({ layouts }) => ({
    layouts: [...layouts.filter((saved) => saved.name !== name), { name, layout }],
  }));
}

listen('recents', (recents) => useSettings.setState(recents));
