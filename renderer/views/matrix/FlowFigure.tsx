import type { ReactElement } from 'react';
import { Figure, Key } from '../../drawing/Figure.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { faded, palette } from '../../drawing/palette.ts';
import { circle, fill, label, stroke } from '../../drawing/pen.ts';
import { type Surface, useCanvas } from '../../drawing/use-canvas.ts';
import { groupAt, type Heading, type Sheet } from './sheet.ts';
import type { CellPlace } from './spreadsheet.ts';

const MARGIN_PX = 26;

function drawFlow({ context, width, height }: Surface, sheet: Sheet, at: CellPlace): void {
  const { gains, rows, columns } = sheet;
  const [top, bottom] = [MARGIN_PX, height - MARGIN_PX];
  const pitchOf = (headings: readonly Heading[]): number => Math.min(width / 3, (width - 16) / headings.length);
  const xOf = (headings: readonly Heading[], index: number): number =>
    width / 2 + (index - (headings.length - 1) / 2) * pitchOf(headings);
  const inkOf = ({ group }: Pick<Heading, 'group'>): string => palette()[group ?? 'softText'];

  for (const [row, line] of gains.entries()) {
    for (const [column, gain] of line.entries()) {
      if (gain === 0) continue;
      const [from, to] = [xOf(columns, column), xOf(rows, row)];
      const isCurrent = row === at.row && column === at.column;
      context.beginPath();
      context.moveTo(from, top);
      context.bezierCurveTo(from, height / 2, to, height / 2, to, bottom);
      const colour = isCurrent ? palette().text : faded(inkOf({ group: groupAt(sheet, { row, column }) }), 0.55);
      stroke(context, colour, 0.4 + 4 * Math.min(1.5, Math.abs(gain)), gain < 0 ? [5, 4] : []);
    }
  }
  for (const [headings, y, labelY] of [
    [columns, top, top - 15],
    [rows, bottom, bottom + 16],
  ] as const) {
    for (const [index, heading] of headings.entries()) {
      circle(context, { x: xOf(headings, index), y }, 4.5);
      fill(context, inkOf(heading));
      if (pitchOf(headings) >= 20)
        label(context, heading.name, xOf(headings, index), labelY, { colour: inkOf(heading) });
    }
  }
}

/** The same matrix as paths from inputs to outputs. */
export function FlowFigure({ sheet, at }: { sheet: Sheet; at: CellPlace }): ReactElement {
  const canvas = useCanvas((surface) => drawFlow(surface, sheet, at));
  return (
    <Figure
      title="Signal flow"
      help="Inputs at the top and outputs at the bottom. A path is as wide as its gain."
      aside={
        <Key ink="text-faint" mark="dash">
          Inverted
        </Key>
      }
    >
      <Picture canvas={canvas} label="The matrix as paths from inputs to outputs" />
    </Figure>
  );
}
