import type { ReactElement } from 'react';
import { create } from 'zustand';
import type { ProjectMonitor } from '../../../main/api/schemas/monitor.ts';
import type { SpeakerSet } from '../../../main/api/schemas/studio.ts';
import { activeVolumeDb } from '../../../main/plan/studio/active.ts';
import { headphonesOfProject, speakerSetOfProject } from '../../../main/plan/studio/from-project.ts';
import { attempt } from '../../actions/commands.ts';
import { projectName } from '../../actions/projects.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { useEngine } from '../../store/engine.ts';
import { addProfile } from '../../store/headphones.ts';
import { usePlan } from '../../store/plan.ts';
import { editProject, useHistory, useProject } from '../../store/project.ts';
import { addSpeakerSet, chooseSpeakerSet, deviceInUse, roomInUse } from '../../store/speaker-sets.ts';
import { setStudio, useStudio } from '../../store/studio.ts';
import { roomOf, setSpeakers } from '../speakers/room.ts';

/** The project's settings whose offer was put off. Opening the project again repeats it. */
const useDeclined = create<{ monitor: ProjectMonitor | null }>(() => ({ monitor: null }));

/** What a set does to the sound, whatever its name, outputs and unaligned speakers. */
function alignmentKey({ speakers, bassHz, lfeGainDb }: SpeakerSet): string {
  const aligned = speakers
    .filter(({ trimDb, delayMs, distanceM, polarity }) => trimDb || delayMs || distanceM || polarity < 0)
    .map(({ name, trimDb, delayMs, distanceM, polarity }) => [name, trimDb, delayMs, distanceM, polarity].join());
  return [bassHz, lfeGainDb, ...aligned.sort()].join(' ');
}

/** Distances in the layout move to the set, so that exports have a standard layout again. */
function takeSpeakerSet(set: SpeakerSet): void {
  chooseSpeakerSet(addSpeakerSet(set));
  const { layout, placer, binaural } = roomOf(usePlan.getState());
  if (!placer || binaural || layout.speakers.every(({ distanceM }) => distanceM === undefined)) return;
  setSpeakers(layout.speakers.map(({ distanceM: _moved, ...direction }) => direction));
  editProject('moving the alignment to a set', { monitor: { ...useProject.getState().monitor, speakers: {} } });
}

/** Offers the monitor settings that an older project holds, unless the machine has them already. */
export function ProjectOffer(): ReactElement | null {
  const monitor = useProject((project) => project.monitor);
  const layout = usePlan((plan) => plan.output);
  const name = projectName(useHistory((history) => history.path));
  const studio = useStudio((all) => all);
  const isDeclined = useDeclined((declined) => declined.monitor === monitor);
  // Without a set, the offer takes its outputs from this.
  useEngine((status) => status.route);
  if (isDeclined) return null;
  const set = speakerSetOfProject(monitor, layout, roomInUse(), deviceInUse());
  const headphones = headphonesOfProject(monitor);
  const offersSet = set && studio.speakerSets.every((own) => alignmentKey(own) !== alignmentKey(set));
  const offersProfile =
    headphones &&
    studio.headphoneProfiles.every(
      ({ binaural, eqFile }) => JSON.stringify({ binaural, eqFile }) !== JSON.stringify(headphones),
    );
  if (!offersSet && !offersProfile) return null;
  const keep = (add: () => void): (() => void) =>
    attempt(() => {
      add();
      setStudio({ ceilingDbtp: Math.min(studio.ceilingDbtp, monitor.ceilingDbtp) });
    });
  const volumeDb = Math.min(monitor.volumeDb, activeVolumeDb(studio));
  return (
    <Message kind="note" text="This project holds monitor settings, which are not in use.">
      {offersSet && <Button onClick={keep(() => takeSpeakerSet({ ...set, name }))}>Keep as a speaker set</Button>}
      {offersProfile && (
        <Button onClick={keep(() => addProfile({ ...headphones, name, volumeDb }))}>Keep as a headphone profile</Button>
      )}
      <Button onClick={(): void => useDeclined.setState({ monitor })}>Not now</Button>
    </Message>
  );
}
