/** What the main process said of itself, and the window's own state that no project holds. */
import { create } from 'zustand';
import type { Hello } from '../../main/api/contract.ts';
import type { ListedPreset } from '../../main/api/schemas/project.ts';

export type Tab = 'Speakers' | 'Matrix' | 'Analysis' | 'Picture';

interface App extends Pick<Hello, 'version' | 'host' | 'platform' | 'defaultFolder'> {
  /** The settings and the first project are in place. */
  readonly isReady: boolean;
  readonly tab: Tab;
  readonly sheet: 'export' | 'shortcuts' | null;
  readonly presets: readonly ListedPreset[];
}

export const useApp = create<App>(() => ({
  version: '',
  host: 'browser',
  platform: '',
  defaultFolder: '',
  isReady: false,
  tab: 'Speakers',
  sheet: null,
  presets: [],
}));

export const showTab = (tab: Tab): void => useApp.setState({ tab });
export const showSheet = (sheet: App['sheet']): void => useApp.setState({ sheet });
