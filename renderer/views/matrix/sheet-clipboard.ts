import { messageOf } from '../../../dsp/core/errors.ts';
import { notify } from '../../store/notices.ts';
import type { GainUnit } from './cell-text.ts';
import type { Sheet } from './sheet.ts';
import { type CellPlace, type Grid, pasteInto, toSpreadsheet } from './spreadsheet.ts';

function gridOf({ gains, rows, columns, maxGain }: Sheet): Grid {
  return { gains, maxGain, rowNames: rows.map(({ name }) => name), columnNames: columns.map(({ name }) => name) };
}

export function copySheet(sheet: Sheet, unit: GainUnit): string {
  notify('Copied the matrix, with its headings.');
  return toSpreadsheet(gridOf(sheet), unit);
}

/** Says how the text was read, or why it was not taken. */
export function pasteIntoSheet(sheet: Sheet, at: CellPlace, text: string, shownUnit: GainUnit): void {
  try {
    const { gains, cellCount, unit } = pasteInto(gridOf(sheet), at, text, shownUnit);
    const kept = gains.map((line, row) => (sheet.rowLocks?.[row] ? sheet.gains[row] : line));
    const skipped = sheet.rows.filter((_, row) => String(kept[row]) !== String(gains[row])).map(({ name }) => name);
    if (String(kept) !== String(sheet.gains)) sheet.setGains(kept);
    if (skipped.length > 0) notify(`The paste left out the locked rows: ${skipped.join(', ')}.`);
    else if (cellCount > 1) notify(`Pasted ${cellCount} cells as ${unit === 'dB' ? 'levels in dB' : 'linear gains'}.`);
  } catch (error) {
    notify(messageOf(error), 'problem');
  }
}
