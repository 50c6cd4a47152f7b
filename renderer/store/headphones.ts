/** Making, choosing and editing headphone profiles. Edits can be undone. */

import type { Route } from '../../main/api/schemas/monitor.ts';
import { type HeadphoneProfile, MAX_SETUPS } from '../../main/api/schemas/studio.ts';
import { activeProfile, activeVolumeDb } from '../../main/plan/studio/active.ts';
import { routeOf } from '../../main/plan/studio/route.ts';
import { freeName } from '../../main/plan/studio/speaker-set.ts';
import { mergeParams, newId, type ParamChange } from './chain.ts';
import { useEngine } from './engine.ts';
import { recordStep } from './project.ts';
import { useSettings } from './settings.ts';
import { currentStudio, setStudio, withChange } from './studio.ts';

export const currentProfile = (): HeadphoneProfile => activeProfile(currentStudio());

/** The profile's own route, or else the one that the engine gives stereo. */
export function headphoneRoute(): Route {
  const { route } = useEngine.getState();
  return currentProfile().route ?? (route[0]?.length === 2 ? route : routeOf([0, 1]));
}

export function editProfile(label: string, change: Partial<HeadphoneProfile>): void {
  recordStep(label);
  setStudio({ headphoneProfiles: withChange(currentStudio().headphoneProfiles, currentProfile(), change) });
}

/** Sets parameters of the monitor's own `binaural` stage. */
export function setBinauralParams(change: ParamChange): void {
  editProfile('change to the headphones', { binaural: mergeParams(currentProfile().binaural, change) });
}

/** The tracker in use is put away with the profile that is left, and the chosen one's takes its place. */
export function chooseProfile(headphoneProfileId: string): void {
  const { studio, tracker } = useSettings.getState();
  const headphoneProfiles = withChange(studio.headphoneProfiles, activeProfile(studio), { tracker });
  const chosen = { ...studio, headphoneProfiles, headphoneProfileId };
  useSettings.setState({ studio: chosen, tracker: activeProfile(chosen).tracker });
}

/** A copy of the profile in use with these changes, which is then chosen. */
export function addProfile(change: Partial<HeadphoneProfile>): void {
  const { studio, tracker } = useSettings.getState();
  const { headphoneProfiles } = studio;
  if (headphoneProfiles.length >= MAX_SETUPS) throw new Error(`The limit is ${MAX_SETUPS} profiles; delete one.`);
  const profile = { ...currentProfile(), tracker, ...change, id: newId() };
  recordStep('new headphone profile');
  setStudio({
    headphoneProfiles: [...headphoneProfiles, { ...profile, name: freeName(profile.name, headphoneProfiles) }],
  });
  chooseProfile(profile.id);
}

export function renameProfile(name: string): void {
  const others = currentStudio().headphoneProfiles.filter((profile) => profile !== currentProfile());
  if (name !== '') editProfile('renaming the headphone profile', { name: freeName(name, others) });
}

/** Runs a change that the user did not make for its volume, and keeps the headphones from getting louder by it. */
export function withoutRaisingVolume(change: () => void): void {
  const beforeDb = activeVolumeDb(currentStudio());
  change();
  const studio = currentStudio();
  if (activeVolumeDb(studio) <= beforeDb) return;
  setStudio({ headphoneProfiles: withChange(studio.headphoneProfiles, currentProfile(), { volumeDb: beforeDb }) });
}

/** The first profile stands in. The choice stays on this one, so that an undo brings it back in use. */
export function deleteProfile(): void {
  const { id } = currentProfile();
  const rest = currentStudio().headphoneProfiles.filter((profile) => profile !== currentProfile());
  recordStep('deleting the headphone profile');
  withoutRaisingVolume(() => {
    chooseProfile(rest[0].id);
    setStudio({ headphoneProfiles: rest, headphoneProfileId: id });
  });
}
