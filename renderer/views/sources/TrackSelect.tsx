import type { ReactElement } from 'react';
import type { AudioTrack, FileSource } from '../../../main/api/schemas/sources.ts';
import { editSource } from '../../actions/sources.ts';
import { Field } from '../../controls/Field.tsx';
import { type Option, Select } from '../../controls/Select.tsx';
import { askText } from '../../store/questions.ts';

const HELP = 'Which of the file’s audio tracks is heard and exported.';
const OTHER_JOIN = 'other';
/** Stereo, 5.1 and 7.1, as broadcasters lay them out on mono tracks. */
const USUAL_JOINS = [2, 6, 8];

function joinsOf(tracks: readonly AudioTrack[]): Option[] {
  return USUAL_JOINS.flatMap((count) =>
    tracks.flatMap((_, first) => {
      const run = tracks.slice(first, first + count);
      if (first % 2 === 1 || run.length < count || !run.every(({ isMono }) => isMono)) return [];
      const value = run.map(({ number }) => number).join('+');
      const label = count === 2 ? `${value}: stereo` : `${first + 1} to ${first + count}: ${count} channels`;
      return [{ value, label, group: 'Joined' }];
    }),
  );
}

export function TrackSelect({ source, tracks }: { source: FileSource; tracks: readonly AudioTrack[] }): ReactElement {
  const defaultNumber = `${tracks.find(({ isDefault }) => isDefault)?.number ?? 1}`;
  const value = source.track === 'default' ? defaultNumber : (source.track ?? '1');
  const askForJoin = (): Promise<string | null> =>
    askText({
      title: 'Join tracks',
      label: 'Tracks',
      initial: value,
      hint: 'Their numbers in the order of the channels, as in 3+4.',
      confirm: 'Join',
    });
  const choose = async (choice: string): Promise<void> => {
    const track = choice === OTHER_JOIN ? await askForJoin() : choice;
    // A layout that was chosen for one track seldom fits another.
    if (track) editSource(source.id, { track, inputLayout: null });
  };
  const options = [
    ...tracks.map(({ number, label }) => ({ value: `${number}`, label: `${number}: ${label}` })),
    ...joinsOf(tracks),
    { value: OTHER_JOIN, label: 'Join other tracks…', group: 'Joined' },
  ];
  return (
    <Field label="Track" help={HELP}>
      <Select label="Audio track" help={HELP} value={value} options={options} onChange={choose} />
    </Field>
  );
}
