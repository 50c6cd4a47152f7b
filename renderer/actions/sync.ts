/** Keeps the main process in step with the stores. */

import { shallow } from 'zustand/shallow';
import type { Playback } from '../../main/api/schemas/engine.ts';
import type { MonitorSettings } from '../../main/api/schemas/monitor.ts';
import type { FileSource } from '../../main/api/schemas/sources.ts';
import type { Studio } from '../../main/api/schemas/studio.ts';
import { identityKey } from '../../main/plan/file-identity.ts';
import {
  activeProfile,
  activeSpeakerSet,
  activeVolumeDb,
  headphoneSettings,
  ownDeviceId,
} from '../../main/plan/studio/active.ts';
import { withoutId } from '../../main/plan/studio/speaker-set.ts';
import { hasLostDestination } from '../../main/plan/studio/undo.ts';
import { call } from '../client/client.ts';
import { useEngine } from '../store/engine.ts';
import { useListening } from '../store/monitor.ts';
import { notify, reportError, tell } from '../store/notices.ts';
import { usePlan } from '../store/plan.ts';
import { differsFromSaved, useHistory, useProject } from '../store/project.ts';
import { useSettings } from '../store/settings.ts';
import { filesOf, isMixing, shownChainOf } from '../store/shown-chain.ts';
import {
  activeInfo,
  activeSourceOf,
  inspect,
  inspectionOf,
  sourceKey,
  useInspections,
  withoutSettings,
} from '../store/source-info.ts';
import { useStageSolo, withSolo } from '../store/stage-solo.ts';
import { scanWaveform, waveform } from '../store/waveform.ts';

const RECOVERY_DELAY_MS = 500;
/** Later files are opened when they are chosen, so that a huge batch does not hold up the window. */
const FILES_INSPECTED_AHEAD = 200;

/** Runs one `send` at a time. Calls made meanwhile share one more run, which sees the newest state. */
function coalesced(send: () => Promise<unknown>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<void> | null = null;
  return () => {
    next ??= running.then(async () => {
      next = null;
      await send().catch(reportError);
    });
    running = next;
    return next;
  };
}

/** From its three homes: the machine's settings, the moment, and the project. */
function currentMonitor(): MonitorSettings {
  const { studio } = useSettings.getState();
  const set = activeSpeakerSet(studio);
  return {
    ...useListening.getState(),
    ...headphoneSettings(activeProfile(studio)),
    output: studio.listenOn,
    volumeDb: activeVolumeDb(studio),
    ceilingDbtp: studio.ceilingDbtp,
    matchLoudness: studio.matchLoudness,
    speakerSet: set && withoutId(set),
    speakers: {},
    simulateDevice: useProject.getState().monitor.simulateDevice,
  };
}

function currentPlayback(): Playback {
  const { output, studio } = useSettings.getState();
  const project = useProject.getState();
  const { stages, stemStageCount } = usePlan.getState();
  const source = activeSourceOf(project);
  // The chain shows a stage that does not fit as passed by, so that is what must be heard.
  const heard = shownChainOf(project).stages.map((item, index) =>
    stages[index]?.problem ? { ...item, bypass: true } : withSolo(item),
  );
  const asStem = (file: FileSource): FileSource => ({
    ...withoutSettings(file),
    startS: file.startS,
    gainDb: file.gainDb,
    solo: file.solo,
    mute: file.mute,
    chain: file === source ? heard.slice(0, stemStageCount) : file.chain,
  });
  return {
    source: source?.kind === 'file' ? withoutSettings(source) : source,
    ...(isMixing(project) && { stems: filesOf(project).map(asStem) }),
    chain: heard.slice(stemStageCount),
    monitor: currentMonitor(),
    output: { ...output, deviceId: ownDeviceId(studio) ?? output.deviceId },
    loop: project.loop,
    region: project.region,
  };
}

let sentPlayback = '';
let sentSourceId: string | undefined;

export const sendPlayback = coalesced(async () => {
  const playback = currentPlayback();
  const text = JSON.stringify(playback);
  if (text === sentPlayback) return;
  sentPlayback = text;
  // A microphone near the speakers would howl, so a live input waits for Play.
  if (playback.source?.kind === 'live' && playback.source.id !== sentSourceId) await call('transport.pause', {});
  sentSourceId = playback.source?.id;
  await call('playback.set', { playback });
});

