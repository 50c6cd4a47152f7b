import type { Events } from '../contract.ts';
import type { Context } from './context.ts';

const RECENT_COUNT = 12;

/** The list is a convenience: failing to keep it must not fail the opening or saving that changed it. */
export function setRecents({ settings, emit }: Context, change: Partial<Events['recents']>): void {
  settings.update(change).catch(() => {});
  const { recentProjects, recentAudio } = settings.current;
  emit('recents', { recentProjects, recentAudio });
}

export function noteRecent(context: Context, list: keyof Events['recents'], paths: readonly string[]): void {
  setRecents(context, { [list]: [...new Set([...paths, ...context.settings.current[list]])].slice(0, RECENT_COUNT) });
}
