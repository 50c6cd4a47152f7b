/** What the studio's choices come to. */

import type { MonitorSettings } from '../../api/schemas/monitor.ts';
import type { HeadphoneProfile, StoredSpeakerSet, Studio } from '../../api/schemas/studio.ts';

export function activeSpeakerSet({ speakerSets, speakerSetId }: Studio): StoredSpeakerSet | null {
  return speakerSets.find(({ id }) => id === speakerSetId) ?? null;
}

export function activeProfile({ headphoneProfiles, headphoneProfileId }: Studio): HeadphoneProfile {
  return headphoneProfiles.find(({ id }) => id === headphoneProfileId) ?? headphoneProfiles[0];
}

export function activeVolumeDb(studio: Studio): number {
  return (studio.listenOn === 'headphones' ? activeProfile(studio).volumeDb : null) ?? studio.speakerVolumeDb;
}

/** The device of the set or profile that is heard, if it has one of its own. */
export function ownDeviceId(studio: Studio): string | null {
  return (studio.listenOn === 'headphones' ? activeProfile(studio) : activeSpeakerSet(studio))?.deviceId ?? null;
}

export function headphoneSettings({
  binaural,
  eqFile,
  route,
}: HeadphoneProfile): Pick<MonitorSettings, 'binaural' | 'eqFile' | 'headphoneRoute'> {
  return { binaural, eqFile, headphoneRoute: route };
}
