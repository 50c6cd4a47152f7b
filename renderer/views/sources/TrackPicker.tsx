import type { ReactElement } from 'react';
import type { FileSource } from '../../../main/api/schemas/sources.ts';
import { editSource } from '../../actions/sources.ts';
import { Toggle } from '../../controls/Toggle.tsx';

const HELP = 'Whether this track is heard and exported. One track alone is mono, and two are stereo.';

/** From 1. `null` while all are used. */
export function pickedTracks({ track }: FileSource): number[] | null {
  return track && track !== 'default' ? track.split(/[+,]/).map(Number) : null;
}

/** A switch for each track of a recorder's poly file. */
export function TrackPicker({ source, names }: { source: FileSource; names: readonly string[] }): ReactElement {
  const all = names.map((_, index) => index + 1);
  const picked = pickedTracks(source) ?? all;
  const pick = (numbers: readonly number[]): void => {
    const track = numbers.length === all.length ? null : numbers.join('+');
    // A layout that was given to the earlier choice no longer fits.
    editSource(source.id, { track, inputLayout: source.inputLayout === 'tracks' ? 'tracks' : null });
  };
  return (
    <fieldset className="track-picker" aria-label="Tracks in use">
      {all.map((number) => (
        <Toggle
          key={number}
          label={`${number} ${names[number - 1]}`.trim()}
          help={HELP}
          checked={picked.includes(number)}
          disabled={picked.length === 1 && picked[0] === number}
          onChange={(isOn): void => pick(all.filter((each) => (each === number ? isOn : picked.includes(each))))}
        />
      ))}
    </fieldset>
  );
}