let studioBefore: Studio | undefined;

const sendSettings = coalesced(async () => {
  const settings = useSettings.getState();
  await call('settings.update', { settings, studioBefore });
  studioBefore = settings.studio;
});

const inspectSources = coalesced(async () => {
  for (const source of useProject.getState().sources.slice(0, FILES_INSPECTED_AHEAD)) {
    if (source.kind === 'file' && !useInspections.getState()[sourceKey(source)]) await inspect(source);
  }
});

let followedSourceId: string | undefined;

function followActiveSource(): void {
  const source = activeSourceOf(useProject.getState());
  const file = source?.kind === 'file' ? source : null;
  const isNewlyChosen = file?.id !== followedSourceId;
  followedSourceId = file?.id;
  if (file && (isNewlyChosen || !useInspections.getState()[sourceKey(file)])) refreshSource(file).catch(reportError);
  const readable = file && activeInfo() ? withoutSettings(file) : null;
  const filesKey = identityKey(activeInfo()?.files ?? []);
  const shown = waveform.getState();
  if (JSON.stringify(readable) !== JSON.stringify(shown.source) || filesKey !== shown.filesKey)
    scanWaveform(readable, filesKey);
}

async function refreshSource(source: FileSource): Promise<void> {
  const known = inspectionOf(useInspections.getState(), source)?.info?.files;
  const present = known && (await call('files.identify', { paths: known.map(({ path }) => path) }));
  if (!present || identityKey(present) !== identityKey(known)) await inspect(source);
}

/** Opens what is heard again if its files have changed on disk, as they do with a new bounce. */
export async function refreshHeardSources(): Promise<void> {
  const project = useProject.getState();
  const heard = filesOf(project).filter(({ id }) => isMixing(project) || id === project.activeSourceId);
  await Promise.all(heard.slice(0, FILES_INSPECTED_AHEAD).map(refreshSource));
}

export const isDirty = (): boolean => differsFromSaved(useProject.getState(), useHistory.getState().saved);

let isFollowingWork = false;
let sentDocument: object | null = null;
let recoveryTimer: number | undefined;

export const sendRecovery = coalesced(() => {
  clearTimeout(recoveryTimer);
  recoveryTimer = undefined;
  const project = isDirty() ? useProject.getState() : null;
  return call('project.keepRecovery', { path: useHistory.getState().path, project });
});

function followDocument(): void {
  if (!isFollowingWork) return;
  const document = { path: useHistory.getState().path, isDirty: isDirty() };
  const hasChanged = !shallow(document, sentDocument);
  if (hasChanged) tell('app.setDocument', document);
  sentDocument = document;
  if (hasChanged || document.isDirty) recoveryTimer ??= window.setTimeout(sendRecovery, RECOVERY_DELAY_MS);
}

function followProject(): void {
  followActiveSource();
  void sendPlayback();
  void inspectSources();
}

/** Sends everything again: the link is new, or the files may have changed. */
export function resync(): void {
  sentPlayback = '';
  sentDocument = null;
  scanWaveform(null);
  followProject();
  followDocument();
}

function stopForLostDestination(): void {
  const { state, checkingSpeaker } = useEngine.getState();
  tell('transport.pause', {});
  if (state === 'playing' || checkingSpeaker !== null)
    notify('The sound has stopped, because it would now play on other outputs. Check them before you play again.');
}

export function followPlayback(): void {
  studioBefore = useSettings.getState().studio;
  useProject.subscribe(followProject);
  useInspections.subscribe(followActiveSource);
  usePlan.subscribe(sendPlayback);
  useListening.subscribe(sendPlayback);
  useStageSolo.subscribe(sendPlayback);
  // A bounce is usually made in another program, just before the user comes back.
  addEventListener('focus', () => {
    refreshHeardSources().catch(reportError);
    tell('playback.refreshFiles', {});
  });
  useSettings.subscribe(({ studio }, before) => {
    if (hasLostDestination(before.studio, studio)) stopForLostDestination();
    void sendSettings();
    void sendPlayback();
  });
  followProject();
}

/** Start it only once any recovered work has been taken or refused, since it replaces that. */
export function followUnsavedWork(): void {
  isFollowingWork = true;
  useProject.subscribe(followDocument);
  useHistory.subscribe(followDocument);
  followDocument();
}
