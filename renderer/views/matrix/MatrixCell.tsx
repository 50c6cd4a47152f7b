import type { CSSProperties, PointerEvent, ReactElement } from 'react';
import { gainToDb } from '../../../dsp/core/units.ts';
import { followDrag } from '../../controls/drag.ts';
import { figure, signed } from '../../drawing/figures.ts';
import { CellInput } from './CellInput.tsx';
import { exactText, type GainUnit, nudged, POLARITY_MARK, shadeOf } from './cell-text.ts';
import { groupAt, type Sheet, setCell } from './sheet.ts';
import type { CellPlace } from './spreadsheet.ts';

interface MatrixCellProps {
  readonly sheet: Sheet;
  readonly place: CellPlace;
  readonly unit: GainUnit;
  readonly isCurrent: boolean;
  /** The text that typing began with, while the cell is being typed in. */
  readonly draft: string | null;
  onFocus(place: CellPlace): void;
  onOpen(draft: string): void;
  onClose(keepsFocus: boolean): void;
}

const DRAG_DB_PER_PX = 0.2;
/** −26 dB: smaller gains are written faintly, so that the matrix's shape stands out. */
const SLIGHT_GAIN = 0.05;

function gainText(gain: number, unit: GainUnit): string {
  return unit === 'dB' ? signed(gainToDb(gain)) : figure(gain, gain === 0 ? 0 : 3);
}

export function MatrixCell(props: MatrixCellProps): ReactElement {
  const { sheet, place, unit, isCurrent, draft, onFocus, onOpen, onClose } = props;
  const gain = sheet.gains[place.row][place.column];
  const name = `${sheet.columns[place.column].name} to ${sheet.rows[place.row].name}`;
  const text = gainText(gain, unit);
  const level = unit === 'dB' ? `${text} dB${gain < 0 ? ', inverted' : ''}` : text;

  const lock = sheet.rowLocks?.[place.row];

  const onPointerDown = (press: PointerEvent): void => {
    if (draft !== null || lock) return;
    const wasFocused = document.activeElement === press.currentTarget;
    let [changeDb, lastY] = [0, press.clientY];
    followDrag(
      press,
      ({ clientY, shiftKey }) => {
        changeDb += (lastY - clientY) * DRAG_DB_PER_PX * (shiftKey ? 0.1 : 1);
        lastY = clientY;
        setCell(sheet, place, nudged(gain, changeDb, sheet.maxGain));
      },
      (hasMoved) => hasMoved || !wasFocused || onOpen(exactText(gain, unit)),
    );
  };

  const reset = (): void => {
    onClose(true);
    if (sheet.defaults) setCell(sheet, place, sheet.defaults[place.row][place.column]);
  };

  return (
    <td
      className={`matrix-cell ink-${groupAt(sheet, place) ?? 'none'}`}
      style={{ '--shade': shadeOf(gain) } as CSSProperties}
      tabIndex={isCurrent ? 0 : -1}
      aria-label={`${name}: ${level}`}
      aria-disabled={lock ? true : undefined}
      title={lock ? `Locked: ${lock}.` : undefined}
      data-current={isCurrent}
      data-inverted={gain < 0}
      data-mark={gain < 0 && unit === 'dB' ? POLARITY_MARK : undefined}
      data-slight={Math.abs(gain) < SLIGHT_GAIN}
      onFocus={(): void => onFocus(place)}
      onPointerDown={onPointerDown}
      onDoubleClick={reset}
    >
      <span className={gain === 0 ? 'matrix-off' : undefined}>{text}</span>
      {draft !== null && (
        <CellInput
          label={name}
          firstText={draft}
          gain={gain}
          unit={unit}
          maxGain={sheet.maxGain}
          onChange={(typed): void => setCell(sheet, place, typed)}
          onClose={onClose}
        />
      )}
    </td>
  );
}
