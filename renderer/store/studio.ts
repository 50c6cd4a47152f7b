/** The choices that speakers and headphones share. They are saved with the machine's settings. */
import type { Studio } from '../../main/api/schemas/studio.ts';
import { activeProfile, activeSpeakerSet, ownDeviceId } from '../../main/plan/studio/active.ts';
import { setOutput, useSettings } from './settings.ts';

export const currentStudio = (): Studio => useSettings.getState().studio;

export function useStudio<T>(select: (studio: Studio) => T): T {
  return useSettings(({ studio }) => select(studio));
}

export function setStudio(change: Partial<Studio>): void {
  useSettings.setState(({ studio }) => ({ studio: { ...studio, ...change } }));
}

export function withChange<Item>(items: readonly Item[], item: Item | null, change: Partial<Item>): Item[] {
  return items.map((other) => (other === item ? { ...other, ...change } : other));
}

/** Of the speakers or the headphones, whichever are heard. */
export function setVolume(volumeDb: number): void {
  const studio = currentStudio();
  if (studio.listenOn === 'speakers') setStudio({ speakerVolumeDb: volumeDb });
  else setStudio({ headphoneProfiles: withChange(studio.headphoneProfiles, activeProfile(studio), { volumeDb }) });
}

export const useOutputDeviceId = (): string | null =>
  useSettings(({ studio, output }) => ownDeviceId(studio) ?? output.deviceId);

/** Moves the sound to this device. A set or profile that has a device of its own moves with it. */
export function chooseOutputDevice(deviceId: string | null): void {
  const studio = currentStudio();
  const hasOwn = ownDeviceId(studio) !== null;
  if (!hasOwn || deviceId === null) setOutput({ deviceId });
  if (!hasOwn) return;
  if (studio.listenOn === 'speakers')
    setStudio({ speakerSets: withChange(studio.speakerSets, activeSpeakerSet(studio), { deviceId }) });
  else setStudio({ headphoneProfiles: withChange(studio.headphoneProfiles, activeProfile(studio), { deviceId }) });
}
