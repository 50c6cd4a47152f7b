/** What an undo or a deletion does to the studio. Neither may raise the volume, or send the sound to other outputs. */
import type { Studio } from '../../api/schemas/studio.ts';
import { activeProfile, activeSpeakerSet, activeVolumeDb } from './active.ts';

const has = (setups: readonly { readonly id: string }[], id: string | null): boolean =>
  setups.some((setup) => setup.id === id);

/** The sets and profiles of `step`. Volumes, trackers and choices stay, unless a choice goes or comes with its setup. */
export function restoredStudio(now: Studio, step: Studio): Studio {
  const keepsSet = activeSpeakerSet(now)
    ? has(step.speakerSets, now.speakerSetId)
    : has(now.speakerSets, step.speakerSetId) || !activeSpeakerSet(step);
  const profileId = now.headphoneProfileId ?? activeProfile(now).id;
  const restored = {
    ...now,
    speakerSets: step.speakerSets,
    speakerSetId: (keepsSet ? now : step).speakerSetId,
    headphoneProfiles: step.headphoneProfiles,
    headphoneProfileId: has(step.headphoneProfiles, profileId) ? profileId : step.headphoneProfileId,
  };
  const heard = now.listenOn === 'headphones' ? activeProfile(restored) : null;
  const headphoneProfiles = step.headphoneProfiles.map((profile) => {
    const { tracker, volumeDb } = now.headphoneProfiles.find(({ id }) => id === profile.id) ?? profile;
    const isLouder = profile === heard && (volumeDb ?? now.speakerVolumeDb) > activeVolumeDb(now);
    return { ...profile, tracker, volumeDb: isLouder ? activeVolumeDb(now) : volumeDb };
  });
  return { ...restored, headphoneProfiles };
}

/** Whether the set or profile that was heard is gone, with no other chosen. The sound would fall back to other outputs. */
export function hasLostDestination(before: Studio, now: Studio): boolean {
  const isLost = (studio: Studio): boolean =>
    studio.listenOn === 'speakers'
      ? studio.speakerSetId !== null && !has(studio.speakerSets, studio.speakerSetId)
      : studio.headphoneProfileId !== null && !has(studio.headphoneProfiles, studio.headphoneProfileId);
  const countOf = (studio: Studio): number =>
    (now.listenOn === 'speakers' ? studio.speakerSets : studio.headphoneProfiles).length;
  return isLost(now) && countOf(now) < countOf(before);
}
