/** Making, choosing and editing speaker sets. Edits can be undone. */
import { parseLayout } from '../../dsp/core/layout-text.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import type { RoomSpeaker, SpeakerSet } from '../../main/api/schemas/studio.ts';
import { MAX_SETUPS } from '../../main/api/schemas/studio.ts';
import { activeSpeakerSet } from '../../main/plan/studio/active.ts';
import { type DeviceKind, usualRoute, withLayout } from '../../main/plan/studio/set-edits.ts';
import { freeName, speakerSetOf, withoutId } from '../../main/plan/studio/speaker-set.ts';
import { newId } from './chain.ts';
import { useEngine } from './engine.ts';
import { notify } from './notices.ts';
import { usePlan } from './plan.ts';
import { recordStep } from './project.ts';
import { currentStudio, setStudio, withChange } from './studio.ts';

export const deviceInUse = (): DeviceKind => useEngine.getState().device ?? { hostApi: '', outputs: 2 };

/** The chosen set or, until there is one, the programme's speakers on the outputs where they play now. */
export function roomInUse(): SpeakerSet {
  const studio = currentStudio();
  const set = activeSpeakerSet(studio);
  if (set) return withoutId(set);
  const { monitorLayout, route } = useEngine.getState();
  const { output } = usePlan.getState();
  const layout = output.speakers.length > 1 ? output : parseLayout('2.0');
  const isRouted = studio.listenOn === 'speakers' && monitorLayout === layout.name;
  return speakerSetOf('Main room', layout, isRouted ? route : usualRoute(layout, deviceInUse()));
}

export function chooseSpeakerSet(speakerSetId: string | null): void {
  setStudio({ speakerSetId });
}

export function chooseNextSpeakerSet(): void {
  const { speakerSets, speakerSetId } = currentStudio();
  const next = speakerSets.at((speakerSets.findIndex(({ id }) => id === speakerSetId) + 1) % speakerSets.length);
  if (next) chooseSpeakerSet(next.id);
  else notify('There is no speaker set yet; make one under Room in the Monitor panel.');
}

/** Returns its id. It is not chosen. */
export function addSpeakerSet(set: SpeakerSet, label = 'new speaker set'): string {
  const { speakerSets } = currentStudio();
  if (speakerSets.length >= MAX_SETUPS) throw new Error(`The limit is ${MAX_SETUPS} speaker sets; delete one.`);
  const id = newId();
  recordStep(label);
  setStudio({ speakerSets: [...speakerSets, { ...set, id, name: freeName(set.name, speakerSets) }] });
  return id;
}

/** The first edit of a room makes a set of it. */
export function editSpeakerSet(label: string, edit: (set: SpeakerSet) => Partial<SpeakerSet>): void {
  const studio = currentStudio();
  const room = roomInUse();
  const edited = { ...room, ...edit(room) };
  if (JSON.stringify(edited) === JSON.stringify(room)) return;
  const set = activeSpeakerSet(studio);
  if (set) {
    recordStep(label);
    setStudio({ speakerSets: withChange(studio.speakerSets, set, edited) });
  } else {
    chooseSpeakerSet(addSpeakerSet(edited, label));
    notify(`Your speakers are now the speaker set “${roomInUse().name}”, and every layout plays on it.`);
  }
}

/** Until there is a set, there is no wiring to keep, so the layout gets its usual outputs. */
export function setRoomLayout(layout: Layout): void {
  const device = deviceInUse();
  const hasSet = activeSpeakerSet(currentStudio()) !== null;
  editSpeakerSet('change of speakers', (set) =>
    hasSet ? withLayout(set, layout, device) : speakerSetOf(set.name, layout, usualRoute(layout, device)),
  );
}

export function editRoomSpeaker(name: string, change: Partial<RoomSpeaker>): void {
  editSpeakerSet(`change to speaker ${name}`, ({ speakers }) => ({
    speakers: speakers.map((speaker) => (speaker.name === name ? { ...speaker, ...change } : speaker)),
  }));
}

export function renameSpeakerSet(name: string): void {
  const { speakerSets, speakerSetId } = currentStudio();
  const others = speakerSets.filter(({ id }) => id !== speakerSetId);
  if (name !== '') editSpeakerSet('renaming the speaker set', () => ({ name: freeName(name, others) }));
}

/** The choice stays on it, so that an undo brings the room back as it was. */
export function deleteSpeakerSet(): void {
  const { speakerSets, speakerSetId } = currentStudio();
  recordStep('deleting the speaker set');
  setStudio({ speakerSets: speakerSets.filter(({ id }) => id !== speakerSetId) });
}
