import { CornerLeftUp, File, Folder } from 'lucide-react';
import { type MouseEvent, type ReactElement, useCallback, useEffect, useState } from 'react';
import { messageOf } from '../../../dsp/core/errors.ts';
import { type FilePurpose, type FolderListing, PROJECT_EXTENSION } from '../../../main/api/contract.ts';
import { call } from '../../client/client.ts';
import { Button } from '../../controls/Button.tsx';
import { Dialog } from '../../controls/Dialog.tsx';
import { Message } from '../../controls/Message.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { fileName, folderOf, isAbsolute, joinPath, withoutExtension } from '../../format.ts';
import { type Asked, askChoice, type FileQuestion } from '../../store/questions.ts';
import { onEnter } from './Questions.tsx';

type Entry = FolderListing['entries'][number];

const SUBJECTS: Readonly<Record<FilePurpose, string>> = {
  audio: 'audio',
  project: 'a project',
  head: 'a head',
  eq: 'an EQ',
  cues: 'surround cues',
  speakerSet: 'a speaker set',
  folder: 'a folder',
};

/** The next browser opens where the last one was. */
let lastFolder: string | null = null;

/** A plain click picks one file, Ctrl adds one, and Shift picks a run. */
function pickedAfter(click: MouseEvent, entry: Entry, picked: readonly string[], entries: readonly Entry[]): string[] {
  if (click.ctrlKey || click.metaKey) {
    return picked.includes(entry.path) ? picked.filter((path) => path !== entry.path) : [...picked, entry.path];
  }
  const files = entries.filter(({ isFolder }) => !isFolder).map(({ path }) => path);
  if (!click.shiftKey || picked.length === 0) return [entry.path];
  const ends = [files.indexOf(picked[0]), files.indexOf(entry.path)];
  return files.slice(Math.min(...ends), Math.max(...ends) + 1);
}

/** An export refuses to replace a file by itself, so only a project or a speaker set needs the question. */
async function documentTarget(typedPath: string, extension: string): Promise<string | null> {
  const path = withoutExtension(typedPath) === typedPath ? `${typedPath}.${extension}` : typedPath;
  const { entries } = await call('files.list', { folder: folderOf(path), purpose: 'project' });
  if (!entries.some(({ name }) => name === fileName(path))) return path;
  const text = `“${fileName(path)}” is already in this folder.`;
  return (await askChoice({ title: 'Replace the file?', text, choices: ['Cancel', 'Replace'] })) === 'Replace'
    ? path
    : null;
}

/** Browses the machine that serves the window. */
export function FileBrowser({ question }: { question: Asked<FileQuestion, string[]> }): ReactElement {
  const { purpose, multiple, suggestedPath, answer } = question;
  const [listing, setListing] = useState<FolderListing | null>(null);
  const [picked, setPicked] = useState<readonly string[]>([]);
  const [name, setName] = useState(fileName(suggestedPath ?? ''));
  const [failure, setFailure] = useState<string | null>(null);

  const enter = useCallback(
    async (folder: string | null): Promise<boolean> => {
      try {
        const entered = await call('files.list', { folder, purpose });
        lastFolder = entered.folder;
        setListing(entered);
        setPicked([]);
        setFailure(null);
        return true;
      } catch (error) {
        setFailure(messageOf(error));
        return false;
      }
    },
    [purpose],
  );
  useEffect(() => {
    void enter(folderOf(suggestedPath ?? '') || lastFolder).then((hasEntered) => hasEntered || enter(null));
  }, [enter, suggestedPath]);

  const typedPath = name.trim() && (isAbsolute(name) ? name.trim() : listing && joinPath(listing.folder, name.trim()));
  const chosen = picked.length > 1 ? picked : [typedPath || (purpose === 'folder' && listing?.folder) || []].flat();
  const submit = async (): Promise<void> => {
    if (chosen.length === 0) return;
    const folder = listing?.entries.find((entry) => entry.isFolder && entry.path === typedPath);
    if (purpose !== 'folder' && (folder || /[/\\]$/.test(name))) {
      if (await enter(typedPath)) setName(fileName(suggestedPath ?? ''));
    } else if (suggestedPath !== null && (purpose === 'project' || purpose === 'speakerSet')) {
      const path = await documentTarget(chosen[0], purpose === 'project' ? PROJECT_EXTENSION : 'json');
      if (path) answer([path]);
    } else answer([...chosen]);
  };
  const trySubmit = (): void => void submit().catch((error) => setFailure(messageOf(error)));
  const onClick = (click: MouseEvent, entry: Entry): void => {
    if (entry.isFolder) {
      // The second click of a double one would land on whatever has taken the folder's place.
      if (click.detail < 2) void enter(entry.path);
      return;
    }
    const now = multiple ? pickedAfter(click, entry, picked, listing?.entries ?? []) : [entry.path];
    setPicked(now);
    setName(now.length === 1 ? fileName(now[0]) : '');
    // A double click, or Enter on the file that is picked already.
    if (click.detail !== 1 && picked.length === 1 && picked[0] === entry.path) trySubmit();
  };

  const verb = suggestedPath !== null ? 'Save' : purpose === 'folder' ? 'Choose' : 'Open';
  const footer = (
    <>
      <input
        className="text-field grow"
        aria-label="Name"
        placeholder={
          picked.length > 1 ? `${picked.length} files` : purpose === 'folder' ? 'This folder' : 'Name or path'
        }
        value={name}
        spellCheck={false}
        data-autofocus
        onChange={(event): void => {
          setName(event.target.value);
          setPicked([]);
        }}
        onKeyDown={onEnter(trySubmit)}
      />
      <Button onClick={(): void => answer(null)}>Cancel</Button>
      <Button variant="primary" disabled={chosen.length === 0} onClick={trySubmit}>
        {verb}
      </Button>
    </>
  );
  return (
    <Dialog
      title={`${verb} ${SUBJECTS[purpose]}`}
      className="file-browser"
      footer={footer}
      onClose={(): void => answer(null)}
    >
      <div className="row tight">
        <Button
          icon={CornerLeftUp}
          label="Up one folder"
          disabled={!listing?.parent}
          onClick={(): void => void enter(listing?.parent ?? null)}
        />
        <TextField
          label="Folder"
          showsEnd
          value={listing?.folder ?? ''}
          onCommit={(folder): void => void enter(folder)}
        />
      </div>
      {failure && <Message text={failure} />}
      <ul className="file-list">
        {listing?.entries.map((entry) => (
          <li key={entry.path}>
            <button
              type="button"
              className="file-entry"
              aria-pressed={entry.isFolder ? undefined : picked.includes(entry.path)}
              onClick={(click): void => onClick(click, entry)}
            >
              {entry.isFolder ? <Folder aria-hidden /> : <File aria-hidden />}
              <span className="ellipsis">{entry.name}</span>
            </button>
          </li>
        ))}
        {listing?.entries.length === 0 && <li className="file-list-empty">Nothing of this kind is in this folder.</li>}
      </ul>
    </Dialog>
  );
}
