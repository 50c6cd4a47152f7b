/** Matrices to and from the text that spreadsheets put on the clipboard. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import { type CellText, exactText, type GainUnit, gainOf, readCell } from './cell-text.ts';

export interface Grid {
  readonly gains: Matrix;
  readonly rowNames: readonly string[];
  readonly columnNames: readonly string[];
  readonly maxGain: number;
}

export interface CellPlace {
  readonly row: number;
  readonly column: number;
}

export interface Pasted {
  readonly gains: Matrix;
  readonly cellCount: number;
  /** The unit that bare numbers were read in. */
  readonly unit: GainUnit;
}

interface Table {
  readonly cells: readonly (readonly string[])[];
  readonly rowNames: readonly string[] | null;
  readonly columnNames: readonly string[] | null;
  /** The unit named in the corner, as `toSpreadsheet` writes it. */
  readonly unit: GainUnit | null;
}

/** A comma separates cells only where it cannot be a decimal comma. */
function splitterFor(text: string): (line: string) => string[] {
  if (text.includes('\t')) return (line) => line.split('\t');
  if (text.includes(';')) return (line) => line.split(';');
  if (/"|,\S*,|\D,|,\D/.test(text) || (text.includes(',') && text.includes('.'))) {
    return (line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/);
  }
  return (line) => line.trim().split(/\s+(?!db\b|[øØ](?:\s|$)|inv|\s)/i);
}

function readTable(text: string): Table {
  const lines = text.split(/\r\n|\r|\n/).filter((line) => /[\S\t]/.test(line));
  const split = splitterFor(text);
  const rows = lines.map((line) => split(line).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')));
  const isName = (cell: string): boolean => readCell(cell) === null;
  const hasHeader = rows.length > 1 && rows[0].some(isName) && rows[0].slice(1).every((cell) => !cell || isName(cell));
  const body = hasHeader ? rows.slice(1) : rows;
  const hasNames = body.every((row) => row.length > 1 && isName(row[0]));
  const cells = hasNames ? body.map((row) => row.slice(1)) : body;
  const width = cells.reduce((widest, row) => Math.max(widest, row.length), 0);
  return {
    cells,
    rowNames: hasNames ? body.map((row) => row[0]) : null,
    columnNames: hasHeader ? rows[0].slice(hasNames && rows[0].length > width ? 1 : 0) : null,
    unit: (['dB', 'linear'] as const).find((unit) => hasHeader && rows[0][0] === unit) ?? null,
  };
}

/** Where each name is among the grid's, or `null` unless all are there. */
function placesOf(names: readonly string[] | null, known: readonly string[]): number[] | null {
  const places = names?.map((name) => known.findIndex((other) => other.toLowerCase() === name.toLowerCase()));
  return places && !places.includes(-1) ? places : null;
}

/** Published tables often have a row for each input. Their headings show it. */
function orient(table: Table, grid: Grid): Table {
  const fits = (rows: Table['rowNames'], columns: Table['columnNames']): boolean =>
    placesOf(rows, grid.rowNames) !== null && placesOf(columns, grid.columnNames) !== null;
  if (fits(table.rowNames, table.columnNames) || !fits(table.columnNames, table.rowNames)) return table;
  return {
    cells: (table.columnNames ?? []).map((_, column) => table.cells.map((row) => row[column] ?? '')),
    rowNames: table.columnNames,
    columnNames: table.rowNames,
    unit: table.unit,
  };
}

/** A table of zeros and fractions is linear. Read as dB, it would open every cell at about full level. */
function unitOf(cells: readonly CellText[], shownUnit: GainUnit): GainUnit {
  if (cells.some((cell) => cell.unit === 'dB')) return 'dB';
  const values = cells.map((cell) => cell.value).filter(Number.isFinite);
  if (values.length < 2) return shownUnit;
  if (values.some((value) => value <= -2)) return 'dB';
  return values.some((value) => value > 0) && values.every((value) => Math.abs(value) < 1.5) ? 'linear' : shownUnit;
}

/** The grid's places along one side: by heading, else from the first if the table fills the side, else from `start`. */
function placeSide(
  side: 'rows' | 'columns',
  count: number,
  names: readonly string[] | null,
  known: readonly string[],
  start: number,
): number[] {
  const named = placesOf(names, known);
  if (named && named.length >= count) return named;
  const first = count === known.length ? 0 : start;
  if (first + count > known.length) {
    const from = count < known.length ? ` from ${known[start]} on` : '';
    const room = count < known.length ? known.length - start : known.length;
    throw new PeriphonError(`The pasted table has ${count} ${side}, and the matrix has ${room}${from}; copy fewer.`);
  }
  return Array.from({ length: count }, (_, index) => first + index);
}

/** The grid with the text pasted at a cell. Throws a `PeriphonError`, and takes nothing, if any of it does not fit. */
export function pasteInto(grid: Grid, at: CellPlace, text: string, shownUnit: GainUnit): Pasted {
  const table = orient(readTable(text), grid);
  if (table.cells.length === 0) throw new PeriphonError('The clipboard holds no numbers; copy some cells first.');
  const width = table.cells.reduce((widest, row) => Math.max(widest, row.length), 0);
  const rows = placeSide('rows', table.cells.length, table.rowNames, grid.rowNames, at.row);
  const columns = placeSide('columns', width, table.columnNames, grid.columnNames, at.column);
  const entries = table.cells.flatMap((line, y) =>
    line.map((entry, x) => {
      const [row, column] = [rows[y], columns[x]];
      const where = `"${entry.slice(0, 40)}" for ${grid.columnNames[column]} to ${grid.rowNames[row]}`;
      const cell = readCell(entry);
      if (!cell) throw new PeriphonError(`${where} is not a gain; write it like -3, -6 ø or -inf.`);
      return { row, column, cell, where };
    }),
  );
  const cells = entries.map((entry) => entry.cell);
  const unit = table.unit ?? unitOf(cells, shownUnit);
  const gains = grid.gains.map((row) => [...row]);
  for (const { row, column, cell, where } of entries) {
    gains[row][column] = gainOf(cell, unit);
    if (Math.abs(gains[row][column]) > grid.maxGain) {
      throw new PeriphonError(`${where} is over the limit of ${exactText(grid.maxGain, 'dB')} dB; lower it.`);
    }
  }
  return { gains, cellCount: entries.length, unit };
}

/** Tab-separated, with headings. */
export function toSpreadsheet({ gains, rowNames, columnNames }: Grid, unit: GainUnit): string {
  const rows = gains.map((row, index) => [rowNames[index], ...row.map((gain) => exactText(gain, unit))]);
  return [[unit, ...columnNames], ...rows].map((row) => row.join('\t')).join('\n');
}
