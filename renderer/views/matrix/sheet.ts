/** A matrix that the grid can edit, whoever owns it. */
import { groupOf, type Layout, type SpeakerGroup } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { CellPlace } from './spreadsheet.ts';

export interface Heading {
  readonly name: string;
  /** `null` for what is not a speaker. */
  readonly group: SpeakerGroup | null;
}

export interface Sheet {
  readonly id: string;
  readonly label: string;
  /** The stage that it belongs to; `null` for the device route. */
  readonly stageIndex: number | null;
  /** What the matrix does. */
  readonly note: string;
  readonly rows: readonly Heading[];
  readonly columns: readonly Heading[];
  readonly gains: Matrix;
  /** What the gains are until the user edits them, if that is known. */
  readonly defaults: Matrix | null;
  readonly isEdited: boolean;
  readonly maxGain: number;
  /** The upmix blends this matrix with another. */
  readonly isBlended?: boolean;
  /** For each row, why it has no effect, as a clause; `null` for one that can be edited. */
  readonly rowLocks?: readonly (string | null)[];
  /** `null` returns to the defaults. */
  setGains(gains: Matrix | null): void;
}

export function headingsOf(layout: Layout): Heading[] {
  return layout.speakers.map((speaker) => ({ name: speaker.name, group: groupOf(speaker) }));
}

/** A cell has the colour of its speaker on the side that has more of them. */
export function groupAt({ rows, columns }: Sheet, { row, column }: CellPlace): SpeakerGroup | null {
  const [from, to] = [columns[column].group, rows[row].group];
  return columns.length > rows.length ? (from ?? to) : (to ?? from);
}

/** A sentence for each reason that rows are locked. Reasons that differ only in the row's name count as one. */
export function describeLocks({ rows, rowLocks = [] }: Sheet): string[] {
  const reasons = rowLocks.map((reason, row) => reason?.replace(`gives ${rows[row].name} `, 'gives each '));
  return [...new Set(reasons)].flatMap((reason) => {
    if (!reason) return [];
    const names = rows.filter((_, row) => reasons[row] === reason).map(({ name }) => name);
    const subject = names.length === rows.length ? 'All rows' : names.join(', ');
    return [`${subject} locked: ${names.length === 1 ? rowLocks[reasons.indexOf(reason)] : reason}.`];
  });
}

export function setCell(sheet: Sheet, { row, column }: CellPlace, gain: number): void {
  if (sheet.rowLocks?.[row]) return;
  const gains = sheet.gains.with(row, sheet.gains[row].with(column, gain + 0));
  const isDefault = gains.every((line, y) => line.every((value, x) => value === sheet.defaults?.[y][x]));
  sheet.setGains(isDefault ? null : gains);
}
