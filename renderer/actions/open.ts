/** Files that arrive from outside: dropped, named on the command line, or sent by the system. */
import { isProjectPath, ROUTES } from '../../main/api/contract.ts';
import { routeUrl } from '../client/link.ts';
import { editProfile, setBinauralParams, withoutRaisingVolume } from '../store/headphones.ts';
import { notify } from '../store/notices.ts';
import { setStudio } from '../store/studio.ts';
import { openProjectAt } from './projects.ts';
import { addAudio } from './sources.ts';
import { importSpeakerSetAt } from './studio.ts';

const isHead = (path: string): boolean => /\.sofa$/i.test(path);
const isEq = (path: string): boolean => /\.txt$/i.test(path);

export async function openPaths(paths: readonly string[]): Promise<void> {
  const [project, head, eq] = [isProjectPath, isHead, isEq].map((test) => paths.find(test));
  const audio = paths.filter((path) => !isProjectPath(path) && !isHead(path) && !isEq(path));
  // A JSON file may be a speaker set too.
  const isSpeakerSet =
    project?.toLowerCase().endsWith('.json') &&
    (await importSpeakerSetAt(project).then(
      () => true,
      () => false,
    ));
  if (project && !isSpeakerSet) await openProjectAt(project);
  await addAudio(audio);
  if (head) setBinauralParams({ hrtf: head });
  // Notes often lie beside audio, so a text file counts as an EQ only when it comes without any.
  const eqFile = audio.length === 0 ? eq : undefined;
  if (eqFile) editProfile('headphone EQ', { eqFile });
  if (head || eqFile) withoutRaisingVolume(() => setStudio({ listenOn: 'headphones' }));
}

/** A browser hides a dropped file's path, so the file is copied to the server. */
async function upload(file: File): Promise<string> {
  const failure = `"${file.name}" could not be copied to Periphon; add it with Open audio instead.`;
  const response = await fetch(routeUrl(ROUTES.upload, { name: file.name }), { method: 'POST', body: file }).catch(
    () => null,
  );
  const answer = await response?.json().catch(() => null);
  if (!response?.ok || !answer) throw new Error(answer?.error ?? failure);
  return answer.path;
}

export async function openDropped(files: readonly File[]): Promise<void> {
  const bridge = window.periphon;
  if (bridge) return openPaths(files.map((file) => bridge.pathOf(file)));
  const paths: string[] = [];
  for (const file of files) {
    notify(`Copying ${file.name}…`);
    paths.push(await upload(file));
  }
  await openPaths(paths);
}
