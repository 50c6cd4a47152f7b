import { version } from '../../../package.json';
import { listPresets } from '../../files/documents/presets.ts';
import { mergeStudios } from '../../plan/studio/merge.ts';
import type { Hello } from '../contract.ts';
import type { Context, Handlers } from './context.ts';
import { silence } from './playback.ts';

async function greet(context: Context, isReconnect: boolean): Promise<Hello> {
  const { host, settings, recovery, engine, tracker, queue } = context;
  // A new page brings its own project, and starts with no mute or dim.
  silence(context);
  const warnings = [...(settings.problem ? [settings.problem] : []), ...(await listPresets()).warnings];
  const unsaved = await (isReconnect ? recovery.readOwn() : recovery.claim((message) => warnings.push(message)));
  // Listening afresh tells a reloaded page the tracker's status.
  await tracker.close();
  await tracker.configure(settings.current.tracker);
  const { window: _place, ...shared } = settings.current;
  return {
    version,
    host: host.kind,
    platform: process.platform,
    settings: shared,
    openPaths: host.takeOpenPaths(),
    recovery: unsaved,
    defaultFolder: host.defaultFolder,
    status: engine.status,
    exports: queue.jobs,
    warnings,
  };
}

export function appHandlers(context: Context): Handlers<'app' | 'settings'> {
  const { host, settings, recovery, tracker } = context;
  let hasGreeted = false;
  return {
    // A client that does not say may be reconnecting, unless it is the first.
    'app.hello': ({ isReconnect = hasGreeted }): Promise<Hello> => {
      hasGreeted = true;
      return greet(context, isReconnect);
    },
    'app.setDocument': (document) => host.setDocument(document),
    'app.close': async (): Promise<void> => {
      await recovery.keep(null).catch(() => {});
      host.closeWindow();
    },
    'settings.update': async ({ settings: sent, studioBefore }): Promise<null> => {
      const { recentProjects: _projects, recentAudio: _audio, studio: own, ...chosen } = sent;
      const stored = settings.current.studio;
      const studio = own ? mergeStudios(studioBefore ?? stored, own, stored) : stored;
      await Promise.all([settings.update({ ...chosen, studio }), tracker.configure(chosen.tracker)]);
      return null;
    },
  };
}
