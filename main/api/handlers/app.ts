import { version } from '../../../package.json';
import { listPresets } from '../../files/documents/presets.ts';
import type { Hello } from '../contract.ts';
import type { Context, Handlers } from './context.ts';

async function greet({ host, settings, recovery, queue }: Context): Promise<Hello> {
  const warnings = [...(settings.problem ? [settings.problem] : []), ...(await listPresets()).warnings];
  const unsaved = await recovery.claim((message) => warnings.push(message));
  const { window: _place, ...shared } = settings.current;
  return {
    version,
    host: host.kind,
    platform: process.platform,
    settings: shared,
    openPaths: host.takeOpenPaths(),
    recovery: unsaved,
    defaultFolder: host.defaultFolder,
    status: {
      state: 'stopped',
      positionS: 0,
      device: null,
      sampleRate: 48000,
      bufferFrames: 512,
      latencyMs: 0,
      load: 0,
      dropouts: 0,
      monitorLayout: null,
      route: [],
      checkingSpeaker: null,
      recording: null,
      notices: [],
      problems: [],
      fault: null,
    },
    exports: queue.jobs,
    warnings,
  };
}

export function appHandlers(context: Context): Handlers<'app' | 'settings'> {
  const { host, settings, recovery } = context;
  return {
    'app.hello': () => greet(context),
    'app.setDocument': (document) => host.setDocument(document),
    'app.close': async (): Promise<void> => {
      await recovery.keep(null).catch(() => {});
      host.closeWindow();
    },
    'settings.update': ({ settings: { recentProjects: _projects, recentAudio: _audio, ...chosen } }) =>
      settings.update(chosen),
  };
}
