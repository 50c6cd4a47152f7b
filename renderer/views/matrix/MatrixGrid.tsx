import { Lock, TriangleAlert } from 'lucide-react';
import { type CSSProperties, type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import { clamp } from '../../../dsp/core/units.ts';
import { signed } from '../../drawing/figures.ts';
import { exactText, type GainUnit, nudged, worstCaseDb } from './cell-text.ts';
import { MatrixCell } from './MatrixCell.tsx';
import { type Heading, type Sheet, setCell } from './sheet.ts';
import { copySheet, pasteIntoSheet } from './sheet-clipboard.ts';
import type { CellPlace } from './spreadsheet.ts';

interface MatrixGridProps {
  readonly sheet: Sheet;
  readonly unit: GainUnit;
  readonly at: CellPlace;
  onMove(at: CellPlace): void;
}

const MOVES: Readonly<Record<string, readonly [number, number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

/** The gain that a key gives the cell, if it is such a key. */
function gainForKey({ key, altKey, shiftKey }: KeyboardEvent, gain: number, maxGain: number): number | undefined {
  const direction = { PageUp: 1, PageDown: -1, ...(altKey && { ArrowUp: 1, ArrowDown: -1 }) }[key];
  if (direction) return nudged(gain, direction * (shiftKey ? 0.1 : 1), maxGain);
  if (key === 'Delete' || key === 'Backspace') return 0;
  return key.toLowerCase() === 'i' ? -gain : undefined;
}

function WorstCase({ row }: { row: readonly number[] }): ReactElement {
  const levelDb = worstCaseDb(row);
  const canClip = levelDb > 0.005;
  return (
    <td className="matrix-worst" data-tone={canClip ? 'warning' : undefined}>
      <span>
        {canClip && <TriangleAlert role="img" aria-label="can clip" />}
        {signed(levelDb)}
      </span>
    </td>
  );
}

function HeadingCell(props: { heading: Heading; scope: 'row' | 'col'; isCurrent: boolean }): ReactElement {
  return (
    <th scope={props.scope} className={`ink-${props.heading.group}`} data-current={props.isCurrent}>
      {props.heading.name}
    </th>
  );
}

export function MatrixGrid({ sheet, unit, at, onMove }: MatrixGridProps): ReactElement {
  const { gains, rows, columns, maxGain } = sheet;
  const table = useRef<HTMLTableElement>(null);
  const [draft, setDraft] = useState<string | null>(null);
  const gain = gains[at.row][at.column];
  const focusCell = ({ row, column }: CellPlace): void =>
    table.current?.tBodies[0].rows[clamp(row, 0, rows.length - 1)].cells[
      1 + clamp(column, 0, columns.length - 1)
    ].focus();

  // With no text selected, clipboard events go to the page, not to the cell that has the focus.
  useEffect(() => {
    const listening = new AbortController();
    const onClipboard = (event: ClipboardEvent): void => {
      if (!table.current?.contains(document.activeElement) || !event.clipboardData) return;
      const text = event.clipboardData.getData('text/plain');
      if (draft !== null && !/[\t;\n]/.test(text.trim())) return;
      event.preventDefault();
      if (event.type === 'copy') event.clipboardData.setData('text/plain', copySheet(sheet, unit));
      else pasteIntoSheet(sheet, at, text, unit);
      closeDraft(true);
    };
    for (const type of ['paste', 'copy'] as const) document.addEventListener(type, onClipboard, listening);
    return (): void => listening.abort();
  });

  const onKeyDown = (event: KeyboardEvent): void => {
    if (draft !== null || event.ctrlKey || event.metaKey) return;
    const changed = gainForKey(event, gain, maxGain);
    const move = MOVES[event.key];
    if (changed !== undefined) setCell(sheet, at, changed);
    else if (move) focusCell({ row: at.row + move[0], column: at.column + move[1] });
    else if (sheet.rowLocks?.[at.row]) return;
    else if (event.key === 'Enter' || event.key === 'F2') setDraft(exactText(gain, unit));
    else if (/^[-+−~ø\d.,]$/.test(event.key)) setDraft(event.key);
    else return;
    event.preventDefault();
  };

  const closeDraft = (keepsFocus: boolean): void => {
    setDraft(null);
    if (keepsFocus) focusCell(at);
  };

  return (
    <table
      ref={table}
      // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA's own pattern for an editable table
      role="grid"
      aria-label={sheet.label}
      className="matrix-grid"
      style={{ '--rows': rows.length, '--columns': columns.length } as CSSProperties}
      onKeyDown={onKeyDown}
    >
      <thead>
        <tr>
          <th scope="col" className="matrix-corner">
            to \ from
          </th>
          {columns.map((heading, column) => (
            <HeadingCell key={heading.name} heading={heading} scope="col" isCurrent={column === at.column} />
          ))}
          <th scope="col" className="matrix-worst">
            Worst case
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map((heading, row) => (
          <tr key={heading.name}>
            <HeadingCell heading={heading} scope="row" isCurrent={row === at.row} />
            {columns.map(({ name }, column) => {
              const isCurrent = row === at.row && column === at.column;
              return (
                <MatrixCell
                  key={name}
                  sheet={sheet}
                  place={{ row, column }}
                  unit={unit}
                  isCurrent={isCurrent}
                  draft={isCurrent ? draft : null}
                  onFocus={onMove}
                  onOpen={setDraft}
                  onClose={closeDraft}
                />
              );
            })}
            {sheet.rowLocks?.[row] ? (
              <td className="matrix-worst">
                <span>
                  <Lock role="img" aria-label="locked" />
                </span>
              </td>
            ) : (
              <WorstCase row={gains[row]} />
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
