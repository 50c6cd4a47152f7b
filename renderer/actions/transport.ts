import { clamp } from '../../dsp/core/units.ts';
import type { Region } from '../../main/api/schemas/common.ts';
import { call } from '../client/client.ts';
import { joinPath } from '../format.ts';
import { useApp } from '../store/app.ts';
import { useEngine } from '../store/engine.ts';
import { tell } from '../store/notices.ts';
import { programmeLengthS, useMix } from '../store/plan.ts';
import { position } from '../store/position.ts';
import { editProject, useProject } from '../store/project.ts';
import { activeInfo } from '../store/source-info.ts';
import { setStageSolo } from '../store/stage-solo.ts';
import { pickToSave } from './pick-files.ts';
import { refreshHeardSources, sendPlayback } from './sync.ts';

const SHORTEST_REGION_S = 0.05;

export async function play(): Promise<void> {
  await refreshHeardSources();
  await sendPlayback();
  await call('transport.play', {});
}

export async function togglePlay(): Promise<void> {
  if (useEngine.getState().state === 'playing') await call('transport.pause', {});
  else await play();
}

export function seek(toS: number): void {
  if (!(activeInfo() || useMix.getState().mix) || Number.isNaN(toS)) return;
  const positionS = clamp(toS, 0, programmeLengthS() || Number.MAX_SAFE_INTEGER);
  position.setState(positionS);
  tell('transport.seek', { positionS });
}

export const seekBy = (seconds: number): void => seek(position.getState() + seconds);

export function toStart(): void {
  const { loop, region } = useProject.getState();
  seek(loop && region ? region.startS : 0);
}

export function toggleLoop(): void {
  editProject('loop switch', { loop: !useProject.getState().loop });
}

/** The two ends may come in either order. A new region turns the loop on. */
export function setRegion(oneEndS: number, otherEndS: number): void {
  const toMs = (seconds: number): number => clamp(Math.round(seconds * 1000) / 1000, 0, programmeLengthS());
  const region: Region = { startS: toMs(Math.min(oneEndS, otherEndS)), endS: toMs(Math.max(oneEndS, otherEndS)) };
  const project = useProject.getState();
  if (region.endS - region.startS >= SHORTEST_REGION_S) {
    editProject('loop region', { region, loop: project.loop || !project.region });
  }
}

export function clearRegion(): void {
  editProject('loop region', { region: null });
}

export function markRegion(end: 'start' | 'end'): void {
  const { region } = useProject.getState();
  const nowS = position.getState();
  if (end === 'start') setRegion(nowS, region && region.endS > nowS ? region.endS : programmeLengthS());
  else setRegion(region && region.startS < nowS ? region.startS : 0, nowS);
}

export async function toggleRecording(): Promise<void> {
  if (useEngine.getState().recording) return call('monitor.record', { path: null });
  const stamp = new Date().toLocaleString('sv').replaceAll(':', '-');
  const path = await pickToSave('audio', joinPath(useApp.getState().defaultFolder, `Recording ${stamp}.wav`));
  if (path === null) return;
  await play();
  // A recording is the chain's output, so a solo would be in it.
  setStageSolo(null);
  await sendPlayback();
  await call('monitor.record', { path });
}
