/** A real speaker's distance belongs to the speaker set, and never to the layout that is exported. */
import { useMemo } from 'react';
import type { Speaker } from '../../../dsp/core/layouts.ts';
import type { SpeakerSet } from '../../../main/api/schemas/studio.ts';
import { activeSpeakerSet } from '../../../main/plan/studio/active.ts';
import { editSpeakerSet } from '../../store/speaker-sets.ts';
import { useStudio } from '../../store/studio.ts';
import { moveSpeaker, type Placement } from './layout-edits.ts';
import { type Room, setSpeakers } from './room.ts';

const speakersOfSet = ({ speakers }: SpeakerSet): Speaker[] =>
  speakers.map((speaker) => ({ ...speaker, distanceM: speaker.distanceM ?? undefined }));

/** The layout's speakers at the set's distances. A binaural stage's virtual speakers keep their own. */
export function useSpeakersAtDistance({ layout, binaural }: Room): readonly Speaker[] {
  const set = useStudio(activeSpeakerSet);
  return useMemo(() => {
    if (!set || binaural) return layout.speakers;
    return layout.speakers.map((speaker) => ({
      ...speaker,
      distanceM: set.speakers.find(({ name }) => name === speaker.name)?.distanceM ?? undefined,
    }));
  }, [set, layout, binaural]);
}

/** A move with a distance in it moves the real speaker, and leaves the layout alone. */
export function moveInRoom({ layout, binaural }: Room, name: string, placement: Placement, isMirrored: boolean): void {
  const { distanceM } = placement;
  if (binaural || distanceM === undefined) {
    setSpeakers(moveSpeaker(layout.speakers, name, placement, isMirrored));
    return;
  }
  editSpeakerSet('speaker distance', (set) => {
    if (set.speakers.every((speaker) => speaker.name !== name)) return {};
    const moved = moveSpeaker(speakersOfSet(set), name, { distanceM }, isMirrored);
    return {
      speakers: set.speakers.map((speaker, index) => ({ ...speaker, distanceM: moved[index].distanceM ?? null })),
    };
  });
}
