import type { ReactElement } from 'react';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { UpmixView } from '../../../dsp/stages/upmix/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Figure } from '../../drawing/Figure.tsx';
import { percent } from '../../drawing/figures.ts';
import { LiveText } from '../../drawing/LiveText.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { faded, palette } from '../../drawing/palette.ts';
import { type Box, circle, fill, fillBox, label } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { viewAt } from '../stage-views/stage-data.ts';
import { shadeOf } from './cell-text.ts';
import type { Heading, Sheet } from './sheet.ts';

const GAP_PX = 20;

function drawCells(context: CanvasRenderingContext2D, box: Box, gains: Matrix, rows: readonly Heading[]): void {
  const [width, height] = [box.width / gains[0].length, box.height / gains.length];
  const gapPx = height > 6 ? 1 : 0;
  fillBox(context, faded(palette().raised, 0.6), box);
  for (const [row, line] of gains.entries()) {
    context.fillStyle = palette()[rows[row].group ?? 'accent'];
    for (const [column, gain] of line.entries()) {
      if (gain === 0) continue;
      context.globalAlpha = shadeOf(gain);
      context.fillRect(box.x + column * width, box.y + row * height, width - 1, height - gapPx);
    }
  }
  context.globalAlpha = 1;
}

/** The two matrices with their blend between them, and under it a pointer to how far the blend leans. */
function drawBlend({ context, width, height }: Surface, view: UpmixView | null, rows: readonly Heading[]): void {
  if (view?.blend.length !== rows.length) return;
  const { accent, rule, text } = palette();
  const panel = { y: 0, width: (width - 8 - 2 * GAP_PX) / 3, height: height - 18 };
  for (const [index, gains] of [view.steady, view.blend, view.transient].entries()) {
    drawCells(context, { ...panel, x: 4 + index * (panel.width + GAP_PX) }, gains, rows);
  }
  const track = { x: 56, y: height - 8, width: width - 124, height: 2 };
  label(context, 'Steady', 4, track.y + 1, { align: 'left' });
  label(context, 'Transient', width - 4, track.y + 1, { align: 'right' });
  fillBox(context, rule, track);
  fillBox(context, accent, { ...track, width: track.width * view.onset });
  circle(context, { x: track.x + track.width * view.onset, y: track.y + 1 }, 4);
  fill(context, text);
}

export function BlendFigure({ sheet }: { sheet: Sheet }): ReactElement {
  const viewOf = (frame: MeterFrame): UpmixView | null => viewAt<UpmixView>(frame, sheet.stageIndex ?? 0, 'blend');
  const canvas = useLiveCanvas<UpmixView | null>(
    null,
    (_, frame) => viewOf(frame),
    (surface, view) => drawBlend(surface, view, sheet.rows),
  );
  return (
    <Figure
      title="Live blend"
      help="In the middle, the matrix in use now. A transient moves it from the steady matrix, on the left, towards the transient one."
      aside={<LiveText className="faint" read={(frame): string => `${percent(viewOf(frame)?.onset ?? 0)} transient`} />}
    >
      <Picture canvas={canvas} label="The steady matrix, the live blend and the transient matrix" />
    </Figure>
  );
}
