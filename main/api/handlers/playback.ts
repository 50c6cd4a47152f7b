import type { Context, Handlers } from './context.ts';

type Groups = 'devices' | 'playback' | 'transport' | 'monitor' | 'meters' | 'tracker';

export function playbackHandlers({ engine, tracker, host }: Context): Handlers<Groups> {
  let isLive = false;
  return {
    'devices.list': () => engine.listDevices(),
    'playback.set': async ({ playback }): Promise<void> => {
      const wasLive = isLive;
      isLive = playback.source?.kind === 'live';
      engine.setPlayback(playback);
      if (isLive && !wasLive) await host.askForInput?.();
    },
    'playback.refreshFiles': () => engine.refreshFiles(),
    'transport.play': async (): Promise<void> => {
      if (isLive && host.askForInput) await host.askForInput();
      engine.play();
    },
    'transport.pause': () => engine.pause(),
    'transport.seek': ({ positionS }) => engine.seek(positionS),
    'monitor.checkSpeakers': ({ running }) => engine.checkSpeakers(running),
    'monitor.record': ({ path }) => engine.record(path),
    'meters.watch': ({ watch }) => engine.watch(watch),
    'meters.reset': () => engine.resetMeters(),
    'tracker.recentre': () => tracker.recentre(),
  };
}

export function silence({ engine }: Context): void {
  if (engine.status.checkingSpeaker !== null) engine.checkSpeakers(false);
  if (engine.status.state === 'playing') engine.pause();
}
