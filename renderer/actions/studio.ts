/** Speaker set files, and the speaker check. */
import { call } from '../client/client.ts';
import { fileName, joinPath } from '../format.ts';
import { useApp } from '../store/app.ts';
import { setListening } from '../store/monitor.ts';
import { notify } from '../store/notices.ts';
import { addSpeakerSet, roomInUse } from '../store/speaker-sets.ts';
import { pickToOpen, pickToSave } from './pick-files.ts';
import { sendPlayback } from './sync.ts';

/** The set is not chosen, since its outputs and trims may be those of another room. */
export async function importSpeakerSetAt(path: string): Promise<void> {
  const set = await call('speakerSet.open', { path });
  addSpeakerSet(set);
  notify(`Added the speaker set “${set.name}”. Choose it in the Monitor panel.`);
}

export async function importSpeakerSet(): Promise<void> {
  const [path] = await pickToOpen('speakerSet');
  if (path !== undefined) await importSpeakerSetAt(path);
}

export async function exportSpeakerSet(): Promise<void> {
  const speakerSet = roomInUse();
  const name = `${speakerSet.name.replace(/[/\\:*?"<>|]/g, '-')}.json`;
  const path = await pickToSave('speakerSet', joinPath(useApp.getState().defaultFolder, name));
  if (path === null) return;
  await call('speakerSet.save', { path, speakerSet });
  notify(`Saved ${fileName(path)}.`);
}

/** The noise stays on `heldSpeaker`, or walks round the room. */
export async function startSpeakerCheck(heldSpeaker: string | null): Promise<void> {
  setListening({ heldSpeaker });
  await sendPlayback();
  await call('monitor.checkSpeakers', { running: true });
}

export const stopSpeakerCheck = (): Promise<void> => call('monitor.checkSpeakers', { running: false });
