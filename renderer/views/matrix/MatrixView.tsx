import { ClipboardPaste, Copy, RotateCcw } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { create } from 'zustand';
import { Button } from '../../controls/Button.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { Select } from '../../controls/Select.tsx';
import { addStage, stageLabel, useSelectedStage } from '../../store/chain.ts';
import { notify } from '../../store/notices.ts';
import { usePlan } from '../../store/plan.ts';
import { BlendFigure } from './BlendFigure.tsx';
import { type GainUnit, POLARITY_MARK } from './cell-text.ts';
import { FlowFigure } from './FlowFigure.tsx';
import { MatrixGrid } from './MatrixGrid.tsx';
import { describeLocks, type Sheet, setCell } from './sheet.ts';
import { copySheet, pasteIntoSheet } from './sheet-clipboard.ts';
import { useSheets } from './use-sheets.ts';
import './matrix.css';

const UNITS = [
  { value: 'dB', label: 'dB', help: `Levels, with ${POLARITY_MARK} for inverted polarity.` },
  { value: 'linear', label: 'Linear', help: 'Factors, negative for inverted polarity.' },
] as const;
const KEYS_HELP = 'Type or drag a gain · Alt+↑↓ nudges · I inverts · Delete turns off · double click resets';

/** Kept while another tab is shown. The chosen sheet holds until another stage is selected in the chain. */
const useChoices = create<{ unit: GainUnit; id: string; selectedStage: number | null }>(() => ({
  unit: 'dB',
  id: '',
  selectedStage: null,
}));
const setUnit = (unit: GainUnit): void => useChoices.setState({ unit });

const refuseClipboard = (): void =>
  notify('This button has no access to the clipboard; click a cell and use the keyboard shortcut.');

function SheetEditor({ sheet, chooser }: { sheet: Sheet; chooser: ReactElement }): ReactElement {
  const unit = useChoices((choices) => choices.unit);
  const [wanted, setWanted] = useState({ row: 0, column: 0 });
  const at = {
    row: Math.min(wanted.row, sheet.rows.length - 1),
    column: Math.min(wanted.column, sheet.columns.length - 1),
  };
  const gain = sheet.gains[at.row][at.column];
  const copy = (): void => void navigator.clipboard.writeText(copySheet(sheet, unit)).catch(refuseClipboard);
  const paste = (): void =>
    void navigator.clipboard.readText().then((text) => pasteIntoSheet(sheet, at, text, unit), refuseClipboard);

  return (
    <div className="view matrix-view">
      <div className="row" data-tab-group>
        {chooser}
        <span className="grow" />
        <Segmented label="Unit" value={unit} options={UNITS} onChange={setUnit} />
        <Button
          label="Invert polarity"
          className="icon-only"
          help={`Inverts ${sheet.columns[at.column].name} to ${sheet.rows[at.row].name}.`}
          pressed={gain < 0}
          disabled={gain === 0 || !!sheet.rowLocks?.[at.row]}
          onClick={(): void => setCell(sheet, at, -gain)}
        >
          {POLARITY_MARK.toUpperCase()}
        </Button>
        <Button icon={Copy} label="Copy matrix" help="Copies the matrix, for a spreadsheet." onClick={copy} />
        <Button
          icon={ClipboardPaste}
          label="Paste matrix"
          help="Pastes cells from a spreadsheet. Headings put them in order."
          onClick={paste}
        />
        <Button
          icon={RotateCcw}
          help="Returns every cell to its default."
          disabled={!sheet.isEdited}
          onClick={(): void => sheet.setGains(null)}
        >
          Reset
        </Button>
      </div>
      <p className="matrix-note">{[sheet.note, ...describeLocks(sheet)].join(' ')}</p>
      <div className="matrix-scroll">
        <MatrixGrid key={sheet.id} sheet={sheet} unit={unit} at={at} onMove={setWanted} />
      </div>
      <p className="matrix-keys ellipsis faint">{KEYS_HELP}</p>
      <div className="matrix-picture" data-blended={sheet.isBlended}>
        {sheet.isBlended ? <BlendFigure sheet={sheet} /> : <FlowFigure sheet={sheet} at={at} />}
      </div>
    </div>
  );
}

export function MatrixView(): ReactElement {
  const sheets = useSheets();
  const stages = usePlan((plan) => plan.stages);
  const selectedStage = useSelectedStage();
  const choice = useChoices();
  const sheet =
    sheets.find(({ id }) => id === choice.id && choice.selectedStage === selectedStage) ??
    sheets.find(({ stageIndex }) => stageIndex === selectedStage) ??
    sheets.at(0);
  if (!sheet) {
    return (
      <div className="view">
        <div className="view-empty">
          Nothing in the chain has a matrix. An upmix, a downmix and a matrix stage each bring theirs.
          <Button onClick={(): void => addStage({ type: 'matrix' })}>Add a matrix stage</Button>
        </div>
      </div>
    );
  }
  const options = sheets.map(({ id, label, stageIndex, isEdited }) => ({
    value: id,
    label: isEdited ? `${label} (edited)` : label,
    group: stageIndex === null ? 'Monitor' : `${stageIndex + 1}. ${stageLabel(stages[stageIndex].type)}`,
  }));
  const chooser = (
    <Select
      label="Matrix to edit"
      value={sheet.id}
      options={options}
      onChange={(id): void => useChoices.setState({ id, selectedStage })}
    />
  );
  return <SheetEditor sheet={sheet} chooser={chooser} />;
}
